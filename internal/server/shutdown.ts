// `stopOnSignal`: stops servers gracefully when the process is asked to end.

import { expectFunction, expectOptions, expectRange, invalidArgument } from "../base/errors.js";
import { closeStreams, runningHandlers } from "../base/running.js";
import { host } from "../project/host.js";

/** The members of Bun's server that `stopOnSignal` uses. */
export interface StoppableServer {
  readonly development: boolean;
  readonly pendingRequests: number;
  stop(closeActiveConnections?: boolean): Promise<void>;
}

/** The options of `stopOnSignal`. */
export interface StopOptions {
  /** How long requests may take to finish, in milliseconds. The default is 10,000. */
  timeout?: number | undefined;
  /** How long to keep serving after the signal, while a load balancer turns away, in milliseconds. The default is 0. */
  delay?: number | undefined;
  /** Is awaited after the last request, to close a pool or flush a queue. If it fails, the exit code is 1. */
  onStop?: (() => unknown) | undefined;
}

const DEFAULT_TIMEOUT = 10_000;
const POLL_INTERVAL = 20;
/** A script runner forwards a Ctrl+C that the terminal has also sent, so signals this close together count as one. */
const ECHO_TIME = 1000;
/** The key of the global map from each server to its options. It is global because `bun --hot` reruns this module. */
const SERVERS = /* @__PURE__ */ Symbol.for("signalbox.stopOnSignal");

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Waits until `isDone` returns true. */
async function waitUntil(isDone: () => boolean): Promise<void> {
  while (!isDone()) await sleep(POLL_INTERVAL);
}

/** Stops `server` from accepting, waits for its connections and for the running handlers, and closes what is left. */
async function drain(server: StoppableServer, options: StopOptions, isForced: () => boolean): Promise<void> {
  const { delay = 0, timeout = DEFAULT_TIMEOUT } = options;
  const started = performance.now();
  const isPast = (ms: number) => isForced() || performance.now() - started >= ms;
  const running = runningHandlers();
  // The clients of event streams connect again at once, and are among the first that a balancer can turn away.
  closeStreams();
  await waitUntil(() => isPast(delay));
  running.isStopping = true;
  closeStreams();
  let isClosed = false;
  server.stop().then(() => (isClosed = true));
  // In development, each open page holds a socket for hot reload, which is not worth waiting for.
  const isIdle = () => (isClosed || (server.development && !server.pendingRequests)) && !running.count;
  await waitUntil(() => isIdle() || isPast(delay + timeout));
  const unfinished = (!isClosed && server.pendingRequests) || running.count;
  if (unfinished) {
    const requests = unfinished === 1 ? "1 request" : `${unfinished} requests`;
    console.warn(`stopOnSignal(): closed ${requests} that had not finished in time`);
  }
  // Do not await this: its promise waits for handlers, and a handler may never return.
  server.stop(true);
}

/** Runs each `onStop` in turn, and returns whether all succeeded. */
async function runStopHooks(all: StopOptions[]): Promise<boolean> {
  let hasSucceeded = true;
  for (const onStop of new Set(all.map(({ onStop }) => onStop))) {
    try {
      await onStop?.();
    } catch (error) {
      console.error("stopOnSignal(): onStop failed:", error);
      hasSucceeded = false;
    }
  }
  return hasSucceeded;
}

function listen(servers: Map<StoppableServer, StopOptions>): void {
  let started: number | undefined;
  /** How many more signals have come, after the first. */
  let repeats = 0;
  const onSignal = async () => {
    if (started !== undefined) {
      if (performance.now() - started > ECHO_TIME) [repeats, started] = [repeats + 1, performance.now()];
      return;
    }
    started = performance.now();
    await Promise.all([...servers].map(([server, options]) => drain(server, options, () => repeats > 0)));
    // Let the handlers whose requests were just aborted write their log lines.
    await sleep(POLL_INTERVAL);
    const repeatsBefore = repeats;
    const interrupted = waitUntil(() => repeats > repeatsBefore).then(() => false);
    host.process.exit((await Promise.race([runStopHooks([...servers.values()]), interrupted])) ? 0 : 1);
  };
  for (const signal of ["SIGTERM", "SIGINT"]) host.process.on(signal, onSignal);
}

/**
 * On SIGTERM or SIGINT, stops `server` from accepting connections, lets its requests finish, and exits with 0. Whatever
 * is still open after `timeout` is closed.
 * @example
 * stopOnSignal(Bun.serve({ routes }), { timeout: 25_000, onStop: () => pool.end() });
 */
export function stopOnSignal(server: StoppableServer, options: StopOptions = {}): void {
  if (typeof server?.stop !== "function") throw invalidArgument("stopOnSignal", server, "the result of Bun.serve");
  expectOptions("stopOnSignal", options, ["timeout", "delay", "onStop"]);
  for (const name of ["timeout", "delay"] as const) expectRange("stopOnSignal", name, options[name] ?? 0, 0);
  if (options.onStop !== undefined) expectFunction("stopOnSignal", options.onStop);
  const shared = globalThis as { [SERVERS]?: Map<StoppableServer, StopOptions> };
  if (!shared[SERVERS]) {
    shared[SERVERS] = new Map();
    listen(shared[SERVERS]);
  }
  shared[SERVERS].set(server, { ...options });
}
