// The `reloadOnDeploy` option. A deploy removes the chunks that an open tab would import. When an import fails, the
// target loads as a full page, which brings the new chunks.

import type { Navigation, RouterState } from "../state.js";
import { writeUrl } from "./entries.js";

/** The key in `sessionStorage` that tells the next document which URL it was loaded for. */
const STORAGE_KEY = "signalbox:reload";
/** How long to wait for the server's answer, and then for the browser to leave, in milliseconds. */
const PATIENCE = 10_000;

/** The URL that this document was loaded for, if a failed import caused the load. */
let reloadedFor: string | null | undefined;
let hasUserActed = false;

/** Learns whether a failed import loaded this document. Call it when a router is mounted. */
export function watchReloads(): void {
  try {
    reloadedFor ??= sessionStorage.getItem(STORAGE_KEY);
    sessionStorage.removeItem(STORAGE_KEY);
  } catch {}
  for (const type of ["pointerdown", "keydown"]) addEventListener(type, noteUserAction, true);
}

function noteUserAction({ isTrusted }: Event): void {
  hasUserActed ||= isTrusted;
}

/** Loads the navigation's target as a full page. Returns if the import's error should be shown instead. */
export function* reloadAfterDeploy(state: RouterState, navigation: Navigation): Generator<unknown, void> {
  const history = state.history.value;
  const { url } = navigation;
  // After one reload, another needs both a different target and an action by the user. So reloads cannot loop.
  if (!history.reload || (reloadedFor && (reloadedFor === url || !hasUserActed))) return;
  try {
    let status = 0;
    const options = {
      cache: "no-store",
      headers: { accept: "text/html" },
      signal: AbortSignal.timeout(PATIENCE),
    } as const;
    yield fetch(history.href(url), options).then((response) => (status = response.status));
    if (status >= 500) return;
    sessionStorage.setItem(STORAGE_KEY, url);
  } catch {
    // The server is not answering, or there is no storage with which to prevent a loop.
    return;
  }
  writeUrl(state, navigation);
  history.reload();
  // The page stays if the user cancels a `beforeunload` prompt.
  yield new Promise((resolve) => setTimeout(resolve, PATIENCE));
}
