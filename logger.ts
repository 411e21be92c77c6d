// Logging with levels, and request logging for Bun.serve.

// biome-ignore lint/suspicious/noTsIgnore: a browser-only project has no Bun types, and must still compile
// @ts-ignore
import type { BunRequest, Serve, Server } from "bun";
import { expectFunction, expectOptions, invalidArgument } from "./internal/base/errors.js";
import { constructorOf } from "./internal/base/plain.js";
import {
  getSettings,
  isEnabled,
  type LineLevel,
  type LogLevel,
  type LogOptions,
  RANKS,
  writeLine,
} from "./internal/log/output.js";
import { logRequest, watchUpgrades } from "./internal/log/requests.js";

export type { LogLevel, LogOptions };

/** A logger, with one method for each level: `debug`, `info`, `warn` and `error`. */
export type Logger = Record<LineLevel, (...values: unknown[]) => void>;

/**
 * Creates a logger that includes `tag` in every line. Its methods accept any values and never throw.
 *
 * @example
 * const log = createLogger("[db]");
 * log.warn("slow query", { ms: 250 });
 */
export function createLogger(tag: string): Logger {
  if (typeof tag !== "string") throw invalidArgument("createLogger", tag, 'a tag such as "[api]"');
  const createMethod =
    (level: LineLevel) =>
    (...values: unknown[]) => {
      if (isEnabled(level)) writeLine(level, tag, values);
    };
  return {
    debug: createMethod("debug"),
    info: createMethod("info"),
    warn: createMethod("warn"),
    error: createMethod("error"),
  };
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
): (request: BunRequest<Path> | Request, server?: Server<SocketData>) => Result {
  if (typeof tag !== "string") throw invalidArgument("loggedRequest", tag, 'a tag such as "[api]", then the handler');
  expectFunction("loggedRequest", handler);
  const settings = getSettings();
  return function (this: unknown, request, server) {
    if (settings.level === "silent") return handler.call(this, request as BunRequest<Path>, server!);
    watchUpgrades(server);
    const record = { tag, request, server, url: request.url, started: performance.now() };
    const fail = (error: unknown): never => {
      logRequest(record, error, "threw");
      throw error;
    };
    const succeed = (response: Result) => {
      logRequest(record, response, "resolved");
      return response;
    };
    let result: Result;
    try {
      result = handler.call(this, request as BunRequest<Path>, server!);
    } catch (error) {
      return fail(error);
    }
    if (result instanceof Promise) return result.then(succeed, fail) as Result;
    logRequest(record, result, "returned");
    return result;
  };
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
): Table<Paths, unknown, Response> {
  if (constructorOf(table) !== Object) throw invalidArgument("loggedRoutes", table, "a table of routes");
  const wrap = (handler: unknown) => loggedRequest(tag, handler as () => unknown);
  const wrapRoute = (route: unknown) => {
    if (typeof route === "function") return wrap(route);
    // Bun looks for method handlers in the own properties of any object, including a class instance or a module
    // namespace.
    const fields = Object.getOwnPropertyNames(Object(route)).map((name) => [name, Reflect.get(Object(route), name)]);
    const isHandler = ([name, value]: unknown[]) => typeof value === "function" && METHOD.test(name as string);
    if (!fields.some(isHandler)) return route;
    return Object.fromEntries(fields.map((field) => (isHandler(field) ? [field[0], wrap(field[1])] : field)));
  };
  const entries = Object.entries(table).map(([path, route]) => [path, wrapRoute(route)]);
  return Object.fromEntries(entries) as Table<Paths, unknown, Response>;
}
