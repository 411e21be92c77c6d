// Levelled logs, and one line for each request to Bun.serve.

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

export type Logger = Record<LineLevel, (...values: unknown[]) => void>;

/**
 * A logger whose lines carry `tag`. Its methods take any values and never throw.
 *
 * @example
 * const log = createLogger("[db]");
 * log.warn("slow query", { ms: 250 });
 */
export function createLogger(tag: string): Logger {
  if (typeof tag !== "string") throw invalidArgument("createLogger", tag, 'a tag such as "[api]"');
  const at =
    (level: LineLevel) =>
    (...values: unknown[]) => {
      if (isEnabled(level)) writeLine(level, tag, values);
    };
  return { debug: at("debug"), info: at("info"), warn: at("warn"), error: at("error") };
}

/** Sets the lowest level that is written. The start value is `LOG_LEVEL`, else `"info"`. */
export function setLogLevel(level: LogLevel): void {
  if (!Object.hasOwn(RANKS, level))
    throw invalidArgument("setLogLevel", level, `one of ${Object.keys(RANKS).join(", ")}`);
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
    throw invalidArgument("configureLogs", format, '"text" or "json"');
  if (write !== undefined) expectFunction("configureLogs", write);
  if ("format" in options) getSettings().format = format;
  if ("write" in options) getSettings().write = write;
}

/**
 * Wraps a Bun.serve handler to log its method, path, status and time. The query, headers and body are not logged.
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
    const exchange = { tag, request, server, url: request.url, started: performance.now() };
    const fail = (error: unknown): never => {
      logRequest(exchange, error, "threw");
      throw error;
    };
    const succeed = (response: Result) => {
      logRequest(exchange, response, "resolved");
      return response;
    };
    let result: Result;
    try {
      result = handler.call(this, request as BunRequest<Path>, server!);
    } catch (error) {
      return fail(error);
    }
    if (result instanceof Promise) return result.then(succeed, fail) as Result;
    logRequest(exchange, result, "returned");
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
/** TypeScript types the table before it sees `websocket.data`. Unless a handler names its `Server<Data>`, any data will do. */
type OpenUpgrade<SocketData> = [SocketData] extends [undefined]
  ? { upgrade(request: Request, options: { data: unknown; headers?: HeadersInit }): boolean }
  : unknown;

const METHOD = /^[A-Z-]+$/;

/**
 * Wraps every handler in a Bun.serve routes table. Bundles, static responses and files pass through unlogged.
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
    // Bun reads the own fields of any object: a class's instance, or a module's namespace.
    const fields = Object.getOwnPropertyNames(Object(route)).map((name) => [name, Reflect.get(Object(route), name)]);
    const isHandler = ([name, value]: unknown[]) => typeof value === "function" && METHOD.test(name as string);
    if (!fields.some(isHandler)) return route;
    return Object.fromEntries(fields.map((field) => (isHandler(field) ? [field[0], wrap(field[1])] : field)));
  };
  const entries = Object.entries(table).map(([path, route]) => [path, wrapRoute(route)]);
  return Object.fromEntries(entries) as Table<Paths, unknown, Response>;
}
