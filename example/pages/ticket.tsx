import { action, href, inject, key, Link, provide, type ReadonlySignal, reload, when } from "signalbox";
import { API, toProblem } from "../client.js";
import { Badges } from "../parts.js";
import type { Ticket, TicketPage } from "../ticket.js";

/** The ticket that the layout has loaded, for the pages inside it. */
export const TICKET = key<ReadonlySignal<Ticket>>("ticket");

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
  page: ReadonlySignal<TicketPage>;
  outlet: Node;
}) {
  return provide(
    TICKET,
    page.map(({ ticket }) => ticket),
    () => (
      <article>
        <nav class="pager" aria-label="Tickets">
          <Neighbour id={() => page.get().previous} label="← Previous" />
          <span class="number">Ticket #{id}</span>
          <Neighbour id={() => page.get().next} label="Next →" />
        </nav>
        {outlet}
      </article>
    ),
  );
}

export function DetailPage() {
  const api = inject(API);
  const ticket = inject(TICKET);
  const isDone = ticket.map(({ status }) => status === "done");
  const toggle = action(async () => {
    await api.update(ticket.get().id, { status: isDone.get() ? "open" : "done" });
    await reload();
  });

  return (
    <div class="card sheet">
      <h1>{() => ticket.get().title}</h1>
      <Badges ticket={ticket} />
      <p class="description">{() => ticket.get().description || <span class="muted">No description.</span>}</p>
      <p class="muted">
        Opened {() => formatTime(ticket.get().createdAt)} · Updated {() => formatTime(ticket.get().updatedAt)}
      </p>
      <p class="problem" role="alert">
        {toggle.error.map((error) => (error ? toProblem(error).error : ""))}
      </p>
      <div class="actions">
        <Link class="button" href="./edit">
          Edit
        </Link>
        <button type="button" onclick={toggle}>
          {() => (isDone.get() ? "Reopen" : "Mark as done")}
        </button>
      </div>
    </div>
  );
}
