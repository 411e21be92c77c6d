// The `reloadOnDeploy` option. A deploy removes the chunks that an open tab would import. When an import fails, the
// target loads as a full page, which brings the new chunks.

import { listenTo } from "../history/driver.js";
import type { Navigation, Router, RouterState } from "../state.js";
import { writeUrl } from "./entries.js";

/** The key in `sessionStorage` that tells the next document which URL it was loaded for. */
const STORAGE_KEY = "signalbox:reload";
/** How long to wait for the server's answer, and then for the browser to leave, in milliseconds. */
const PATIENCE = 10_000;
/**
 * A failed download of a module is a plain TypeError, so only its message tells it from a mistake in the code. These
 * are the words of Chromium and Firefox, of WebKit (two), and of the chunk loaders of Vite and webpack.
 */
const FAILED_IMPORT =
  /dynamically imported module|importing a module|JavaScript MIME type|unable to preload|loading.* chunk/i;

/** Learns whether a failed import loaded this document. Returns a function to call when the router is disposed. */
export function watchReloads(state: RouterState): () => void {
  try {
    state.reloadedFor ??= sessionStorage.getItem(STORAGE_KEY);
    sessionStorage.removeItem(STORAGE_KEY);
  } catch {}
  const noteUserAction = ({ isTrusted }: Event) => {
    state.hasUserActed ||= isTrusted;
  };
  return listenTo(globalThis, { pointerdown: noteUserAction, keydown: noteUserAction }, /* capture */ true);
}

/** Loads the navigation's target as a full page if `error` is a failed import. Returns if the error is to be shown. */
export function* reloadAfterDeploy(
  state: RouterState,
  navigation: Navigation,
  { options }: Router,
  error: unknown,
): Generator<unknown, void> {
  const { reloadedFor, hasUserActed } = state;
  const history = state.history.value;
  const { url } = navigation;
  const isFailedImport =
    error instanceof Error && FAILED_IMPORT.test(`${error.message} ${(error.cause as Error)?.message}`);
  if (options.reloadOnDeploy === false || !isFailedImport || !history.reload) return;
  // After one reload, another needs both a different target and an action by the user. So reloads cannot loop.
  if (reloadedFor && (reloadedFor === url || !hasUserActed)) return;
  try {
    let status = 0;
    const init = {
      cache: "no-store",
      headers: { accept: "text/html" },
      signal: AbortSignal.timeout(PATIENCE),
    } as const;
    yield fetch(history.href(url), init).then((response) => (status = response.status));
    if (status >= 500) return;
    sessionStorage.setItem(STORAGE_KEY, url);
  } catch {
    // The server is not answering, or there is no storage with which to prevent a loop.
    return;
  }
  writeUrl(state, navigation);
  // A request has asked the `beforeLeave` callbacks already.
  state.mayUnload = navigation.cause === "request";
  history.reload();
  // The page stays if the user cancels a `beforeunload` prompt.
  yield new Promise((resolve) => setTimeout(resolve, PATIENCE));
}
