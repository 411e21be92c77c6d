// Counts the app's writes to its server. A write may change any response, as a sign-in does, so code that keeps a
// response compares this count with the count from when it made the request.

/** Increases when a write starts, and again when it ends. */
export let writeCount = 0;

/** Runs `send`, which makes a request with `method`. A request that fails counts too, since it may have been applied. */
export async function countingWrites<T>(method: string, send: () => T | PromiseLike<T>): Promise<T> {
  const step = /^(GET|HEAD|OPTIONS)$/i.test(method) ? 0 : 1;
  writeCount += step;
  try {
    return await send();
  } finally {
    writeCount += step;
  }
}
