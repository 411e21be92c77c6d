// Error responses, as the problem details of RFC 9457.

import type { Message } from "../data/validation.js";

const TITLES = {
  400: "Bad Request",
  405: "Method Not Allowed",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  500: "Internal Server Error",
};

/** A small body can fail in very many places. This bounds the size of the answer. */
const MAX_MESSAGES = 1000;

/** Returns a problem response. `members` are added to its body. */
export function problem(
  status: keyof typeof TITLES,
  members: object = {},
  headers: Record<string, string> = {},
): Response {
  const body = JSON.stringify({ type: "about:blank", title: TITLES[status], status, ...members });
  return new Response(body, { status, headers: { "content-type": "application/problem+json", ...headers } });
}

/** Returns the 422 for some messages. Its `errors` lists them by path, and its `detail` is the first of them. */
export function validationProblem(messages: Message[]): Response {
  const errors = new Map<string, string[]>();
  for (const [path, text] of messages.slice(0, MAX_MESSAGES)) errors.get(path)?.push(text) ?? errors.set(path, [text]);
  return problem(422, { detail: messages[0]?.[1], errors: Object.fromEntries(errors) });
}
