import { beforeLeave, bindScope, fieldErrors, form, href, inject, Link, navigate, onCleanup, reload } from "signalbox";
import { API, toProblem } from "../client.js";
import { Options, TextField } from "../parts.js";
import {
  BLANK,
  type Draft,
  FIELDS,
  findProblem,
  PRIORITIES,
  pick,
  STATUSES,
  type Ticket,
  toMessages,
} from "../ticket.js";
import { TICKET_PAGE } from "./ticket.js";

interface FormProps {
  heading: string;
  initial: Draft;
  cancelTo: string;
  save: (draft: Draft) => Promise<Ticket>;
}

function TicketForm({ heading, initial, cancelTo, save }: FormProps) {
  // If the user has gone elsewhere by the time it is saved, this does nothing.
  const show = bindScope(({ id }: Ticket) => navigate(href("/tickets/:id", { id }), { replace: true }));
  const ticket = form({
    initial,
    validate: (draft) => toMessages(findProblem(draft)),
    submit: (draft) =>
      save(draft).catch((error) => {
        throw toProblem(error).field ? fieldErrors(toMessages(toProblem(error))) : error;
      }),
  });
  const [status, priority] = [ticket.field("status"), ticket.field("priority")];

  beforeLeave(() => !ticket.dirty.get() || confirm("Leave without saving your changes?"));
  // Closing or reloading the tab is the browser's business, not the router's.
  const warn = (event: Event) => ticket.dirty.get() && event.preventDefault();
  addEventListener("beforeunload", warn);
  onCleanup(() => removeEventListener("beforeunload", warn));

  return (
    <form class="card sheet" onsubmit={(event) => ticket.submit(event).then((saved) => saved && show(saved))}>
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
      <p class="problem" role="alert">
        {() =>
          status.error.get() ?? priority.error.get() ?? (ticket.error.get() ? toProblem(ticket.error.get()).error : "")
        }
      </p>
      <div class="actions">
        <button type="submit" class="primary">
          {() => (ticket.pending.get() ? "Saving…" : "Save")}
        </button>
        <Link class="button" href={cancelTo} exact>
          Cancel
        </Link>
      </div>
    </form>
  );
}

export function CreatePage() {
  return <TicketForm heading="New ticket" initial={BLANK} cancelTo="/tickets" save={inject(API).create} />;
}

export function EditPage() {
  const api = inject(API);
  const { ticket } = inject(TICKET_PAGE).peek();
  /** What the user has seen of the ticket. After a conflict that includes the other change, so the next save may replace it. */
  let base: Draft = ticket;

  async function save(draft: Draft) {
    const changed = FIELDS.filter((name) => draft[name] !== base[name]);
    const updated = await api
      .update(ticket.id, { ...pick(draft, changed), was: pick(base, changed) })
      .catch((error) => {
        base = { ...base, ...toProblem(error).current };
        throw error;
      });
    base = draft;
    await reload();
    return updated;
  }

  return <TicketForm heading="Edit ticket" initial={ticket} cancelTo=".." save={save} />;
}
