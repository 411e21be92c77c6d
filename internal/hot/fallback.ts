// Reloading the page, where an update in place will not do.

const REASON_KEY = "signalbox:hot";

/** Storage may be blocked, which costs only the explanation. */
function inStorage<T>(use: (storage: Storage) => T): T | undefined {
  try {
    return use(sessionStorage);
  } catch {
    return undefined;
  }
}

export function reloadPage(reason: string): void {
  inStorage((storage) => storage.setItem(REASON_KEY, reason));
  location.reload();
}

export function explainReload(): void {
  const reason = inStorage((storage) => storage.getItem(REASON_KEY));
  inStorage((storage) => storage.removeItem(REASON_KEY));
  if (reason) console.info(`signalbox/hot: reloaded the page, because ${reason}`);
}

/** Whether Bun lacks something that updates in place rely on. No module accepts an update then, so Bun reloads. */
export let isOff = false;

/** Runs a step that relies on how Bun's development server works inside, which any release of Bun may change. */
export function relyOnBun(step: () => void): void {
  if (isOff) return;
  try {
    step();
  } catch (error) {
    isOff = true;
    console.warn(`signalbox/hot: edits will reload the page, because this Bun is not as the plugin expects (${error})`);
  }
}
