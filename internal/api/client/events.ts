// Reads the server-sent events of `event-stream.ts`, and connects again after a cut.

import { HttpError, toHttpError } from "../../data/fetching/fetch.js";
import { END_EVENT, FAILURE_EVENT } from "../protocol.js";
import { CALLER } from "./input.js";

/** The server sends something every ten seconds. After this long with nothing, the network has dropped the connection. */
const MAX_SILENCE_MS = 60_000;
const FIRST_DELAY_MS = 500;
const MAX_DELAY_MS = 15_000;

/** Yields the lines of a body. A last line with no end is dropped, because it was cut. */
async function* linesOf(body: ReadableStream<Uint8Array>): AsyncGenerator<string> {
  const reader = body.getReader();
  const cancel = () => reader.cancel().catch(() => {});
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

/** Yields the values of a stream. Throws if its generator has failed, or if it is cut. `request` is for a message. */
export async function* readEvents(response: Response, request: string, signal?: AbortSignal): AsyncGenerator<unknown> {
  let name: string | undefined;
  let data: string[] = [];
  for await (const line of linesOf(response.body!)) {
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
function sleep(ms: number, signal: AbortSignal | undefined): Promise<void> {
  return new Promise((resolve, reject) => {
    const abort = () => [clearTimeout(timer), reject(signal!.reason)];
    const timer = setTimeout(() => resolve(signal?.removeEventListener("abort", abort)), ms);
    signal?.addEventListener("abort", abort);
  });
}

const isEvents = (result: unknown): result is AsyncIterable<unknown> => Symbol.asyncIterator in Object(result);

/** Calls `connect` until it succeeds. If its result is a stream, the stream goes on over new connections after a cut. */
export async function keepConnecting(
  connect: () => Promise<unknown>,
  signal: AbortSignal | undefined,
): Promise<unknown> {
  let delay = FIRST_DELAY_MS;

  /** Waits before the next attempt. Throws `error` if another attempt would get the same. */
  async function backOff(error: unknown): Promise<void> {
    signal?.throwIfAborted();
    if (error instanceof HttpError ? error.status < 500 : error instanceof SyntaxError) throw error;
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
      return isEvents(result) ? resume(result) : result;
    } catch (error) {
      await backOff(error);
    }
  }
}
