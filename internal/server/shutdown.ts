// `stopOnSignal`: stops servers gracefully when the process is asked to end.

import { expectOptions, expectRange, invalidArgument } from "../base/errors.js";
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
}

const DEFAULT_TIMEOUT = 10_000;
const POLL_INTERVAL = 20;
/** A script runner forwards a Ctrl+C that the terminal has also sent, so signals this close together count as one. */
const ECHO_TIME = 1000;
/** The key of the global map from each server to its timeout. It is global because `bun --hot` reruns this module. */
const SERVERS = /* @__PURE__ */ Symbol.for("signalbox.stopOnSignal");

const sleep = (ms: number) => new Promise((resolve) => setTimeout(resolve, ms));

/** Stops `server` from accepting, waits for its connections until `isOverdue`, and then closes what is left. */
async function drain(server: StoppableServer, isOverdue: () => boolean): Promise<void> {
  let isClosed = false;
  server.stop().then(() => (isClosed = true));
  // In development, each open page holds a socket for hot reload, which is not worth waiting for.
  const isDone = () => isClosed || (server.development && !server.pendingRequests);
  while (!isDone() && !isOverdue()) await sleep(POLL_INTERVAL);
  const { pendingRequests } = server;
  if (pendingRequests && !isClosed) {
    const requests = pendingRequests === 1 ? "1 request" : `${pendingRequests} requests`;
    console.warn(`stopOnSignal(): closed ${requests} that had not finished in time`);
  }
  // Do not await this: its promise waits for handlers, and a handler may never return.
  server.stop(true);
}

function listen(servers: Map<StoppableServer, number>): void {
  let started: number | undefined;
  let isForced = false;
  const onSignal = async () => {
    if (started !== undefined) {
      isForced ||= performance.now() - started > ECHO_TIME;
      return;
    }
    started = performance.now();
    const elapsed = () => performance.now() - started!;
    await Promise.all([...servers].map(([server, timeout]) => drain(server, () => isForced || elapsed() >= timeout)));
    // Let the handlers whose requests were just aborted write their log lines.
    await sleep(POLL_INTERVAL);
    host.process.exit(0);
  };
  for (const signal of ["SIGTERM", "SIGINT"]) host.process.on(signal, onSignal);
}

/**
 * On SIGTERM or SIGINT, stops `server` from accepting connections, lets its requests finish, and exits with 0. Whatever
 * is still open after `timeout` is closed.
 * @example
 * stopOnSignal(Bun.serve({ routes }), { timeout: 25_000 });
 */
export function stopOnSignal(server: StoppableServer, options: StopOptions = {}): void {
  if (typeof server?.stop !== "function") throw invalidArgument("stopOnSignal", server, "the result of Bun.serve");
  expectOptions("stopOnSignal", options, ["timeout"]);
  const { timeout = DEFAULT_TIMEOUT } = options;
  expectRange("stopOnSignal", "timeout", timeout, 0);
  const shared = globalThis as { [SERVERS]?: Map<StoppableServer, number> };
  if (!shared[SERVERS]) {
    shared[SERVERS] = new Map();
    listen(shared[SERVERS]);
  }
  shared[SERVERS].set(server, timeout);
}
