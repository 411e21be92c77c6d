// The page's side of the API. Views get it with `inject(API)`, so a test can provide another.

import { fetchJson, HttpError, key } from "signalbox";
import type { Draft, Edit, Problem, Status, Summary, Ticket, TicketPage } from "./ticket.js";

export const client = {
  list: (query: URLSearchParams, signal: AbortSignal) => fetchJson<Summary[]>(`/api/tickets?${query}`, { signal }),
  counts: (signal: AbortSignal) => fetchJson<{ status: Status; count: number }[]>("/api/counts", { signal }),
  find: (id: string, signal: AbortSignal) =>
    fetchJson<TicketPage>(`/api/tickets/${encodeURIComponent(id)}`, { signal }),
  create: (json: Draft) => fetchJson<Ticket>("/api/tickets", { json }),
  update: (id: number, json: Edit) => fetchJson<Ticket>(`/api/tickets/${id}`, { method: "PATCH", json }),
};

export const API = key<typeof client>("api");

/** What to tell the user about a failure. */
export function toProblem(error: unknown): Problem {
  const body = error instanceof HttpError ? (error.body as Partial<Problem> | undefined) : undefined;
  return body?.error ? (body as Problem) : { error: "The server did not answer as it should. Try again." };
}
