// Counts the request handlers that are running, for `stopOnSignal`. Bun's own count leaves out a handler whose client
// has gone, though that handler may be between two writes.

const RUNNING = /* @__PURE__ */ Symbol.for("signalbox.running");

/** Returns the process's counter. It is global, because `bun --hot` reruns this module. */
export function runningHandlers(): { count: number } {
  const shared = globalThis as { [RUNNING]?: { count: number } };
  shared[RUNNING] ??= { count: 0 };
  return shared[RUNNING];
}
