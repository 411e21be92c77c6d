import { beforeLeave, bindScope, href, inject, navigate, onCleanup, reload, signal } from "signalbox";
import { API, toProblem } from "../client.js";
import { Options } from "../parts.js";
import { BLANK, type Draft, PRIORITIES, type Problem, STATUSES, type Ticket } from "../ticket.js";
import { TICKET } from "./ticket.js";

interface FormProps {
  heading: string;
  initial: Draft;
  cancelTo: string;
  save(draft: Draft): Promise<Ticket>;
}

function TicketForm({ heading, initial, cancelTo, save }: FormProps) {
  const title = signal(initial.title);
  const description = signal(initial.description);
  const status = signal(initial.status);
  const priority = signal(initial.priority);
  const problem = signal<Problem>();
  const saving = signal(false);

  const draft = (): Draft => ({
    title: title.get(),
    description: description.get(),
    status: status.get(),
    priority: priority.get(),
  });
  let saved = JSON.stringify(draft());
  const isSaved = () => saved === JSON.stringify(draft());

  beforeLeave(() => isSaved() || confirm("Leave without saving your changes?"));
  // Closing or reloading the tab is the browser's business, not the router's.
  const warn = (event: Event) => isSaved() || event.preventDefault();
  addEventListener("beforeunload", warn);
  onCleanup(() => removeEventListener("beforeunload", warn));

  // If the user has gone elsewhere by the time it is saved, this does nothing.
  const show = bindScope(({ id }: Ticket) => navigate(href("/tickets/:id", { id }), { replace: true }));

  async function submit(form: HTMLFormElement) {
    if (saving.get()) return;
    saving.set(true);
    try {
      const sent = draft();
      const ticket = await save(sent);
      saved = JSON.stringify(sent);
      await show(ticket);
    } catch (error) {
      problem.set(toProblem(error));
      form.querySelector<HTMLElement>("[aria-invalid=true]")?.focus();
    } finally {
      saving.set(false);
    }
  }

  const marks = (field: keyof Draft) => ({
    "aria-invalid": () => problem.get()?.field === field,
    "aria-describedby": () => (problem.get()?.field === field ? "problem" : null),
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
        <input name="title" autofocus autocomplete="off" bind:value={title} {...marks("title")} />
      </label>
      <label>
        Description
        <textarea name="description" rows={6} bind:value={description} {...marks("description")} />
      </label>
      <div class="columns">
        <label>
          Status
          <select name="status" bind:value={status}>
            <Options of={STATUSES} />
          </select>
        </label>
        <fieldset>
          <legend>Priority</legend>
          {Object.entries(PRIORITIES).map(([value, label]) => (
            <label>
              <input type="radio" name="priority" value={value} bind:group={priority} /> {label}
            </label>
          ))}
        </fieldset>
      </div>
      <p id="problem" class="problem" role="alert">
        {() => problem.get()?.error}
      </p>
      <div class="actions">
        <button type="submit" class="primary">
          {() => (saving.get() ? "Saving…" : "Save")}
        </button>
        <a class="button" href={cancelTo}>
          Cancel
        </a>
      </div>
    </form>
  );
}

export function CreatePage() {
  return <TicketForm heading="New ticket" initial={BLANK} cancelTo="#/tickets" save={inject(API).create} />;
}

export function EditPage() {
  const api = inject(API);
  const ticket = inject(TICKET);
  const id = ticket.map((current) => current.id);

  async function save(draft: Draft) {
    const updated = await api.update(id.peek(), draft);
    await reload();
    return updated;
  }

  // A function child, so that another ticket gets a fresh form.
  return () => (
    <TicketForm
      heading="Edit ticket"
      initial={ticket.peek()}
      cancelTo={href("/tickets/:id", { id: id.get() })}
      save={save}
    />
  );
}
