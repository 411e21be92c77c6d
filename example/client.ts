// The page's side of the API. Views get it with `inject(API)`, so a test can provide another.

import { apiClient, HttpError, key, type Signal } from "signalbox";
import type { createApi } from "./api.js";
import type { Problem, TicketPage } from "./ticket.js";

const TIMEOUT_MS = 10_000;

export const client = apiClient<ReturnType<typeof createApi>>({
  // A server that hangs becomes a failure that the user can see. Only the stream of events may stay open.
  fetch(url, init, send) {
    if (url === "/api/events") return send(url, init);
    return send(url, { ...init, signal: AbortSignal.any([AbortSignal.timeout(TIMEOUT_MS), init.signal ?? []].flat()) });
  },
});

export const API = key<typeof client>("api");

/** What a ticket's layout has loaded, for the pages inside it. */
export const TICKET_PAGE = key<Signal<TicketPage>>("ticket page");

/** What to tell the user about a failure. */
export function toProblem(error: unknown): Problem {
  const body = error instanceof HttpError ? (error.body as Partial<Problem> | undefined) : undefined;
  return body?.detail ? (body as Problem) : { detail: "The server did not answer as it should." };
}
