// Sends the values of an async generator as server-sent events.
//
// The generator is asked for a value only when Bun can send one, so a slow reader slows the generator. A stream ends with
// one of the events in `protocol.ts`. If it ends with neither, it was cut, and the client may connect again.

import { runningHandlers } from "../base/running.js";
import type { Exchange } from "./exchange.js";
import { problem } from "./problems.js";
import { END_EVENT, FAILURE_EVENT } from "./protocol.js";
import { headersOf, isNodeStream, type ReplyOptions } from "./results.js";

/** How often a quiet stream gets a comment. A proxy closes a connection that is silent for long: nginx after a minute. */
const HEARTBEAT_MS = 10_000;
const HEARTBEAT = ":\n\n";
/** How long a shutdown waits for a generator's `finally`. A generator that ignores its signal may never get there. */
const CLEAN_UP_MS = 1000;
/**
 * The id of a stream's last event. An `EventSource` connects again whenever a stream closes, and sends this id. It then
 * gets a 204, which stops it.
 */
const FINAL_ID = "final";

const encoder = /* @__PURE__ */ new TextEncoder();

/** The answer to a stream that was aborted before it began. A client that has not left gets it only in a shutdown. */
const stopping = () => problem(503, "The server is stopping.");

/** What a stream needs from its endpoint. */
export interface EventSender {
  /** Returns a value as JSON text. */
  toJson(value: unknown): Promise<string>;
  /** Returns the error response for what the generator has thrown, and logs it if need be. */
  recover(thrown: unknown): Response;
}

/** Whether a handler's result is an async iterable, other than a stream of bytes. */
export const isSentAsEvents = (result: unknown): result is AsyncIterable<unknown> =>
  typeof result === "object" &&
  !!result &&
  Symbol.asyncIterator in result &&
  !(result instanceof ReadableStream) &&
  !isNodeStream(result);

/** Resolves when `promise` has settled, or after `ms` milliseconds. */
function waitAtMost(promise: Promise<unknown>, ms: number): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    const finish = () => resolve(clearTimeout(timer));
    promise.then(finish, finish);
  });
}

/** The text of one event, or the error response for a generator that has thrown. */
type StreamStep = { text: string; isLast?: true } | Response;

async function nextStep(iterator: AsyncIterator<unknown>, { toJson, recover }: EventSender): Promise<StreamStep> {
  try {
    const { done, value } = await iterator.next();
    if (value instanceof Response || value instanceof Error) throw value;
    if (done) return { text: `event: ${END_EVENT}\nid: ${FINAL_ID}\ndata: null\n\n`, isLast: true };
    // JSON text has no line break.
    return { text: `data: ${await toJson(value)}\n\n` };
  } catch (thrown) {
    return recover(thrown);
  }
}

async function failureEvent(response: Response): Promise<string> {
  const { status } = response;
  const data = JSON.stringify({ status, body: await response.text().catch(() => "") });
  return `event: ${FAILURE_EVENT}\n${status < 500 ? `id: ${FINAL_ID}\n` : ""}data: ${data}\n\n`;
}

/** Makes an abort end the generator, and makes a shutdown abort. */
function endOnAbort(iterator: AsyncIterator<unknown>, controller: AbortController, { recover }: EventSender): void {
  const running = runningHandlers();
  const close = () => controller.abort();
  const end = () => {
    running.streams.delete(close);
    running.count++;
    const returned = (async () => iterator.return?.())().catch(recover);
    waitAtMost(returned, CLEAN_UP_MS).then(() => running.count--);
  };
  running.streams.add(close);
  if (controller.signal.aborted) end();
  else controller.signal.addEventListener("abort", end);
  if (running.isStopping) close();
}

/** Returns the response's body. `next` gives each step. An abort closes the body, and the body's end aborts. */
function createBody(next: () => Promise<StreamStep>, controller: AbortController): ReadableStream {
  const { signal } = controller;
  let isCancelled = false;
  const source: UnderlyingDefaultSource<Uint8Array> = {
    start(stream) {
      // With no room left, something is still waiting to be sent.
      const beat = () => stream.desiredSize === 0 && stream.enqueue(encoder.encode(HEARTBEAT));
      const timer = setInterval(beat, HEARTBEAT_MS);
      signal.addEventListener("abort", () => {
        clearInterval(timer);
        if (!isCancelled) stream.close();
      });
      // Bun sends the headers with the first bytes.
      beat();
    },
    async pull(stream) {
      const step = await next();
      const { text, isLast } = step instanceof Response ? { text: await failureEvent(step), isLast: true } : step;
      if (signal.aborted) return;
      stream.enqueue(encoder.encode(text));
      if (isLast) controller.abort();
    },
    cancel() {
      isCancelled = true;
      controller.abort();
    },
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

/**
 * Returns the response for `source`, once that has its first value or has been quiet for a heartbeat. Until then, a
 * failure is an ordinary error response.
 */
export async function respondWithEvents(
  source: AsyncIterable<unknown>,
  { request, controller }: Exchange,
  options: ReplyOptions | undefined,
  sender: EventSender,
): Promise<Response> {
  const { signal } = controller;
  const iterator = source[Symbol.asyncIterator]();
  const finishWith = (response: Response) => {
    controller.abort();
    return response;
  };
  endOnAbort(iterator, controller, sender);
  if (request.headers.get("last-event-id") === FINAL_ID)
    return finishWith(new Response(null, { status: 204, headers: headersOf(undefined, {}) }));
  if (signal.aborted) return stopping();

  let first: Promise<StreamStep> | undefined = nextStep(iterator, sender);
  let failure: Response | undefined;
  const settled = first.then((step) => (failure = step instanceof Response ? step : undefined));
  const aborted = new Promise((resolve) => signal.addEventListener("abort", resolve));
  await waitAtMost(Promise.race([settled, aborted]), HEARTBEAT_MS);
  if (signal.aborted) return stopping();
  if (failure) return finishWith(failure);

  const headers = headersOf(options, { "content-type": "text/event-stream", "x-accel-buffering": "no" });
  const init = { status: options?.status ?? 200, headers };
  if (request.method === "HEAD") return finishWith(new Response(null, init));
  const next = () => {
    const step = first ?? nextStep(iterator, sender);
    first = undefined;
    return step;
  };
  return new Response(createBody(next, controller), init);
}
