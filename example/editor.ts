// Saves the draft of a ticket, new or old, without undoing anyone else's work or doing anything twice.

import { HttpError, inject, reload, signal } from "signalbox";
import { API, toProblem } from "./client.js";
import { BLANK, type Draft, FIELDS, type Field, isSame, pick, type Ticket } from "./ticket.js";

export type Editor = ReturnType<typeof createEditor>;

/** `ticket` is the ticket as the user has opened it. Leave it out for a new one. */
export function createEditor(ticket?: Ticket) {
  const api = inject(API);
  /** The server creates one ticket for this key, however often it is asked. */
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  let id = ticket?.id;
  /** For each field, the value that the user has started from. A field that still has it is not sent. */
  const base = signal<Draft>(ticket ?? BLANK);
  /** What someone else has saved in the fields that the server last refused. */
  const theirs = signal<Partial<Draft>>({});
  /** A request that got no clear answer. It may or may not have been saved. */
  let unanswered: (() => Promise<void>) | undefined;

  const changesIn = (draft: Draft) => FIELDS.filter((field) => !isSame(draft[field], base.get()[field]));

  /** Returns the fields in which saving `draft` would replace someone else's change. */
  const conflictsIn = (draft: Draft) =>
    changesIn(draft).filter((field) => field in theirs.get() && !isSame(draft[field], theirs.get()[field]));

  async function create(draft: Draft) {
    ({ id } = await api("POST /api/tickets", { body: { ...draft, key } }));
    base.set(draft);
  }

  async function update(id: number, changes: Partial<Draft>, was: Partial<Draft>) {
    await api("PATCH /api/tickets/:id", { params: { id }, body: { ...changes, was } });
    base.patch(changes);
    theirs.set({});
  }

  async function send(request: () => Promise<void>) {
    unanswered = undefined;
    try {
      await request();
    } catch (error) {
      if (!(error instanceof HttpError) || error.status >= 500) unanswered = request;
      const { current } = toProblem(error);
      theirs.patch(current ?? {});
      // So that Cancel leads to the ticket as it is now.
      if (current) void reload();
      throw error;
    }
  }

  /** Resolves to the ticket's id. `overruled` has the values of someone else's that the user has chosen to replace. */
  async function save(draft: Draft, overruled: Partial<Draft>): Promise<number> {
    // Repeat that request first, to learn what the draft is a change from.
    if (unanswered) await send(unanswered).catch((error) => unanswered && Promise.reject(error));
    if (id === undefined) await send(() => create(draft));
    const fields = changesIn(draft);
    const was = pick({ ...base.get(), ...overruled }, fields);
    if (fields.length) await send(() => update(id!, pick(draft, fields), was));
    return id!;
  }

  /** Makes the other person's value the one that the user starts from, and returns it. */
  function adopt<Name extends Field>(field: Name): Draft[Name] {
    const { [field]: value, ...others } = theirs.get();
    base.patch({ [field]: value });
    theirs.set(others);
    return structuredClone(value as Draft[Name]);
  }

  return { initial: pick(base.peek(), FIELDS) as Draft, theirs, conflictsIn, adopt, save };
}
