// Passes a request that a route has matched on to the server's `fetch` handler, as Bun does when no route matches.
//
// `server.fetch` gives the handler a copy of the request, which has no connection. So the server's methods that take a
// request are wrapped to use the original. A copy is recognized by its `signal`, which it shares with the original.

import { notFound } from "../files.js";
import type { ShellHandler, ShellServer } from "./pages.js";

const originals = new WeakMap<AbortSignal, Request>();
const wrappedServers = new WeakSet<object>();

function wrapMethods(server: ShellServer): void {
  wrappedServers.add(server);
  for (const name of ["timeout", "requestIP", "upgrade"]) {
    const method = Reflect.get(server, name) as ((...args: unknown[]) => unknown) | undefined;
    const value = (request: Request, ...rest: unknown[]) =>
      method!.call(server, originals.get(request?.signal) ?? request, ...rest);
    if (method) Reflect.defineProperty(server, name, { value, configurable: true, writable: true });
  }
}

export const passToFetch: ShellHandler = async (request, server) => {
  if (!wrappedServers.has(server)) wrapMethods(server);
  originals.set(request.signal, request);
  try {
    return await server.fetch(request);
  } catch (error) {
    // Bun has no other way to tell whether a server has a `fetch` handler.
    if (error instanceof Error && error.message.includes("requires the server to have a fetch handler"))
      return notFound();
    throw error;
  }
};
