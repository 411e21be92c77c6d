// Error responses, as the problem details of RFC 9457.

import { expectOptions, invalidArgument } from "../base/errors.js";
import type { Message } from "../data/standard-schema.js";

/** The names that RFC 9110 and RFC 6585 give to statuses. */
const TITLES: Record<number, string> = {
  400: "Bad Request",
  401: "Unauthorized",
  402: "Payment Required",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  406: "Not Acceptable",
  408: "Request Timeout",
  409: "Conflict",
  410: "Gone",
  411: "Length Required",
  412: "Precondition Failed",
  413: "Content Too Large",
  414: "URI Too Long",
  415: "Unsupported Media Type",
  416: "Range Not Satisfiable",
  422: "Unprocessable Content",
  426: "Upgrade Required",
  428: "Precondition Required",
  429: "Too Many Requests",
  500: "Internal Server Error",
  501: "Not Implemented",
  502: "Bad Gateway",
  503: "Service Unavailable",
  504: "Gateway Timeout",
};

// A small body can fail in very many places, and each message may repeat a long key. These bound the size of the answer.
const MAX_MESSAGES = 1000;
const MAX_MESSAGE_LENGTH = 1000;
const MAX_ERRORS_BYTES = 60_000;

/** The options of `problem`. */
export interface ProblemOptions {
  headers?: HeadersInit | undefined;
  /** Further members of the body, such as the record that a change conflicts with. */
  extensions?: object | undefined;
}

/** The body of each problem, so that one that is kept in a constant can be sent again. */
const bodies = /* @__PURE__ */ new WeakMap<Response, string>();

/** Returns a new copy of `response` if it is a problem, and otherwise `undefined`. */
export const copyProblem = (response: Response): Response | undefined =>
  bodies.has(response) ? new Response(bodies.get(response), response) : undefined;

/**
 * Returns an error response with problem details (RFC 9457), to throw or return from a handler or a check.
 * @example
 * if (!user) throw problem(401, "Sign in first.");
 */
export function problem(status: number, detail?: string, options: ProblemOptions = {}): Response {
  if (!Number.isInteger(status) || status < 400 || status > 599)
    throw invalidArgument("problem", status, "a status from 400 to 599");
  if (detail !== undefined && typeof detail !== "string") throw invalidArgument("problem", detail, "text for detail");
  expectOptions("problem", options, ["headers", "extensions"]);
  const title = TITLES[status] ?? (status < 500 ? "Client Error" : "Server Error");
  const body = JSON.stringify({ type: "about:blank", title, detail, ...options.extensions, status });
  const headers = new Headers(options.headers);
  headers.set("content-type", "application/problem+json");
  if (!headers.has("cache-control")) headers.set("cache-control", "no-store");
  const response = new Response(body, { status, headers });
  bodies.set(response, body);
  return response;
}

const shorten = (text: string) => (text.length > MAX_MESSAGE_LENGTH ? `${text.slice(0, MAX_MESSAGE_LENGTH)}…` : text);

/**
 * Returns the 422 for some issues. Its `errors` lists their messages by path, and its `detail` is the first of them.
 * `toMessage` is called only for the issues that are sent.
 */
export function validationProblem<Issue>(issues: readonly Issue[], toMessage: (issue: Issue) => Message): Response {
  const errors = new Map<string, string[]>();
  const encoder = new TextEncoder();
  let bytes = 0;
  for (let index = 0; index < Math.min(issues.length, MAX_MESSAGES); index++) {
    const [path, text] = toMessage(issues[index]!).map(shorten) as Message;
    bytes += encoder.encode(JSON.stringify([path, [text]])).length;
    if (bytes > MAX_ERRORS_BYTES) break;
    errors.get(path)?.push(text) ?? errors.set(path, [text]);
  }
  return problem(422, errors.values().next().value?.[0], { extensions: { errors: Object.fromEntries(errors) } });
}
