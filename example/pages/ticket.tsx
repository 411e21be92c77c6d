import { effect, href, inject, Link, provide, type ReadonlySignal, type Signal, when } from "signalbox";
import { API, TICKET_PAGE, toProblem } from "../client.js";
import { Badges, Checklist, Description, MessageButton } from "../parts.js";
import { changeStatus, isSaving, statusChanges } from "../status.js";
import type { TicketPage } from "../ticket.js";

const formatTime = (time: string) =>
  new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

function Neighbour({ id, label }: { id: () => number | null; label: string }) {
  return when(
    id,
    (id$) => <a href={() => href("/tickets/:id", { id: id$.get() })}>{label}</a>,
    () => <span class="muted">{label}</span>,
  );
}

export function TicketLayout({
  id,
  page,
  outlet,
}: {
  id: ReadonlySignal<string>;
  page: Signal<TicketPage>;
  outlet: Node;
}) {
  return provide(TICKET_PAGE, page, () => (
    <article>
      <nav class="pager" aria-label="Tickets">
        <Neighbour id={() => page.get().previous} label="← Previous" />
        <span class="number">Ticket #{id}</span>
        <Neighbour id={() => page.get().next} label="Next →" />
      </nav>
      {outlet}
    </article>
  ));
}

export function DetailPage() {
  const api = inject(API);
  const page = inject(TICKET_PAGE);
  const ticket = page.map(({ ticket }) => ticket);
  const isDone = ticket.map(({ status }) => status === "done");
  const saving = ticket.map(({ id }) => isSaving(id));
  const failure = ticket.map(({ id }) => (isSaving(id) ? undefined : statusChanges.get(id)));
  const toggle = () => changeStatus(api, page, isDone.get() ? "open" : "done");

  // A request that timed out may have been saved after all.
  effect(() => {
    const { id, status } = ticket.get();
    if (failure.get()?.status === status) statusChanges.delete(id);
  });

  return (
    <div class="card sheet">
      <h1>{() => ticket.get().title}</h1>
      <Badges ticket={ticket} />
      <Description ticket={ticket} />
      <Checklist steps={() => ticket.get().checklist} />
      <p class="muted">
        Opened {() => formatTime(ticket.get().createdAt)} · Updated {() => formatTime(ticket.get().updatedAt)}
      </p>
      <div class={{ outcome: true, pinned: () => !!failure.get() }}>
        {when(failure, (failure$) => (
          <p class="problem" role="alert">
            Your change was not saved. {() => toProblem(failure$.get().error).detail}{" "}
            <MessageButton onclick={() => changeStatus(api, page, failure$.get().status)}>Try again</MessageButton>
          </p>
        ))}
        <div class="actions">
          <Link class="button" href="./edit">
            Edit
          </Link>
          <button type="button" aria-disabled={saving} onclick={toggle}>
            {() => (isDone.get() ? "Reopen" : "Mark as done")}
          </button>
          <a class="button" href={() => `/api/tickets/${ticket.get().id}/print`}>
            Print
          </a>
          <span class="muted" role="status">
            {() => saving.get() && "Saving…"}
          </span>
        </div>
      </div>
    </div>
  );
}
