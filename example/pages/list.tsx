import { closeModal, currentRoute, href, list, onMount, type ReadonlySignal, searchParam, when } from "signalbox";
import { Badges, Description, Options } from "../parts.js";
import { sort } from "../sort.js";
import { SORTS, STATUSES, type Summary } from "../ticket.js";

export function ListPage({ tickets }: { tickets: ReadonlySignal<Summary[]> }) {
  const count = tickets.map((all) => all.length);
  return (
    <section>
      <h1>Tickets</h1>
      <search class="filters">
        <input type="search" aria-label="Search" placeholder="Search tickets" bind:value={searchParam("q")} />
        <select aria-label="Status" bind:value={searchParam("status")}>
          <Options of={{ "": "Any status", ...STATUSES }} />
        </select>
        <select aria-label="Order" bind:value={sort}>
          <Options of={SORTS} />
        </select>
      </search>
      <p class="muted" role="status">
        {count} {() => (count.get() === 1 ? "ticket" : "tickets")}
      </p>
      {when(
        count,
        () => (
          <ul class="card rows">
            {list(
              tickets,
              (ticket) => ticket.id,
              (ticket$) => (
                <li>
                  <span class="muted number">#{ticket$.peek().id}</span>
                  <a href={href("/tickets/:id", { id: ticket$.peek().id })}>{() => ticket$.get().title}</a>
                  <Badges ticket={ticket$} />
                  <a
                    class="muted"
                    href={() => href("/tickets/look/:id", { id: ticket$.peek().id }, currentRoute.get().query)}
                  >
                    Quick look
                  </a>
                </li>
              ),
            )}
          </ul>
        ),
        () => (
          <p class="card notice">Nothing matches. Try fewer words, or another status.</p>
        ),
      )}
    </section>
  );
}

/** A modal route. The list stays under it, with its search and its scroll. */
export function QuickLook({ ticket }: { ticket: ReadonlySignal<Summary> }) {
  async function close({ target }: Event) {
    await closeModal();
    // On a slow network another ticket may have been opened first, and then this view stays.
    if (target instanceof HTMLDialogElement && target.isConnected) target.showModal();
  }
  return (
    <dialog class="card" aria-labelledby="look" ref={(dialog) => onMount(() => dialog.showModal())} onclose={close}>
      <form class="sheet" method="dialog">
        {/* The dialog scrolls to what it focuses, which would otherwise be the button at its end. */}
        <h2 id="look" tabindex={-1} autofocus>
          {() => ticket.get().title}
        </h2>
        <Badges ticket={ticket} />
        <Description ticket={ticket} />
        <div class="actions">
          <button type="submit">Close</button>
          <a class="button" href={() => href("/tickets/:id", { id: ticket.get().id })}>
            Open
          </a>
        </div>
      </form>
    </dialog>
  );
}
