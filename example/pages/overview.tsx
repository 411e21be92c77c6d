// A lazy page: its default export is the view, and its named exports are the route's other fields.

import { boundary, effect, href, inject, resource, when } from "signalbox";
import { API, toProblem } from "../client.js";
import { version } from "../live.js";
import { MessageButton } from "../parts.js";
import { STATUSES } from "../ticket.js";

export const title = "Overview";

function Chart() {
  const api = inject(API);
  const { data, error } = resource(version, (_, { signal }) => api("GET /api/counts", { signal }));
  const counts = () => {
    if (error.get()) throw error.get();
    return data.get();
  };

  return when(
    counts,
    (counts$) => (
      <ul class="card rows">
        {Object.entries(STATUSES).map(([status, label]) => {
          const count = () => counts$.get().find((row) => row.status === status)?.count ?? 0;
          const most = () => Math.max(1, ...counts$.get().map((row) => row.count));
          return (
            <li class="bar">
              <a href={href("/tickets", {}, { status })}>{label}</a>
              <svg height={14} aria-hidden="true">
                <rect class={status} width={() => `${(100 * count()) / most()}%`} height={14} rx={4} />
              </svg>
              <span class="number">{count}</span>
            </li>
          );
        })}
      </ul>
    ),
    () => <p class="muted">Counting…</p>,
  );
}

function Failure({ error, retry }: { error: unknown; retry: () => void }) {
  const failedAt = version.peek();
  // A change means that the server is answering again.
  effect(() => {
    if (version.get() !== failedAt) retry();
  });
  return (
    <div class="card notice" role="alert">
      <p>{toProblem(error).detail}</p>
      <MessageButton onclick={retry}>Count again</MessageButton>
    </div>
  );
}

export default function OverviewPage() {
  return (
    <section>
      <h1>Overview</h1>
      {boundary(
        () => (
          <Chart />
        ),
        (error, retry) => (
          <Failure error={error} retry={retry} />
        ),
      )}
    </section>
  );
}
