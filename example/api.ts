// The JSON API. The page imports only the type of these endpoints.

import { EventEmitter, on } from "node:events";
import { toStandardJsonSchema as described } from "@valibot/to-json-schema";
import { endpoint, problem } from "signalbox/server";
import * as v from "valibot";
import { isBusy, type Tickets } from "./database.js";
import { printTicket } from "./print.js";
import { BLANK, type Draft, draftSchema, FIELDS, isSame, keyOf, pick, SORTS, STATUSES } from "./ticket.js";

const listSchema = v.object({
  q: v.optional(v.string(), ""),
  status: v.optional(keyOf({ "": "Any", ...STATUSES }, "The status must be open, doing or done."), ""),
  sort: v.optional(keyOf(SORTS, "The sort must be newest, oldest or priority."), "newest"),
});

const optionalFields = v.partial(draftSchema).entries;

/** A sender that may repeat the request gives a random `key`, and then gets the same ticket again. */
const newSchema = v.object({
  ...optionalFields,
  title: draftSchema.entries.title,
  key: v.optional(v.pipe(v.string(), v.maxLength(100))),
});

/**
 * An edit names only the fields that change, so that it cannot undo someone else's work on the others. `was` has what
 * the sender last saw in those fields. If one has changed since, the answer is 409.
 */
const editSchema = v.object({ ...optionalFields, was: v.optional(v.record(v.string(), v.unknown()), {}) });

/** Refuses an edit of a field that someone else has changed to something else since the sender saw it. */
function expectNoConflict(ticket: Draft, changes: Record<string, unknown>, was: Record<string, unknown>): void {
  const fields = FIELDS.filter(
    (field) => field in changes && field in was && ![was, changes].some((other) => isSame(ticket[field], other[field])),
  );
  if (!fields.length) return;
  const extensions = { current: pick(ticket, fields) };
  throw problem(409, `Someone else has changed the ${fields.join(" and the ")}.`, { extensions });
}

export function createApi(tickets: Tickets) {
  const bus = new EventEmitter().setMaxListeners(0);
  let changedAt = Date.now();

  function find(id: string) {
    const page = /^\d+$/.test(id) ? tickets.find(Number(id)) : undefined;
    if (!page) throw problem(404, `There is no ticket ${id}.`);
    return page;
  }

  /** Runs `save` as a transaction, and tells every open page. */
  function write<T>(save: () => T): T {
    try {
      const result = tickets.write(save);
      changedAt = Date.now();
      bus.emit("change");
      return result;
    } catch (error) {
      if (!isBusy(error)) throw error;
      throw problem(503, "Another program is using the database. Try again.", { headers: { "retry-after": "1" } });
    }
  }

  return [
    endpoint("GET /api/tickets", { query: described(listSchema) }, ({ query }) =>
      tickets.list(query.q.trim(), query.status || null, query.sort),
    ),
    endpoint("POST /api/tickets", { body: described(newSchema) }, ({ body: { key = crypto.randomUUID(), ...draft } }) =>
      write(() => tickets.find(tickets.createOnce(key, { ...BLANK, ...draft } as Draft))!.ticket),
    ),
    endpoint("GET /api/tickets/:id", ({ params }) => find(params.id)),
    endpoint("PATCH /api/tickets/:id", { body: described(editSchema) }, ({ params, body: { was, ...changes } }) =>
      write(() => {
        const { ticket } = find(params.id);
        expectNoConflict(ticket, changes, was);
        return tickets.update(ticket.id, { ...ticket, ...changes } as Draft);
      }),
    ),
    endpoint("GET /api/tickets/:id/print", { summary: "The ticket as an HTML page" }, ({ params }) =>
      printTicket(find(params.id).ticket),
    ),
    endpoint("GET /api/counts", () => tickets.counts()),
    endpoint(
      "GET /api/events",
      { summary: "The milliseconds since the last change, now and after each change" },
      async function* ({ signal }) {
        const changes = on(bus, "change", { signal });
        yield Date.now() - changedAt;
        for await (const _ of changes) yield 0;
      },
    ),
  ];
}
