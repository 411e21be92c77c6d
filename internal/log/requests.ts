// The line for one request, with the status that Bun sends for what the handler did.

import { isEnabled, type LineLevel, writeLine } from "./output.js";

/** What the log needs of a Bun server. A test may pass anything. */
export interface ServerLike {
  development?: boolean;
  upgrade?: unknown;
}

export interface Exchange {
  tag: string;
  request: Request;
  server: ServerLike | undefined;
  /** Read at the start: Bun lets go of it when the handler upgrades the connection. */
  url: string;
  started: number;
}

/** How a handler ended. Bun treats a few values differently when they come in a promise. */
export type HandlerEnd = "returned" | "resolved" | "threw";

interface Answer {
  status: number;
  note?: string;
  level?: LineLevel;
}

/** What nginx logs for a connection that closed before its answer. */
const CLOSED = 499;

const watched = new WeakSet<object>();
const upgraded = new WeakSet<Request>();

/** A request shows no sign of having been upgraded, so the server's `upgrade` is made to note each success. */
export function watchUpgrades(server: ServerLike | undefined): void {
  if (!server || watched.has(server) || typeof server.upgrade !== "function") return;
  const { upgrade } = server;
  const noting = (request: Request, ...rest: unknown[]) => {
    const succeeded = upgrade.call(server, request, ...rest);
    if (succeeded) upgraded.add(request);
    return succeeded;
  };
  if (Reflect.defineProperty(server, "upgrade", { value: noting, configurable: true, writable: true }))
    watched.add(server);
}

function judge({ request, server }: Exchange, outcome: unknown, ending: HandlerEnd): Answer {
  const isUpgraded = watched.has(server!)
    ? upgraded.has(request)
    : ending !== "threw" && outcome == null && /websocket/i.test(request.headers.get("upgrade") ?? "");
  if (isUpgraded) return { status: 101, note: "upgrade", level: ending === "threw" ? "error" : "info" };
  if (request.signal.aborted) {
    // Bun names this cut-off. Its `idleTimeout` looks the same as a client that hangs up.
    const isTooLarge = String(request.signal.reason).includes("maxRequestBodySize");
    if (isTooLarge) return { status: 413, note: "the body is over maxRequestBodySize" };
    return { status: CLOSED, note: "the connection closed before the answer" };
  }
  if (ending === "threw" || (ending === "returned" && outcome instanceof Error)) return { status: 500 };
  // In development, Bun answers with a page of its own.
  if (!(outcome instanceof Response))
    return { status: server?.development ? 200 : 204, note: "no response", level: "warn" };
  if (!outcome.status) return { status: 500, note: "Response.error()" };
  if (outcome.bodyUsed) return { status: 500, note: "the response's body was already read" };
  return { status: outcome.status };
}

export function logRequest(exchange: Exchange, outcome: unknown, ending: HandlerEnd): void {
  const verdict = judge(exchange, outcome, ending);
  const { status, note, level = status >= 500 ? "error" : status >= 400 ? "warn" : "info" } = verdict;
  if (!isEnabled(level)) return;
  const { tag, request, url, started } = exchange;
  const { method } = request;
  const query = url.indexOf("?");
  // With no Host header, the URL is only a path.
  const start = url.startsWith("/") ? 0 : url.indexOf("/", url.indexOf("//") + 2);
  const path = url.slice(start, query < 0 ? undefined : query);
  const ms = Math.round((performance.now() - started) * 10) / 10;
  const message = `${method} ${path} ${status} ${ms}ms${note ? ` ${note}` : ""}`;
  const failed = ending === "threw" || outcome instanceof Error;
  writeLine(level, tag, failed ? [message, outcome] : [message], { method, path, status, ms });
}
