import {
  computed,
  effect,
  href,
  inject,
  Link,
  list,
  optimistic,
  provide,
  type ReadonlySignal,
  type Signal,
  SignalMap,
  when,
} from "signalbox";
import { API, TICKET_PAGE, toProblem } from "../client.js";
import { Badges, Description } from "../parts.js";
import { retrySave } from "../retry.js";
import type { Status, TicketPage } from "../ticket.js";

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
  // This view stays from one ticket to the next, so each failure is kept under the id of its ticket.
  const failures = new SignalMap<number, { status: Status; error: unknown }>();
  const failure = computed(() => failures.get(ticket.get().id));

  function setStatus(status: Status) {
    const { id } = ticket.get();
    failures.delete(id);
    return optimistic(
      page,
      (shown) => ({ ...shown, ticket: { ...shown.ticket, status } }),
      () => api("PATCH /api/tickets/:id", { params: { id }, body: { status } }),
    ).catch((error) => failures.set(id, { status, error }));
  }

  effect(() => {
    const failed = failure.get();
    retrySave.set(failed && (() => setStatus(failed.status)));
    return () => retrySave.set(undefined);
  });

  return (
    <div class="card sheet">
      <h1>{() => ticket.get().title}</h1>
      <Badges ticket={ticket} />
      <Description ticket={ticket} />
      <ul class="checklist">
        {list(
          () => ticket.get().checklist,
          ({ text, done }) => (
            <li class={{ muted: done }}>
              <span role="img" aria-label={done ? "Done:" : "To do:"}>
                {done ? "☑" : "☐"}
              </span>
              {text}
            </li>
          ),
        )}
      </ul>
      <p class="muted">
        Opened {() => formatTime(ticket.get().createdAt)} · Updated {() => formatTime(ticket.get().updatedAt)}
      </p>
      <p class="problem" role="alert">
        {failure.map((failed) => failed && toProblem(failed.error).detail)}
      </p>
      <div class="actions">
        <Link class="button" href="./edit">
          Edit
        </Link>
        <button type="button" onclick={() => setStatus(isDone.get() ? "open" : "done")}>
          {() => (isDone.get() ? "Reopen" : "Mark as done")}
        </button>
        <a class="button" href={() => `/api/tickets/${ticket.get().id}/print`}>
          Print
        </a>
      </div>
    </div>
  );
}
