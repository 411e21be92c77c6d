import { batch, beforeLeave, bindScope, computed, form, href, inject, Link, navigate, reload } from "signalbox";
import { TICKET_PAGE, toProblem } from "../client.js";
import { createEditor } from "../editor.js";
import { Options, TextField } from "../parts.js";
import { type Draft, draftSchema, type Field, PRIORITIES, STATUSES, type Ticket } from "../ticket.js";
import { ChecklistFields } from "./checklist.js";
import { Conflicts } from "./conflicts.js";

function TicketForm({ opened, cancelTo }: { opened?: Ticket; cancelTo: string }) {
  const editor = createEditor(opened);
  /** What the save that is about to start may replace. */
  let overruled: Partial<Draft> = {};
  const ticket = form({
    initial: editor.initial,
    validate: draftSchema,
    async submit(draft) {
      const id = await editor.save(draft, overruled);
      await reload();
      return id;
    },
  });
  const [status, priority] = [ticket.field("status"), ticket.field("priority")];
  const conflicts = computed(() => editor.conflictsIn(ticket.values));
  const hasConflicts = conflicts.map((fields) => fields.length > 0);
  // If the user has gone elsewhere by the time it is saved, this does nothing.
  const show = bindScope((id: number) => navigate(href("/tickets/:id", { id }), { replace: true }));
  let saveButton: HTMLElement;

  async function submit(event: Event, replaced: Partial<Draft> = {}) {
    overruled = replaced;
    const id = await ticket.submit(event);
    if (id) await show(id);
  }

  function takeTheirs(field: Field) {
    batch(() => Object.assign(ticket.values, { [field]: editor.adopt(field) }));
    saveButton.focus({ preventScroll: true });
  }

  function problem() {
    const failure = ticket.error.get() ? toProblem(ticket.error.get()) : undefined;
    const fields = new Intl.ListFormat("en").format(conflicts.get());
    const warning = fields && `Your version would replace their ${fields}.`;
    return status.error.get() ?? priority.error.get() ?? (failure && !failure.current ? failure.detail : warning);
  }

  beforeLeave(() => !ticket.dirty.get() || confirm("Leave without saving your changes?"));

  return (
    <form class="card sheet" onsubmit={submit}>
      <h1>{() => (editor.id.get() === undefined ? "New ticket" : "Edit ticket")}</h1>
      <TextField label="Title" field={ticket.field("title")} autofocus />
      <TextField label="Description" field={ticket.field("description")} rows={6} />
      <div class="columns">
        <label>
          Status
          <select bind:value={status} {...status.props}>
            <Options of={STATUSES} />
          </select>
        </label>
        <fieldset>
          <legend>Priority</legend>
          {Object.entries(PRIORITIES).map(([value, label]) => (
            <label>
              <input type="radio" value={value} bind:group={priority} name="priority" /> {label}
            </label>
          ))}
        </fieldset>
      </div>
      <ChecklistFields steps={ticket.array("checklist")} />
      <div class={{ outcome: true, pinned: () => !!problem() }}>
        <Conflicts fields={conflicts} theirs={editor.theirs} onTake={takeTheirs} />
        <p class="problem" role="alert">
          {problem}
        </p>
        <div class="actions">
          {/* Enter in a field presses this button, which never overrules. */}
          <button type="submit" hidden />
          <button
            type="button"
            class="primary"
            ref={(button) => (saveButton = button)}
            onclick={(event) => submit(event, hasConflicts.get() ? editor.theirs.get() : {})}
          >
            {() => (ticket.pending.get() ? "Saving…" : hasConflicts.get() ? "Save anyway" : "Save")}
          </button>
          <Link class="button" href={cancelTo} exact>
            Cancel
          </Link>
        </div>
      </div>
    </form>
  );
}

export function CreatePage() {
  return <TicketForm cancelTo="/tickets" />;
}

export function EditPage() {
  return <TicketForm opened={inject(TICKET_PAGE).peek().ticket} cancelTo=".." />;
}
