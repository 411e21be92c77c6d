// Falls back to a full page reload when a hot update cannot be applied.

const REASON_KEY = "signalbox:hot";

/** Ignores errors, because storage may be blocked. Only the message that explains the reload is lost. */
function withSessionStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

/** Reloads the page, and stores `reason` for `logReloadReason` to print afterwards. */
export function reloadPage(reason: string): void {
  withSessionStorage((storage) => storage.setItem(REASON_KEY, reason));
  location.reload();
}

/** Prints the reason that `reloadPage` stored before this page load, if there is one. */
export function logReloadReason(): void {
  const reason = withSessionStorage((storage) => storage.getItem(REASON_KEY));
  withSessionStorage((storage) => storage.removeItem(REASON_KEY));
  if (reason) console.info(`signalbox/hot: reloaded the page, because ${reason}`);
}

/** True if Bun lacks something that hot updates rely on. No module accepts an update then, so Bun reloads the page. */
export let isDisabled = false;

/**
 * Runs a step that relies on the internals of Bun's development server, which any release of Bun may change. If the
 * step throws, this prints a warning and disables hot updates.
 */
export function tryBunInternals(step: () => void): void {
  if (isDisabled) return;
  try {
    step();
  } catch (error) {
    isDisabled = true;
    console.warn(`signalbox/hot: edits will reload the page, because this version of Bun is not supported (${error})`);
  }
}
