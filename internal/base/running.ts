// What `stopOnSignal` must know about the process's request handlers.

interface RunningHandlers {
  /** Bun's own count leaves out a handler whose client has gone, though that handler may be between two writes. */
  count: number;
  /** A function that closes each open event stream. Such a stream would never end by itself. */
  streams: Set<() => void>;
  /** The copy of this module that last created routes. `bun --hot` makes a new copy. */
  module?: object;
  /** Whether the servers have stopped accepting connections. */
  isStopping: boolean;
}

const RUNNING = /* @__PURE__ */ Symbol.for("signalbox.running");

/** Returns the process's record. It is global, because `bun --hot` reruns this module. */
export function runningHandlers(): RunningHandlers {
  const shared = globalThis as { [RUNNING]?: RunningHandlers };
  shared[RUNNING] ??= { count: 0, streams: new Set(), isStopping: false };
  return shared[RUNNING];
}

/** Closes every open event stream of the process. */
export function closeStreams(): void {
  for (const close of runningHandlers().streams) close();
}

const THIS_MODULE = {};

/** Cuts the streams from before a reload by `bun --hot`. They wait for events that the new code sends elsewhere. */
export function closeStreamsOfOldCode(): void {
  const running = runningHandlers();
  if (running.module !== THIS_MODULE) closeStreams();
  running.module = THIS_MODULE;
}
