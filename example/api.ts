// The JSON API. The page imports only the type of these endpoints.

import { endpoint } from "signalbox/server";
import * as v from "valibot";
import { isBusy, type Tickets } from "./database.js";
import { printTicket } from "./print.js";
import {
  BLANK,
  type Draft,
  draftSchema,
  editSchema,
  FIELDS,
  isSame,
  keyOf,
  type Problem,
  pick,
  SORTS,
  STATUSES,
} from "./ticket.js";

const listSchema = v.object({
  q: v.optional(v.string(), ""),
  status: v.optional(keyOf({ "": "Any", ...STATUSES }, "The status must be open, doing or done."), ""),
  sort: v.optional(keyOf(SORTS, "The sort must be newest, oldest or priority."), "newest"),
});
const newSchema = v.object({ ...v.partial(draftSchema).entries, title: draftSchema.entries.title });

const refuse = (status: number, problem: Problem, headers = {}) =>
  Response.json(
    { status, ...problem },
    { status, headers: { "content-type": "application/problem+json", ...headers } },
  );

/** Refuses an edit of a field that someone else has changed to something else since the sender saw it. */
function expectNoConflict(ticket: Draft, changes: Record<string, unknown>, was: Record<string, unknown>): void {
  const fields = FIELDS.filter(
    (field) => field in changes && field in was && ![was, changes].some((other) => isSame(ticket[field], other[field])),
  );
  if (!fields.length) return;
  const theirs = fields.map((field) =>
    field === "checklist" ? "the checklist" : `the ${field} to “${ticket[field]}”`,
  );
  const detail = `Someone else has changed ${theirs.join(" and ")}. Choose “Save anyway” to replace that with yours.`;
  throw refuse(409, { detail, current: pick(ticket, fields) });
}

export function createApi(tickets: Tickets) {
  function find(id: string) {
    const page = /^\d+$/.test(id) ? tickets.find(Number(id)) : undefined;
    if (!page) throw refuse(404, { detail: `There is no ticket ${id}.` });
    return page;
  }

  function write<T>(save: () => T): T {
    try {
      return tickets.write(save);
    } catch (error) {
      if (!isBusy(error)) throw error;
      throw refuse(503, { detail: "Another program is using the database. Try again." }, { "retry-after": "1" });
    }
  }

  return [
    endpoint("GET /api/tickets", { query: listSchema }, ({ query }) =>
      tickets.list(query.q.trim(), query.status || null, query.sort),
    ),
    endpoint("POST /api/tickets", { body: newSchema }, ({ body }) =>
      write(() => tickets.find(tickets.create({ ...BLANK, ...body } as Draft).id)!.ticket),
    ),
    endpoint("GET /api/tickets/:id", ({ params }) => find(params.id)),
    endpoint("PATCH /api/tickets/:id", { body: editSchema }, ({ params, body: { was, ...changes } }) =>
      write(() => {
        const { ticket } = find(params.id);
        expectNoConflict(ticket, changes, was);
        return tickets.update(ticket.id, { ...ticket, ...changes } as Draft);
      }),
    ),
    endpoint("GET /api/tickets/:id/print", ({ params }) => printTicket(find(params.id).ticket)),
    endpoint("GET /api/counts", () => tickets.counts()),
  ];
}
