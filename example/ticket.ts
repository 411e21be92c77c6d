// What a ticket is. The server and the page share this file.

import * as v from "valibot";

export const STATUSES = { open: "Open", doing: "In progress", done: "Done" };
export const PRIORITIES = { low: "Low", normal: "Normal", high: "High" };
export const SORTS = { newest: "Newest first", oldest: "Oldest first", priority: "By priority" };

export type Status = keyof typeof STATUSES;
export type Sort = keyof typeof SORTS;

/** Accepts the keys of `choices`. */
export const keyOf = <T extends object>(choices: T, message: string) =>
  v.picklist(Object.keys(choices) as (keyof T & string)[], message);

const STEP_ADVICE = "Describe the step in at most 200 characters, or remove it.";

const stepSchema = v.object({
  text: v.pipe(v.string(), v.trim(), v.nonEmpty(STEP_ADVICE), v.maxLength(200, STEP_ADVICE)),
  done: v.boolean(),
});

/** The part of a ticket that people write. The form and the API both validate with it. */
export const draftSchema = v.object({
  title: v.pipe(
    v.string(),
    v.trim(),
    v.nonEmpty("Give the ticket a title."),
    v.maxLength(120, ({ input }) => `The title has ${input.length} characters; the most is 120.`),
  ),
  description: v.pipe(v.string(), v.maxLength(10_000, "The description must be at most 10,000 characters.")),
  status: keyOf(STATUSES, "The status must be open, doing or done."),
  priority: keyOf(PRIORITIES, "The priority must be low, normal or high."),
  checklist: v.pipe(v.array(stepSchema), v.maxLength(50, "The checklist must have at most 50 steps.")),
});

export type Step = v.InferOutput<typeof stepSchema>;
export type Draft = v.InferOutput<typeof draftSchema>;

export type Field = keyof Draft;

/** A ticket as the list shows it. */
export type Summary = Omit<Ticket, "checklist">;

export interface Ticket extends Draft {
  id: number;
  createdAt: string;
  updatedAt: string;
}

export interface TicketPage {
  ticket: Ticket;
  previous: number | null;
  next: number | null;
}

/** The body of a refusal: problem details, as in RFC 9457. */
export interface Problem {
  detail: string;
  /** With a 409, what the fields in conflict hold now. */
  current?: Partial<Draft>;
}

export const BLANK: Draft = { title: "", description: "", status: "open", priority: "normal", checklist: [] };

export const FIELDS = Object.keys(BLANK) as Field[];

export function pick(draft: Draft, fields: Field[]): Partial<Draft> {
  return Object.fromEntries(fields.map((field) => [field, draft[field]]));
}

export const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

export function isKeyOf<T extends object>(choices: T, value: unknown): value is keyof T {
  return typeof value === "string" && Object.hasOwn(choices, value);
}
