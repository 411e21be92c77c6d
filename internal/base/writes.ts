// Counts the app's writes to its server. A write may change any response, as a sign-in does, so code that keeps a
// response compares this count with the count from when it made the request.

/** Increases when a write starts, and again when it ends. */
export let writeCount = 0;
/**
 * Increases with `writeCount`, and also for whatever may have written by other means: an `action`, a form's `submit`,
 * `optimistic` and `reload()`. Data that was fetched ahead of need is used only while this stays the same.
 */
export let changeCount = 0;

export const noteChange = (): void => void changeCount++;

export function noteWrite(): void {
  writeCount++;
  noteChange();
}

/** Runs `send`, which makes a request with `method`. A request that fails counts too, since it may have been applied. */
export async function countingWrites<T>(method: string, send: () => T | PromiseLike<T>): Promise<T> {
  const count = () => /^(GET|HEAD|OPTIONS)$/i.test(method) || noteWrite();
  count();
  try {
    return await send();
  } finally {
    count();
  }
}
