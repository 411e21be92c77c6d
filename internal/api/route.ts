// Parses an endpoint's route, for the server and the client alike.

import { invalidArgument } from "../base/errors.js";
import type { HttpMethod } from "./types.js";

/** Each segment is either a param, or literal text with none of the characters that Bun or a URL gives a meaning. */
const ROUTE =
  /^(GET|POST|PUT|PATCH|DELETE|HEAD|OPTIONS) (\/|(?:\/(?::[A-Za-z_]\w*|(?!\.\.?(?:\/|$))[^/:*?#\s\\][^/*?#\s\\]*))+\/?)$/;

/** Validates a route, and returns its method and path. `caller` is named in an error. */
export function parseRoute(caller: string, route: unknown): { method: HttpMethod; path: string } {
  const [, method, path] = (typeof route === "string" && ROUTE.exec(route)) || [];
  if (!path) throw invalidArgument(caller, route, 'a method and a path with no wildcard, such as "GET /api/notes/:id"');
  return { method: method as HttpMethod, path };
}
