// Error responses, as the problem details of RFC 9457.

import type { Message } from "../data/standard-schema.js";

const TITLES = {
  400: "Bad Request",
  403: "Forbidden",
  404: "Not Found",
  405: "Method Not Allowed",
  413: "Content Too Large",
  415: "Unsupported Media Type",
  422: "Unprocessable Content",
  500: "Internal Server Error",
};

// A small body can fail in very many places, and each message may repeat a long key. These bound the size of the answer.
const MAX_MESSAGES = 1000;
const MAX_MESSAGE_LENGTH = 1000;
const MAX_ERRORS_BYTES = 60_000;

/** Returns a problem response. `members` are added to its body. */
export function problem(
  status: keyof typeof TITLES,
  members: object = {},
  headers: Record<string, string> = {},
): Response {
  const body = JSON.stringify({ type: "about:blank", title: TITLES[status], status, ...members });
  const own = { "content-type": "application/problem+json", "cache-control": "no-store" };
  return new Response(body, { status, headers: { ...own, ...headers } });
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
  return problem(422, { detail: errors.values().next().value?.[0], errors: Object.fromEntries(errors) });
}
