// Levelled logs, and one line for each request to Bun.serve.

// biome-ignore lint/suspicious/noTsIgnore: a browser-only project has no Bun types, and must still compile
// @ts-ignore
import type { BunRequest, Serve, Server } from "bun";
import { expectFunction, expectOptions, invalid } from "./internal/base/errors.js";
import { kindOf } from "./internal/base/plain.js";
import {
  getSettings,
  isEnabled,
  type LineLevel,
  type LogLevel,
  type LogOptions,
  RANKS,
  writeLine,
} from "./internal/log/output.js";

export type { LogLevel, LogOptions };

export type Logger = Record<LineLevel, (...values: unknown[]) => void>;

/** A logger whose lines carry `tag`. Its methods take any values and never throw. */
export function createLogger(tag: string): Logger {
  if (typeof tag !== "string") throw invalid("createLogger", tag, 'a tag such as "[api]"');
  const at =
    (level: LineLevel) =>
    (...values: unknown[]) => {
      if (isEnabled(level)) writeLine(level, tag, values);
    };
  return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}

/** Sets the lowest level that is written. The start value is `LOG_LEVEL`, else `"info"`. */
export function setLogLevel(level: LogLevel): void {
  if (!Object.hasOwn(RANKS, level)) throw invalid("setLogLevel", level, `one of ${Object.keys(RANKS).join(", ")}`);
  getSettings().level = level;
}

export function getLogLevel(): LogLevel {
  return getSettings().level;
}

/** Changes the format or the destination of all logs. An option that is left out stays as it is. */
export function configureLogs(options: LogOptions): void {
  expectOptions("configureLogs", options, ["format", "write"]);
  const { format, write } = options;
  if (format !== undefined && format !== "text" && format !== "json")
    throw invalid("configureLogs", format, '"text" or "json"');
  if (write !== undefined) expectFunction("configureLogs", write);
  if ("format" in options) getSettings().format = format;
  if ("write" in options) getSettings().write = write;
}

/** What nginx logs for a client that left before its answer. */
const CLIENT_CLOSED = 499;

function logRequest(
  tag: string,
  request: Request,
  url: string,
  started: number,
  outcome: unknown,
  threw?: boolean,
): void {
  const { method } = request;
  let status = 500;
  let note = "";
  if (!threw && outcome == null && /websocket/i.test(request.headers.get("upgrade") ?? ""))
    [status, note] = [101, " upgrade"];
  else if (request.signal.aborted) [status, note] = [CLIENT_CLOSED, " client closed the request"];
  else if (outcome instanceof Response) status = outcome.status;
  else if (!threw) note = " no response";
  const level = status >= 500 ? "error" : status >= 400 ? "warn" : "info";
  if (!isEnabled(level)) return;
  const query = url.indexOf("?");
  // With no Host header, the URL is only a path.
  const start = url.startsWith("/") ? 0 : url.indexOf("/", url.indexOf("//") + 2);
  const path = url.slice(start, query < 0 ? undefined : query);
  const ms = Math.round((performance.now() - started) * 10) / 10;
  const message = `${method} ${path} ${status} ${ms}ms${note}`;
  writeLine(level, tag, threw ? [message, outcome] : [message], { method, path, status, ms });
}

/** Wraps a Bun.serve handler to log its method, path, status and time. The query, headers and body are not logged. */
export function loggedRequest<Path extends string, Result, SocketData = undefined>(
  tag: string,
  handler: (request: BunRequest<Path>, server: Server<SocketData>) => Result,
): (request: BunRequest<Path> | Request, server?: Server<SocketData>) => Result {
  if (typeof tag !== "string") throw invalid("loggedRequest", tag, 'a tag such as "[api]", then the handler');
  expectFunction("loggedRequest", handler);
  const settings = getSettings();
  return function (this: unknown, request, server) {
    if (settings.level === "silent") return handler.call(this, request as BunRequest<Path>, server!);
    // Read now: Bun lets go of it when the handler upgrades the connection.
    const { url } = request;
    const started = performance.now();
    const fail = (error: unknown): never => {
      logRequest(tag, request, url, started, error, true);
      throw error;
    };
    const succeed = (response: Result) => {
      logRequest(tag, request, url, started, response);
      return response;
    };
    let result: Result;
    try {
      result = handler.call(this, request as BunRequest<Path>, server!);
    } catch (error) {
      return fail(error);
    }
    return result instanceof Promise ? (result.then(succeed, fail) as Result) : succeed(result);
  };
}

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that upgrades may have no `return` at all
type Nothing = undefined | void;
type Handler<Path extends string, S, R> = (request: BunRequest<Path>, server: S) => R | Promise<R>;
type Table<Paths extends string, S, R> = {
  [Path in Paths]:
    | Serve.BaseRouteValue
    | Handler<Path, S, R>
    | Partial<Record<Serve.HTTPMethod, Handler<Path, S, R> | Response>>;
};
/** TypeScript types the table before it sees `websocket.data`. Unless a handler names its `Server<Data>`, any data will do. */
type OpenUpgrade<SocketData> = [SocketData] extends [undefined]
  ? { upgrade(request: Request, options: { data: unknown; headers?: HeadersInit }): boolean }
  : unknown;

/** Wraps every handler in a Bun.serve routes table. Bundles, static responses and files pass through unlogged. */
export function loggedRoutes<SocketData = undefined, Paths extends string = string>(
  tag: string,
  table: Table<Paths, Server<SocketData> & NoInfer<OpenUpgrade<SocketData>>, Response | Nothing>,
): Table<Paths, unknown, Response> {
  if (kindOf(table) !== Object) throw invalid("loggedRoutes", table, "a table of routes");
  const wrap = (value: unknown): unknown =>
    typeof value === "function" ? loggedRequest(tag, value as () => unknown) : value;
  const wrapAll = (object: object, each: typeof wrap) =>
    Object.fromEntries(Object.entries(object).map(([key, value]) => [key, each(value)]));
  const hasHandlers = (value: unknown) =>
    kindOf(value) === Object && Object.values(value as object).some((item) => typeof item === "function");
  return wrapAll(table, (value) => (hasHandlers(value) ? wrapAll(value as object, wrap) : wrap(value))) as Table<
    Paths,
    unknown,
    Response
  >;
}
