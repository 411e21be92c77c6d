// What a ticket is. The server and the page share this file.

export const STATUSES = { open: "Open", doing: "In progress", done: "Done" };
export const PRIORITIES = { low: "Low", normal: "Normal", high: "High" };
export const SORTS = { newest: "Newest first", oldest: "Oldest first", priority: "By priority" };

export type Status = keyof typeof STATUSES;
export type Sort = keyof typeof SORTS;

export interface Step {
  text: string;
  done: boolean;
}

/** The part that people write. */
export interface Draft {
  title: string;
  description: string;
  status: Status;
  priority: keyof typeof PRIORITIES;
  checklist: Step[];
}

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

/** The body of a PATCH. It names only the fields that change, so that it cannot undo someone else's work on the others. */
export interface Edit extends Partial<Draft> {
  /** What the sender last saw in those fields. If one has changed since, the answer is 409. */
  was?: Partial<Draft>;
}

/** The body of every refusal. */
export interface Problem {
  error: string;
  /** The path of the field at fault, such as "title" or "checklist.2.text". */
  field?: string;
  /** With a 409, what the fields in conflict hold now. */
  current?: Partial<Draft>;
}

export const BLANK: Draft = { title: "", description: "", status: "open", priority: "normal", checklist: [] };

export const FIELDS = Object.keys(BLANK) as (keyof Draft)[];

export function pick(draft: Draft, fields: (keyof Draft)[]): Partial<Draft> {
  return Object.fromEntries(fields.map((field) => [field, draft[field]]));
}

export const isSame = (a: unknown, b: unknown) => JSON.stringify(a) === JSON.stringify(b);

export function isKeyOf<T extends object>(choices: T, value: unknown): value is keyof T {
  return typeof value === "string" && Object.hasOwn(choices, value);
}

/** Messages by the path of the field, as a form takes them. A valid draft has none. */
export function validateDraft({ title, description, status, priority, checklist }: Record<keyof Draft, unknown>) {
  const messages: Record<string, string> = {};
  if (typeof title !== "string" || !title.trim()) messages["title"] = "Give the ticket a title.";
  else if (title.length > 120) messages["title"] = `The title has ${title.length} characters; the most is 120.`;
  if (typeof description !== "string" || description.length > 10_000) {
    messages["description"] = "The description must be text of at most 10,000 characters.";
  }
  if (!isKeyOf(STATUSES, status)) messages["status"] = "The status must be open, doing or done.";
  if (!isKeyOf(PRIORITIES, priority)) messages["priority"] = "The priority must be low, normal or high.";
  if (!Array.isArray(checklist) || checklist.length > 50) {
    messages["checklist"] = "The checklist must be a list of at most 50 steps.";
    return messages;
  }
  for (const [index, step] of checklist.entries()) {
    if (typeof step?.text !== "string" || !step.text.trim() || step.text.length > 200) {
      messages[`checklist.${index}.text`] = "Describe the step in at most 200 characters, or remove it.";
    } else if (typeof step.done !== "boolean") messages[`checklist.${index}.done`] = "A step is done or not done.";
  }
  return messages;
}
