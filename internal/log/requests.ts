// Logs one request, with the status that Bun sends for the handler's result.

import { isEnabled, type LineLevel, writeLine } from "./output.js";

/** The parts of a Bun server that logging uses. All are optional, because a test may pass any object as the server. */
export interface ServerLike {
  development?: boolean;
  upgrade?: unknown;
}

/** What is recorded about a request before its handler runs. */
export interface RequestRecord {
  tag: string;
  request: Request;
  server: ServerLike | undefined;
  /** Saved up front, because Bun clears `request.url` when the handler upgrades the connection. */
  url: string;
  started: number;
  /** The route's pattern, if it is known and request ids are on. */
  route: string | undefined;
}

/** How a handler completed. Bun treats a few values differently when a promise resolves to them. */
export type Completion = "returned" | "resolved" | "threw";

interface LoggedStatus {
  status: number;
  note?: string;
  level?: LineLevel;
}

/** The status that nginx logs when a connection closes before the response is sent. */
const CLIENT_CLOSED = 499;

const watched = new WeakSet<object>();
const upgraded = new WeakSet<Request>();

/** Wraps `server.upgrade` to record each successful upgrade, because the request itself shows no sign of one. */
export function watchUpgrades(server: ServerLike | undefined): void {
  if (!server || watched.has(server) || typeof server.upgrade !== "function") return;
  const { upgrade } = server;
  const recordingUpgrade = (request: Request, ...rest: unknown[]) => {
    const succeeded = upgrade.call(server, request, ...rest);
    if (succeeded) upgraded.add(request);
    return succeeded;
  };
  if (Reflect.defineProperty(server, "upgrade", { value: recordingUpgrade, configurable: true, writable: true }))
    watched.add(server);
}

function inferStatus({ request, server }: RequestRecord, outcome: unknown, completion: Completion): LoggedStatus {
  const isUpgraded = watched.has(server!)
    ? upgraded.has(request)
    : completion !== "threw" && outcome == null && /websocket/i.test(request.headers.get("upgrade") ?? "");
  if (isUpgraded) return { status: 101, note: "upgrade", level: completion === "threw" ? "error" : "info" };
  if (request.signal.aborted) {
    // The abort reason identifies an oversized body. Bun's `idleTimeout` looks the same as a client that disconnects.
    const isTooLarge = String(request.signal.reason).includes("maxRequestBodySize");
    if (isTooLarge) return { status: 413, note: "the body is over maxRequestBodySize" };
    return { status: CLIENT_CLOSED, note: "the connection closed before the answer" };
  }
  if (completion === "threw" || (completion === "returned" && outcome instanceof Error)) return { status: 500 };
  // If the handler returns no response, Bun sends its own page in development, and a 204 otherwise.
  if (!(outcome instanceof Response))
    return { status: server?.development ? 200 : 204, note: "no response", level: "warn" };
  if (!outcome.status) return { status: 500, note: "Response.error()" };
  if (outcome.bodyUsed) return { status: 500, note: "the response's body was already read" };
  return { status: outcome.status };
}

/** Logs a finished request. `outcome` is the value that the handler returned, resolved to or threw. */
export function logRequest(record: RequestRecord, outcome: unknown, completion: Completion): void {
  const inferred = inferStatus(record, outcome, completion);
  const { status, note, level = status >= 500 ? "error" : status >= 400 ? "warn" : "info" } = inferred;
  if (!isEnabled(level)) return;
  const { tag, request, url, started, route } = record;
  const { method } = request;
  const query = url.indexOf("?");
  // With no Host header, the URL is only a path.
  const start = url.startsWith("/") ? 0 : url.indexOf("/", url.indexOf("//") + 2);
  const path = url.slice(start, query < 0 ? undefined : query);
  const ms = Math.round((performance.now() - started) * 10) / 10;
  const message = `${method} ${path} ${status} ${ms}ms${note ? ` ${note}` : ""}`;
  const failed = completion === "threw" || outcome instanceof Error;
  writeLine(level, tag, failed ? [message, outcome] : [message], route ? { route } : undefined, {
    method,
    path,
    status,
    ms,
  });
}
