// The JSON API. `loggedRoutes` logs each call and keeps `request.params` typed.

import { loggedRoutes } from "signalbox/logger";
import type { Tickets } from "./database.js";
import { BLANK, type Draft, findProblem, isKeyOf, type Problem, SORTS, STATUSES } from "./ticket.js";

const refuse = (status: number, problem: Problem) => Response.json(problem, { status });

/** Hands `save` the request's fields over those of `base()`, or answers with what is wrong. */
async function withDraft(request: Request, base: () => Draft, save: (draft: Draft) => Response): Promise<Response> {
  // Another site's form cannot send this type, so it cannot write tickets.
  if (!request.headers.get("content-type")?.startsWith("application/json")) {
    return refuse(415, { error: "Send the ticket as application/json." });
  }
  const body: unknown = await request.json().catch(() => undefined);
  if (typeof body !== "object" || !body || Array.isArray(body))
    return refuse(400, { error: "The body must be a JSON object." });
  const draft = { ...base(), ...body };
  const problem = findProblem(draft);
  return problem ? refuse(422, problem) : save(draft);
}

export function apiRoutes(tickets: Tickets) {
  const find = (id: string) => (/^\d+$/.test(id) ? tickets.find(Number(id)) : undefined);
  const missing = (id: string) => refuse(404, { error: `There is no ticket ${id}.` });

  return loggedRoutes("[api]", {
    "/api/tickets": {
      GET(request) {
        const query = new URL(request.url).searchParams;
        const status = query.get("status") || null;
        const sort = query.get("sort") ?? "newest";
        if (status !== null && !isKeyOf(STATUSES, status))
          return refuse(400, { error: "The status must be open, doing or done." });
        if (!isKeyOf(SORTS, sort)) return refuse(400, { error: "The sort must be newest, oldest or priority." });
        return Response.json(tickets.list(query.get("q")?.trim() ?? "", status, sort));
      },
      POST: (request) =>
        withDraft(
          request,
          () => BLANK,
          (draft) => Response.json(tickets.create(draft), { status: 201 }),
        ),
    },
    "/api/tickets/:id": {
      GET({ params }) {
        const page = find(params.id);
        return page ? Response.json(page) : missing(params.id);
      },
      PATCH(request) {
        const id = find(request.params.id)?.ticket.id;
        if (id === undefined) return missing(request.params.id);
        return withDraft(
          request,
          () => tickets.find(id)!.ticket,
          (draft) => Response.json(tickets.update(id, draft)),
        );
      },
    },
    "/api/counts": { GET: () => Response.json(tickets.counts()) },
    "/api/*": (request) => refuse(404, { error: `The API has no ${request.method} at this path.` }),
  });
}
