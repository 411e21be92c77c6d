// Logging with levels, and request logging for Bun.serve.

// biome-ignore lint/suspicious/noTsIgnore: a browser-only project has no Bun types, and must still compile
// @ts-ignore
import type { BunRequest, Serve, Server } from "bun";
import { expectFunction, expectOptions, invalidArgument } from "./internal/base/errors.js";
import { constructorOf } from "./internal/base/plain.js";
import { toData } from "./internal/log/format.js";
import { type RequestHandler, wrapHandler } from "./internal/log/handlers.js";
import {
  getSettings,
  isEnabled,
  type LineFields,
  type LineLevel,
  type LogLevel,
  type LogOptions,
  RANKS,
  writeLine,
} from "./internal/log/output.js";
import { enableRequestIds } from "./internal/log/request-ids.js";

export type { LogLevel, LogOptions };

/** A logger, with one method for each level: `debug`, `info`, `warn` and `error`. */
export interface Logger extends Record<LineLevel, (...values: unknown[]) => void> {
  /** Returns a logger that adds `fields` to each line. */
  child(fields: object): Logger;
}

/** The options of `loggedRequest` and `loggedRoutes`. */
export interface RequestLogOptions {
  /** `true` gives each request an id. The id is in each line logged during the request, and in `x-request-id`. */
  requestId?: boolean | undefined;
}

/** The members that a JSON line has of its own. */
const RESERVED_FIELDS = ["time", "level", "tag", "message", "data", "error"];

function createLoggerWith(tag: string, fields?: LineFields): Logger {
  const createMethod =
    (level: LineLevel) =>
    (...values: unknown[]) => {
      if (isEnabled(level)) writeLine(level, tag, values, fields);
    };
  const child = (added: object) => {
    if (constructorOf(added) !== Object) throw invalidArgument("child", added, "fields, such as { userId: 7 }");
    const entries = Object.entries(added).map(([name, value]) => [
      RESERVED_FIELDS.includes(name) ? `_${name}` : name,
      value === undefined ? undefined : toData(value),
    ]);
    return createLoggerWith(tag, { ...fields, ...Object.fromEntries(entries) });
  };
  return {
    debug: createMethod("debug"),
    info: createMethod("info"),
    warn: createMethod("warn"),
    error: createMethod("error"),
    child,
  };
}

/**
 * Creates a logger that includes `tag` in every line. Its methods accept any values and never throw.
 *
 * @example
 * const log = createLogger("[db]");
 * log.warn("slow query", { ms: 250 });
 */
export function createLogger(tag: string): Logger {
  if (typeof tag !== "string") throw invalidArgument("createLogger", tag, 'a tag such as "[api]"');
  return createLoggerWith(tag);
}

/** Sets the lowest level that is logged. The default is the `LOG_LEVEL` environment variable, or else `"info"`. */
export function setLogLevel(level: LogLevel): void {
  if (!Object.hasOwn(RANKS, level))
    throw invalidArgument("setLogLevel", level, `one of ${Object.keys(RANKS).join(", ")}`);
  getSettings().level = level;
}

/** Returns the lowest level that is logged. */
export function getLogLevel(): LogLevel {
  return getSettings().level;
}

/** Changes the format or the destination of all logs. An omitted option keeps its current value. */
export function configureLogs(options: LogOptions): void {
  expectOptions("configureLogs", options, ["format", "write"]);
  const { format, write } = options;
  if (format !== undefined && format !== "text" && format !== "json")
    throw invalidArgument("configureLogs", format, '"text" or "json"');
  if (write !== undefined) expectFunction("configureLogs", write);
  if ("format" in options) getSettings().format = format;
  if ("write" in options) getSettings().write = write;
}

/**
 * Wraps a Bun.serve handler to log each request's method, path, status and duration. The query, headers and body are
 * not logged.
 *
 * @example
 * Bun.serve({ routes: { "/health": loggedRequest("[api]", () => new Response("ok")) } });
 */
export function loggedRequest<Path extends string, Result, SocketData = undefined>(
  tag: string,
  handler: (request: BunRequest<Path>, server: Server<SocketData>) => Result,
  options: RequestLogOptions = {},
): (request: BunRequest<Path> | Request, server?: Server<SocketData>) => Result {
  if (typeof tag !== "string") throw invalidArgument("loggedRequest", tag, 'a tag such as "[api]", then the handler');
  expectFunction("loggedRequest", handler);
  return wrapHandler(handler as RequestHandler, { tag, hasIds: usesIds("loggedRequest", options) }) as never;
}

/** Validates the options, and returns whether they turn on request ids. */
function usesIds(caller: string, options: RequestLogOptions): boolean {
  expectOptions(caller, options, ["requestId"]);
  if (options.requestId) enableRequestIds(caller);
  return !!options.requestId;
}

// biome-ignore lint/suspicious/noConfusingVoidType: a handler that upgrades may have no `return` at all
type NoResponse = undefined | void;
type RouteHandlerOf<Path extends string, S, R> = (request: BunRequest<Path>, server: S) => R | Promise<R>;
type Table<Paths extends string, S, R> = {
  [Path in Paths]:
    | Serve.BaseRouteValue
    | RouteHandlerOf<Path, S, R>
    | Partial<Record<Serve.HTTPMethod, RouteHandlerOf<Path, S, R> | Response>>;
};
/**
 * Lets `server.upgrade` accept any `data`, unless a handler declares its `Server<Data>` type. This is needed because
 * TypeScript infers the type of the routes table before it sees `websocket.data`.
 */
type OpenUpgrade<SocketData> = [SocketData] extends [undefined]
  ? { upgrade(request: Request, options: { data: unknown; headers?: HeadersInit }): boolean }
  : unknown;

const METHOD = /^[A-Z-]+$/;

/**
 * Wraps every handler in a Bun.serve routes table with `loggedRequest`. HTML bundles, static responses and files are
 * passed through and are not logged.
 *
 * @example
 * Bun.serve({ routes: loggedRoutes("[api]", { "/users/:id": { GET: (request) => Response.json(request.params) } }) });
 */
export function loggedRoutes<SocketData = undefined, Paths extends string = string>(
  tag: string,
  table: Table<Paths, Server<SocketData> & NoInfer<OpenUpgrade<SocketData>>, Response | NoResponse>,
  options: RequestLogOptions = {},
): Table<Paths, unknown, Response> {
  if (constructorOf(table) !== Object) throw invalidArgument("loggedRoutes", table, "a table of routes");
  if (typeof tag !== "string") throw invalidArgument("loggedRoutes", tag, 'a tag such as "[api]", then the table');
  const hasIds = usesIds("loggedRoutes", options);
  const wrapRoute = (pattern: string, route: unknown) => {
    const wrap = (handler: unknown) =>
      wrapHandler(handler as RequestHandler, { tag, hasIds, route: hasIds ? pattern : undefined });
    if (typeof route === "function") return wrap(route);
    // Bun looks for method handlers in the own properties of any object, including a class instance or a module
    // namespace.
    const fields = Object.getOwnPropertyNames(Object(route)).map((name) => [name, Reflect.get(Object(route), name)]);
    const isHandler = ([name, value]: unknown[]) => typeof value === "function" && METHOD.test(name as string);
    if (!fields.some(isHandler)) return route;
    return Object.fromEntries(fields.map((field) => (isHandler(field) ? [field[0], wrap(field[1])] : field)));
  };
  const entries = Object.entries(table).map(([path, route]) => [path, wrapRoute(path, route)]);
  return Object.fromEntries(entries) as Table<Paths, unknown, Response>;
}
