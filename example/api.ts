// The JSON API. `loggedRoutes` logs each call and keeps `request.params` typed.

import { loggedRoutes } from "signalbox/logger";
import { isBusy, type Tickets } from "./database.js";
import { printTicket } from "./print.js";
import {
  BLANK,
  type Draft,
  type Edit,
  FIELDS,
  isKeyOf,
  isSame,
  type Problem,
  pick,
  SORTS,
  STATUSES,
  type Ticket,
  validateDraft,
} from "./ticket.js";

const refuse = (status: number, problem: Problem, headers = {}) => Response.json(problem, { status, headers });

const isObject = (value: unknown): value is object => typeof value === "object" && !!value && !Array.isArray(value);

/** Hands `save` the request's body inside a transaction, or answers with what is wrong. */
async function write(tickets: Tickets, request: Request, save: (body: Edit) => Response): Promise<Response> {
  // Another site's form cannot send this type, so it cannot write tickets.
  if (!request.headers.get("content-type")?.startsWith("application/json")) {
    return refuse(415, { error: "Send the ticket as application/json." });
  }
  const body: unknown = await request.json().catch(() => undefined);
  if (!isObject(body)) return refuse(400, { error: "The body must be a JSON object." });
  try {
    return tickets.write(() => save(body));
  } catch (error) {
    if (!isBusy(error)) throw error;
    return refuse(503, { error: "Another program is using the database. Try again." }, { "retry-after": "1" });
  }
}

/** Refuses a draft that is not valid. */
function check(draft: Draft): Response | undefined {
  const [first] = Object.entries(validateDraft(draft));
  return first && refuse(422, { field: first[0], error: first[1] });
}

/** Refuses an edit of a field that someone else has changed to something else since the sender saw it. */
function checkConflict(ticket: Ticket, { was = {}, ...changes }: Edit): Response | undefined {
  if (!isObject(was)) return refuse(400, { error: '"was" must be a JSON object.' });
  const fields = FIELDS.filter(
    (field) => field in changes && field in was && ![was, changes].some((other) => isSame(ticket[field], other[field])),
  );
  if (!fields[0]) return undefined;
  const theirs = fields.map((field) =>
    field === "checklist" ? "the checklist" : `the ${field} to “${ticket[field]}”`,
  );
  const error = `Someone else has changed ${theirs.join(" and ")}. Choose “Save anyway” to replace that with yours.`;
  return refuse(409, { error, field: fields[0], current: pick(ticket, fields) });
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
        write(tickets, request, (body) => {
          const draft = { ...BLANK, ...body };
          return check(draft) ?? Response.json(tickets.find(tickets.create(draft).id)!.ticket, { status: 201 });
        }),
    },
    "/api/tickets/:id": {
      GET({ params }) {
        const page = find(params.id);
        return page ? Response.json(page) : missing(params.id);
      },
      PATCH: (request) =>
        write(tickets, request, (edit) => {
          const ticket = find(request.params.id)?.ticket;
          if (!ticket) return missing(request.params.id);
          const draft = { ...ticket, ...edit };
          return check(draft) ?? checkConflict(ticket, edit) ?? Response.json(tickets.update(ticket.id, draft));
        }),
    },
    "/api/tickets/:id/print": {
      GET({ params }) {
        const page = find(params.id);
        return page ? printTicket(page.ticket) : missing(params.id);
      },
    },
    "/api/counts": { GET: () => Response.json(tickets.counts()) },
    "/api/*": (request) => refuse(404, { error: `The API has no ${request.method} at this path.` }),
  });
}
