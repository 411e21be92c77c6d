// Reads the server-sent events of `event-stream.ts`, and connects again after a cut.

import { HttpError, toHttpError } from "../../data/fetching/fetch.js";
import { END_EVENT, FAILURE_EVENT } from "../protocol.js";
import { CALLER } from "./input.js";

/** The server sends something every ten seconds. After this long with nothing, the network has dropped the connection. */
const MAX_SILENCE_MS = 60_000;
const FIRST_DELAY_MS = 500;
const MAX_DELAY_MS = 15_000;

export const isEventType = (type: string | null): boolean => !!type?.startsWith("text/event-stream");

/** Returns an iterator over `values` whose `return` calls `close` at once. A generator's own would wait for a value. */
function closable(values: AsyncGenerator<unknown>, close: () => void): AsyncIterableIterator<unknown> {
  const done = { done: true, value: undefined } as const;
  let isClosed = false;
  const iterator: AsyncIterableIterator<unknown> = {
    [Symbol.asyncIterator]: () => iterator,
    next: () => values.next().catch((error) => (isClosed ? done : Promise.reject(error))),
    async return() {
      isClosed = true;
      close();
      values.return(undefined).catch(() => {});
      return done;
    },
  };
  return iterator;
}

/** Yields the lines of a body. A last line with no end is dropped, because it was cut. */
async function* linesOf(reader: ReadableStreamDefaultReader<Uint8Array>, cancel: () => void): AsyncGenerator<string> {
  const decoder = new TextDecoder();
  let start = "";
  try {
    for (;;) {
      const timer = setTimeout(cancel, MAX_SILENCE_MS);
      const { value } = await reader.read().finally(() => clearTimeout(timer));
      if (!value) return;
      const lines = decoder.decode(value, { stream: true }).split("\n");
      lines[0] = start + lines[0];
      start = lines.pop()!;
      for (const line of lines) yield line.replace(/\r$/, "");
    }
  } finally {
    cancel();
  }
}

/** Returns the values of a stream. The loop throws if the generator has failed, or after a cut. `request` is for a message. */
export function readEvents(response: Response, request: string, signal?: AbortSignal): AsyncIterable<unknown> {
  const reader = response.body!.getReader();
  const cancel = () => void reader.cancel().catch(() => {});
  return closable(valuesOf(linesOf(reader, cancel), request, signal), cancel);
}

async function* valuesOf(lines: AsyncIterable<string>, request: string, signal?: AbortSignal): AsyncGenerator<unknown> {
  let name: string | undefined;
  let data: string[] = [];
  for await (const line of lines) {
    signal?.throwIfAborted();
    const [, field, text] = /^(\w+): ?(.*)/s.exec(line) ?? [];
    if (field === "event") name = text;
    if (field === "data") data.push(text!);
    if (line) continue;
    if (name === END_EVENT) return;
    const value = data.length ? JSON.parse(data.join("\n")) : undefined;
    if (name === FAILURE_EVENT) throw await toHttpError(CALLER, request, new Response(value.body || null, value));
    if (data.length) yield value;
    [name, data] = [undefined, []];
  }
  signal?.throwIfAborted();
  throw new TypeError(`${CALLER}(): the connection of ${request} was cut`);
}

/** Resolves after `ms` milliseconds, or rejects when `signal` aborts. */
function sleep(ms: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = () => [clearTimeout(timer), reject(signal.reason)];
    const timer = setTimeout(() => resolve(signal.removeEventListener("abort", abort)), ms);
    signal.addEventListener("abort", abort);
  });
}

const isEvents = (result: unknown): result is AsyncIterable<unknown> => Symbol.asyncIterator in Object(result);

/**
 * Calls `request` until it succeeds. If its result is a stream, the stream goes on over new connections after a cut.
 * `request` calls `onSend` when it uses the network. A failure before the first such call is a mistake of the caller's.
 */
export async function keepConnecting(
  request: (signal: AbortSignal, onSend: () => void) => Promise<unknown>,
  callersSignal: AbortSignal | undefined,
): Promise<unknown> {
  const closer = new AbortController();
  const signal = AbortSignal.any([closer.signal, callersSignal ?? []].flat());
  let delay = FIRST_DELAY_MS;
  let hasSent = false;
  const connect = () => request(signal, () => (hasSent = true));

  /** Waits before the next attempt. Throws `error` if another attempt would get the same. */
  async function backOff(error: unknown): Promise<void> {
    signal.throwIfAborted();
    if (!hasSent || (error instanceof HttpError ? error.status < 500 : error instanceof SyntaxError)) throw error;
    // The chance keeps all the clients of a restarted server from arriving at once.
    await sleep(delay * (0.5 + Math.random() / 2), signal);
    delay = Math.min(delay * 2, MAX_DELAY_MS);
  }

  async function* resume(first: AsyncIterable<unknown>): AsyncGenerator<unknown> {
    for (let stream: unknown = first; ; stream = undefined) {
      let opened = Infinity;
      try {
        stream ??= await connect();
        opened = Date.now();
        if (!isEvents(stream)) return;
        return yield* stream;
      } catch (error) {
        // A stream that fails soon after each connection must not be asked at the highest rate.
        if (Date.now() - opened > delay) delay = FIRST_DELAY_MS;
        await backOff(error);
      }
    }
  }

  for (;;) {
    try {
      const result = await connect();
      return isEvents(result) ? closable(resume(result), () => closer.abort()) : result;
    } catch (error) {
      await backOff(error);
    }
  }
}
