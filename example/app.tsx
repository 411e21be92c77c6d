// Start here: every page of the app, and the layout around them.

import { type Child, defineRoute, inject, Link, navigating, onCaughtError, provide, routes } from "signalbox";
import { Banners } from "./banners.js";
import { ignoreSecondPresses } from "./clicks.js";
import { API, client, toProblem } from "./client.js";
import { followChanges } from "./live.js";
import { CreatePage, EditPage } from "./pages/form.js";
import { ListPage, QuickLook } from "./pages/list.js";
import { DetailPage, TicketLayout } from "./pages/ticket.js";
import { sort } from "./sort.js";

provide(API, client);

// A real app would send these to its error tracker.
onCaughtError((error, { source }) => console.error(`Caught by the ${source}:`, error));

function Layout({ children }: { children: Child }) {
  followChanges();
  ignoreSecondPresses();
  return (
    <>
      <header class={{ top: true, busy: navigating }}>
        <span class="brand">Signalbox</span>
        <nav aria-label="Main">
          <Link href="/tickets">Tickets</Link>
          <Link href="/overview">Overview</Link>
        </nav>
        <Link href="/new" class="button primary">
          New ticket
        </Link>
      </header>
      <main>
        <Banners />
        {children}
      </main>
    </>
  );
}

function Notice({ title, children }: { title: string; children: Child }) {
  return (
    <section class="card notice">
      <h1>{title}</h1>
      {children}
      <Link href="/tickets" exact>
        Back to all tickets
      </Link>
    </section>
  );
}

routes(
  "#app",
  {
    "(app)": {
      view: (_params, _params$, { outlet }) => <Layout>{outlet}</Layout>,
      error: (error, retry) => (
        <Notice title={toProblem(error).detail}>
          <button type="button" onclick={retry}>
            Try again
          </button>
        </Notice>
      ),
      children: {
        "/": { redirect: "/tickets" },

        "/tickets": defineRoute({
          title: "Tickets",
          // It reads the query, so it runs again as the search box is typed in.
          load: ({ query, signal }) =>
            inject(API)("GET /api/tickets", { query: { ...Object.fromEntries(query), sort: sort.get() }, signal }),
          view: (_params, _params$, { data, outlet }) => [<ListPage tickets={data} />, outlet],
          children: {
            "/look/:id": defineRoute({
              modal: true,
              load: ({ params, signal }) => inject(API)("GET /api/tickets/:id", { params, signal }),
              view: (_params, _params$, { data }) => <QuickLook ticket={data.map(({ ticket }) => ticket)} />,
            }),
          },
        }),

        "/tickets/:id": defineRoute({
          filters: { id: /^\d+$/ },
          load: ({ params, signal }) => inject(API)("GET /api/tickets/:id", { params, signal }),
          title: (_params, { ticket }) => ticket.title,
          // From one ticket to the next this view stays, while `params$` and `data` change.
          view: (_params, params$, { data, outlet }) => (
            <TicketLayout id={params$.map(({ id }) => id)} page={data} outlet={outlet} />
          ),
          children: {
            "/": () => <DetailPage />,
            // The form copies the ticket, so the router recreates this view for another ticket.
            "/edit": () => <EditPage />,
          },
        }),

        "/new": { title: "New ticket", view: () => <CreatePage /> },

        "/overview": { lazy: () => import("./pages/overview.js"), pending: () => <p class="muted">Loading…</p> },

        "*": {
          title: "Not found",
          view: () => (
            <Notice title="No such page">
              <p class="muted">The link may be old or mistyped.</p>
            </Notice>
          ),
        },
      },
    },
  },
  { prefetch: true },
);
