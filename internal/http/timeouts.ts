// Keeps Bun from closing a connection while its handler is still working.
//
// Bun closes a connection that has been idle for 10 s: if its request has no body, if a slow check keeps the body
// waiting, or if the response pauses. Chromium then sends the request again, so a slow handler would run twice.
// A timeout of 0 would stay on the connection after the response, and an idle client could hold that for ever. So the
// connection gets the longest finite timeout, again and again.

/** The member of Bun's server that sets a timeout. A test may call a handler with no server. */
export type TimeoutSetter = { timeout?(request: Request, seconds: number): void } | undefined;

const LONGEST_SECONDS = 255;
const RENEWAL_MS = 120_000;

const waiting = /* @__PURE__ */ new Map<Request, TimeoutSetter>();
let timer: ReturnType<typeof setTimeout> | undefined;

/** Call it before the handler, so that a timeout that the handler sets wins. */
export const extendTimeout = (request: Request, server: TimeoutSetter): void =>
  server?.timeout?.(request, LONGEST_SECONDS);

function renewAll(): void {
  for (const [request, server] of waiting) extendTimeout(request, server);
  timer = undefined;
  if (waiting.size) scheduleRenewal();
}

function scheduleRenewal(): void {
  timer = setTimeout(renewAll, RENEWAL_MS);
  (timer as { unref?(): void }).unref?.();
}

/** Renews the request's timeout until `stopRenewing` is called. */
export function keepRenewing(request: Request, server: TimeoutSetter): void {
  waiting.set(request, server);
  if (!timer) scheduleRenewal();
}

export const stopRenewing = (request: Request): boolean => waiting.delete(request);
