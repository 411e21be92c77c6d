// Wraps a `Bun.serve` handler, so that each of its requests is logged and may have an id.

import { runningHandlers } from "../base/running.js";
import { getSettings } from "./output.js";
import { requestIdOf, runWithRequestId, withIdHeader } from "./request-ids.js";
import { logRequest, type ServerLike, watchUpgrades } from "./requests.js";

export type RequestHandler = (this: unknown, request: Request, server?: ServerLike) => unknown;

interface WrapOptions {
  tag: string;
  hasIds: boolean;
  /** The route's pattern, if the request's line should have it. */
  route?: string | undefined;
}

/** Returns a handler that does what `handler` does, and logs it. A synchronous handler stays synchronous. */
export function wrapHandler(handler: RequestHandler, { tag, hasIds, route }: WrapOptions): RequestHandler {
  const settings = getSettings();
  function handle(self: unknown, request: Request, server: ServerLike | undefined, id?: string): unknown {
    if (settings.level === "silent" && !id) return handler.call(self, request, server);
    watchUpgrades(server);
    const record = { tag, request, server, url: request.url, started: performance.now(), route };
    const fail = (error: unknown): never => {
      logRequest(record, error, "threw");
      throw error;
    };
    const succeed = (response: unknown, completion: "returned" | "resolved" = "resolved") => {
      logRequest(record, response, completion);
      return id ? withIdHeader(response, id) : response;
    };
    let result: unknown;
    try {
      result = handler.call(self, request, server);
    } catch (error) {
      return fail(error);
    }
    return result instanceof Promise ? result.then(succeed, fail) : succeed(result, "returned");
  }
  const running = runningHandlers();
  const finish = () => running.count--;
  return function (request, server) {
    const id = hasIds ? requestIdOf(request) : undefined;
    const result = id
      ? runWithRequestId(request, id, () => handle(this, request, server, id))
      : handle(this, request, server);
    if (!(result instanceof Promise)) return result;
    running.count++;
    result.then(finish, finish);
    return result;
  };
}
