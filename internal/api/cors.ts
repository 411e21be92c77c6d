// The `cors` option: lets the pages of other origins call the endpoints.

import { invalidArgument } from "../base/errors.js";
import { addVary } from "../http/vary.js";
import { problem } from "./problems.js";
import type { ApiHandler } from "./types.js";

/** The origins that may call with credentials, or `"*"` for any origin with none. */
export type CorsOrigins = readonly string[] | "*";

/** How long a browser may remember a preflight's answer, in seconds. */
const MAX_AGE = "600";

/** Whether `text` is as a browser writes an origin. An app's web view may have a scheme of its own. */
function isOrigin(text: unknown): boolean {
  if (typeof text !== "string" || !/^[a-z][a-z\d+.-]*:\/\/[^/\s*?#]+$/.test(text)) return false;
  return !/^https?:/.test(text) || URL.parse(text)?.origin === text;
}

export function expectOrigins(cors: unknown): void {
  if (cors === "*") return;
  if (!Array.isArray(cors)) throw invalidArgument("apiRoutes", cors, 'a list of origins, or "*", for cors');
  for (const origin of cors)
    if (!isOrigin(origin))
      throw invalidArgument(
        "apiRoutes",
        origin,
        'an origin with no path, wildcard or default port, such as "https://app.example"',
      );
}

/** Adds the headers that let the request's origin read `response`, if `cors` has that origin. */
function mark(response: Response, request: Request, cors: CorsOrigins): Response {
  const { headers } = response;
  const origin = cors === "*" ? cors : cors.find((listed) => listed === request.headers.get("origin"));
  // A response that the handler has fetched may carry another server's answer.
  for (const name of ["origin", "credentials"]) headers.delete(`access-control-allow-${name}`);
  if (cors !== "*") addVary(headers, "Origin");
  if (!origin) return response;
  // `loggedRoutes` adds the request's id later.
  const exposed = [...headers.keys(), "x-request-id"].filter((name) => !/^(set-cookie$|access-control-)/.test(name));
  headers.set("access-control-expose-headers", exposed.join(", "));
  headers.set("access-control-allow-origin", origin);
  if (cors !== "*") headers.set("access-control-allow-credentials", "true");
  return response;
}

/** Allows whatever method and headers a listed origin asks for. The request itself may then get a 405 that it can read. */
function answerPreflight({ headers }: Request, cors: CorsOrigins): Response {
  const vary = "Access-Control-Request-Method, Access-Control-Request-Headers";
  if (cors !== "*" && !cors.includes(headers.get("origin")!))
    return problem(403, "This origin is not in the cors option.", { headers: { vary } });
  const allowed = {
    "access-control-allow-methods": headers.get("access-control-request-method")!,
    "access-control-allow-headers": headers.get("access-control-request-headers") ?? "",
    "access-control-max-age": MAX_AGE,
  };
  return new Response(null, { status: 204, headers: { ...allowed, vary } });
}

/** Wraps the handler of `method`, so that it answers preflights and marks every response. */
export function withCors(handler: ApiHandler, method: string, cors: CorsOrigins): ApiHandler {
  return (request, server) => {
    const isPreflight = method === "OPTIONS" && request.headers.has("access-control-request-method");
    const response = isPreflight ? answerPreflight(request, cors) : handler(request, server);
    return response instanceof Response
      ? mark(response, request, cors)
      : response.then((late) => mark(late, request, cors));
  };
}
