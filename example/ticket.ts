// What a ticket is. The server and the page share this file.

export const STATUSES = { open: "Open", doing: "In progress", done: "Done" };
export const PRIORITIES = { low: "Low", normal: "Normal", high: "High" };
export const SORTS = { newest: "Newest first", oldest: "Oldest first", priority: "By priority" };

export type Status = keyof typeof STATUSES;
export type Sort = keyof typeof SORTS;

/** The part that people write. */
export interface Draft {
  title: string;
  description: string;
  status: Status;
  priority: keyof typeof PRIORITIES;
}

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
  field?: keyof Draft;
  /** With a 409, what the fields in conflict hold now. */
  current?: Partial<Draft>;
}

export const BLANK: Draft = { title: "", description: "", status: "open", priority: "normal" };

export const FIELDS = Object.keys(BLANK) as (keyof Draft)[];

export function pick(draft: Draft, fields: (keyof Draft)[]): Partial<Draft> {
  return Object.fromEntries(fields.map((field) => [field, draft[field]]));
}

export function isKeyOf<T extends object>(choices: T, value: unknown): value is keyof T {
  return typeof value === "string" && Object.hasOwn(choices, value);
}

export function findProblem({
  title,
  description,
  status,
  priority,
}: Record<keyof Draft, unknown>): Problem | undefined {
  if (typeof title !== "string" || !title.trim()) return { field: "title", error: "Give the ticket a title." };
  if (title.length > 120)
    return { field: "title", error: `The title has ${title.length} characters; the most is 120.` };
  if (typeof description !== "string" || description.length > 10_000) {
    return { field: "description", error: "The description must be text of at most 10,000 characters." };
  }
  if (!isKeyOf(STATUSES, status)) return { field: "status", error: "The status must be open, doing or done." };
  if (!isKeyOf(PRIORITIES, priority)) return { field: "priority", error: "The priority must be low, normal or high." };
  return undefined;
}

/** A problem as a form takes it. */
export const toMessages = (problem: Problem | undefined) => (problem?.field ? { [problem.field]: problem.error } : {});
