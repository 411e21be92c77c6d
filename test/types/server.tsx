// The types of `signalbox/server`.

import type { HTMLBundle } from "bun";
import { loggedRoutes } from "signalbox/logger";
import { type ShellRoutes, serveShell, stopOnSignal } from "signalbox/server";

declare const shell: HTMLBundle;

const server = Bun.serve({
  websocket: { data: {} as { user: string }, message() {} },
  routes: loggedRoutes("[web]", {
    ...serveShell(shell),
    ...serveShell(shell, "/articles/:slug", {
      async render({ params }) {
        // @ts-expect-error: no such param
        params.id;
        if (params.slug === "old") return Response.redirect("/");
        return params.slug ? { head: () => <title>{params.slug}</title> } : { status: 404 };
      },
    }),
    ...serveShell(shell, "/plain", { render() {} }),
    // @ts-expect-error: `body` is a function
    ...serveShell(shell, "/wrong", { render: () => ({ body: <p /> }) }),
  }),
});
stopOnSignal(server, { timeout: 1000 });

// Routes may be built by hand, with handlers of one argument.
const respond = (request: Request) => new Response(request.url);
export const byHand: ShellRoutes = { "/": { GET: respond, HEAD: respond } };
