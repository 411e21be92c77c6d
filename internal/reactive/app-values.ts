// The values that `provide(key, value)` gives to the whole app.

export let appWideValues = new Map<symbol, unknown>();

/** Calls `fn`, and then forgets the app-wide values that it provided. A server's render must leave none for the next. */
export function withOwnAppValues<T>(fn: () => T): T {
  const outer = appWideValues;
  appWideValues = new Map(outer);
  try {
    return fn();
  } finally {
    appWideValues = outer;
  }
}
