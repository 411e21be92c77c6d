// Endpoints on a real server, for one test.

import { apiClient } from "signalbox";
import { apiRoutes } from "signalbox/server";

/** Use with `using`. `routes` are further routes of the server. */
export function serve(api, options, routes = {}) {
  const server = Bun.serve({ hostname: "127.0.0.1", port: 0, routes: { ...routes, ...apiRoutes(api, options) } });
  const call = apiClient({ base: server.url });
  return {
    url: server.url.href,
    port: server.port,
    call,
    /** Resolves to the error of a call that must fail. */
    failure: (...args) =>
      call(...args).then(
        (result) => Promise.reject(new Error(`The call gave ${JSON.stringify(result)}`)),
        (error) => error,
      ),
    fetch: (path, init) => fetch(new URL(path, server.url), init),
    [Symbol.dispose]: () => void server.stop(true),
  };
}

/** A route for an empty page, or one with this markup. */
export const pageWith = (html = "") =>
  new Response(`<!doctype html>${html}`, { headers: { "content-type": "text/html" } });
