import {
  beforeLeave,
  bindScope,
  fieldErrors,
  form,
  href,
  inject,
  Link,
  navigate,
  type ReadonlySignal,
  reload,
  signal,
  when,
} from "signalbox";
import { API, TICKET_PAGE, toProblem } from "../client.js";
import { Options, TextField } from "../parts.js";
import { BLANK, type Draft, draftSchema, FIELDS, isSame, PRIORITIES, pick, STATUSES, type Ticket } from "../ticket.js";
import { ChecklistFields } from "./checklist.js";

interface FormProps {
  heading: string;
  initial: Draft;
  cancelTo: string;
  save: (draft: Draft) => Promise<Ticket>;
  /** After a conflict, holds the function that lets the next save replace the other person's change. */
  overrule?: ReadonlySignal<(() => void) | undefined>;
}

function TicketForm({ heading, initial, cancelTo, save, overrule }: FormProps) {
  // If the user has gone elsewhere by the time it is saved, this does nothing.
  const show = bindScope(({ id }: Ticket) => navigate(href("/tickets/:id", { id }), { replace: true }));
  const ticket = form({ initial, validate: draftSchema, submit: save });
  const [status, priority] = [ticket.field("status"), ticket.field("priority")];

  const submit = (event?: Event) => ticket.submit(event).then((saved) => saved && show(saved));
  const label = (text: string) => () => (ticket.pending.get() ? "Saving…" : text);

  function saveAnyway(event: MouseEvent) {
    // The second click of a double click on Save may land here before the warning has been read.
    if (event.detail > 1) return;
    overrule?.get()?.();
    void submit();
  }

  beforeLeave(() => !ticket.dirty.get() || confirm("Leave without saving your changes?"));

  return (
    <form class="card sheet" onsubmit={submit}>
      <h1>{heading}</h1>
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
      <p class="problem" role="alert">
        {() =>
          status.error.get() ?? priority.error.get() ?? (ticket.error.get() ? toProblem(ticket.error.get()).detail : "")
        }
      </p>
      <div class="actions">
        {when(
          overrule,
          // Not a submit button, so that Enter in a field cannot press it.
          () => (
            <button type="button" class="primary" onclick={saveAnyway}>
              {label("Save anyway")}
            </button>
          ),
          () => (
            <button type="submit" class="primary">
              {label("Save")}
            </button>
          ),
        )}
        <Link class="button" href={cancelTo} exact>
          Cancel
        </Link>
      </div>
    </form>
  );
}

export function CreatePage() {
  const api = inject(API);
  const save = (body: Draft) => api("POST /api/tickets", { body });
  return <TicketForm heading="New ticket" initial={BLANK} cancelTo="/tickets" save={save} />;
}

export function EditPage() {
  const api = inject(API);
  const { ticket } = inject(TICKET_PAGE).peek();
  /** The version of the ticket that the user's changes are meant to replace. */
  let base: Draft = { ...ticket };
  const overrule = signal<() => void>();

  async function save(draft: Draft) {
    const changed = FIELDS.filter((name) => !isSame(draft[name], base[name]));
    const body = { ...pick(draft, changed), was: pick(base, changed) };
    const updated = await api("PATCH /api/tickets/:id", { params: { id: ticket.id }, body }).catch((error) => {
      const { current, detail } = toProblem(error);
      if (!current) throw error;
      overrule.set(() => Object.assign(base, current));
      // So that Cancel leads to the ticket as it is now.
      void reload();
      throw fieldErrors({ [Object.keys(current)[0]!]: detail });
    });
    base = draft;
    await reload();
    return updated;
  }

  return <TicketForm heading="Edit ticket" initial={ticket} cancelTo=".." save={save} overrule={overrule} />;
}
