// Saves the draft of a ticket, new or old, without undoing anyone else's work or doing anything twice.

import { HttpError, inject, reload, signal } from "signalbox";
import { API, toProblem } from "./client.js";
import { BLANK, type Draft, FIELDS, type Field, isSame, pick, type Ticket } from "./ticket.js";

/** `ticket` is the ticket as the user has opened it. Leave it out for a new one. */
export function createEditor(ticket?: Ticket) {
  const api = inject(API);
  /** The server creates one ticket for this key, however often it is asked. */
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  const id = signal(ticket?.id);
  /** For each field, the value that the user has started from. A field that still has it is not sent. */
  const base = signal<Draft>(ticket ?? BLANK);
  /** What someone else has saved in the fields that the server last refused. */
  const theirs = signal<Partial<Draft>>({});
  /** What was sent in a request that got no clear answer. It may or may not have been saved. */
  let unanswered: Partial<Draft> | undefined;

  const changesIn = (draft: Draft) => FIELDS.filter((field) => !isSame(draft[field], base.get()[field]));

  /** Returns the fields in which saving `draft` would replace someone else's change. */
  const conflictsIn = (draft: Draft) =>
    changesIn(draft).filter((field) => field in theirs.get() && !isSame(draft[field], theirs.get()[field]));

  /** Awaits `request`, which sends `changes`. */
  async function send<T>(changes: Partial<Draft>, request: Promise<T>): Promise<T> {
    unanswered = changes;
    try {
      const result = await request;
      unanswered = undefined;
      base.patch(changes);
      theirs.set({});
      return result;
    } catch (error) {
      if (error instanceof HttpError && error.status < 500) unanswered = undefined;
      const { current } = toProblem(error);
      theirs.patch(current ?? {});
      // So that Cancel leads to the ticket as it is now.
      if (current) void reload();
      throw error;
    }
  }

  async function create(draft: Draft): Promise<number> {
    // After a lost response, send the same again. Any later edit follows as a change to the new ticket.
    const first = { ...draft, ...unanswered };
    const created = await send(first, api("POST /api/tickets", { body: { ...first, key } }));
    id.set(created.id);
    return created.id;
  }

  /** Finds out which of the `sent` values were saved. */
  async function catchUp(params: { id: number }, sent: Partial<Draft>): Promise<void> {
    const { ticket } = await api("GET /api/tickets/:id", { params });
    base.patch(
      pick(
        ticket,
        FIELDS.filter((field) => isSame(ticket[field], sent[field])),
      ),
    );
    unanswered = undefined;
  }

  /** Resolves to the ticket's id. `overruled` has the values of someone else's that the user has chosen to replace. */
  async function save(draft: Draft, overruled: Partial<Draft>): Promise<number> {
    const params = { id: id.get() ?? (await create(draft)) };
    if (unanswered) await catchUp(params, unanswered);
    const fields = changesIn(draft);
    const [changes, was] = [pick(draft, fields), pick({ ...base.get(), ...overruled }, fields)];
    if (fields.length) await send(changes, api("PATCH /api/tickets/:id", { params, body: { ...changes, was } }));
    return params.id;
  }

  /** Makes the other person's value the one that the user starts from, and returns it. */
  function adopt<Name extends Field>(field: Name): Draft[Name] {
    const { [field]: value, ...others } = theirs.get();
    base.patch({ [field]: value });
    theirs.set(others);
    return structuredClone(value as Draft[Name]);
  }

  return { initial: pick(base.peek(), FIELDS) as Draft, id, theirs, conflictsIn, adopt, save };
}
