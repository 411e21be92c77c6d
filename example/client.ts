// The page's side of the API. Views get it with `inject(API)`, so a test can provide another.

import { apiClient, HttpError, key, type Signal } from "signalbox";
import type { createApi } from "./api.js";
import type { Problem, TicketPage } from "./ticket.js";

export const client = apiClient<ReturnType<typeof createApi>>();

export const API = key<typeof client>("api");

/** What a ticket's layout has loaded, for the pages inside it. */
export const TICKET_PAGE = key<Signal<TicketPage>>("ticket page");

/** What to tell the user about a failure. */
export function toProblem(error: unknown): Problem {
  const body = error instanceof HttpError ? (error.body as Partial<Problem> | undefined) : undefined;
  return body?.detail ? (body as Problem) : { detail: "The server did not answer as it should. Try again." };
}
