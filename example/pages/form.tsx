import {
  action,
  beforeLeave,
  bindScope,
  field,
  href,
  inject,
  Link,
  navigate,
  onCleanup,
  reload,
  snapshot,
  store,
} from "signalbox";
import { API, toProblem } from "../client.js";
import { Options } from "../parts.js";
import { BLANK, type Draft, FIELDS, PRIORITIES, pick, STATUSES, type Ticket } from "../ticket.js";
import { TICKET_PAGE } from "./ticket.js";

interface FormProps {
  heading: string;
  initial: Draft;
  cancelTo: string;
  /** `base` is what the user started from. */
  save(draft: Draft, base: Draft): Promise<Ticket>;
}

const changedFields = (draft: Draft, base: Draft) => FIELDS.filter((name) => draft[name] !== base[name]);

function TicketForm({ heading, initial, cancelTo, save }: FormProps) {
  const draft = store({ ...initial });
  let base = initial;
  const isSaved = () => !changedFields(draft, base).length;

  beforeLeave(() => isSaved() || confirm("Leave without saving your changes?"));
  // Closing or reloading the tab is the browser's business, not the router's.
  const warn = (event: Event) => isSaved() || event.preventDefault();
  addEventListener("beforeunload", warn);
  onCleanup(() => removeEventListener("beforeunload", warn));

  // If the user has gone elsewhere by the time it is saved, this does nothing.
  const show = bindScope(({ id }: Ticket) => navigate(href("/tickets/:id", { id }), { replace: true }));

  const send = action(async () => {
    const sent = snapshot(draft);
    const ticket = await save(sent, base);
    base = sent;
    await show(ticket);
  });
  const problem = send.error.map((error) => (error ? toProblem(error) : undefined));

  async function submit(form: HTMLFormElement) {
    if (send.pending.get()) return;
    await send();
    // After a conflict the user has seen the other change, so the next save may replace it.
    base = { ...base, ...problem.get()?.current };
    form.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
  }

  const marks = (name: keyof Draft) => ({
    "aria-invalid": () => problem.get()?.field === name,
    "aria-describedby": () => (problem.get()?.field === name ? "problem" : null),
  });

  return (
    <form
      class="card sheet"
      onsubmit={(event) => {
        event.preventDefault();
        submit(event.currentTarget);
      }}
    >
      <h1>{heading}</h1>
      <label>
        Title
        <input name="title" autofocus autocomplete="off" bind:value={field(draft, "title")} {...marks("title")} />
      </label>
      <label>
        Description
        <textarea name="description" rows={6} bind:value={field(draft, "description")} {...marks("description")} />
      </label>
      <div class="columns">
        <label>
          Status
          <select name="status" bind:value={field(draft, "status")}>
            <Options of={STATUSES} />
          </select>
        </label>
        <fieldset>
          <legend>Priority</legend>
          {Object.entries(PRIORITIES).map(([value, label]) => (
            <label>
              <input type="radio" name="priority" value={value} bind:group={field(draft, "priority")} /> {label}
            </label>
          ))}
        </fieldset>
      </div>
      <p id="problem" class="problem" role="alert">
        {() => problem.get()?.error}
      </p>
      <div class="actions">
        <button type="submit" class="primary">
          {() => (send.pending.get() ? "Saving…" : "Save")}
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

  async function save(draft: Draft, base: Draft) {
    const changed = changedFields(draft, base);
    const updated = await api.update(ticket.id, { ...pick(draft, changed), was: pick(base, changed) });
    await reload();
    return updated;
  }

  return <TicketForm heading="Edit ticket" initial={ticket} cancelTo=".." save={save} />;
}
