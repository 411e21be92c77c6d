// Selects the document in which JSX creates nodes: the page's document, or the server document of `renderToString`.

/** The server's document, set while `renderToString` runs. `throwBrowserOnly` throws for a browser-only function. */
export let serverDocument: (Document & { throwBrowserOnly(caller: string): never }) | undefined;

export function setServerDocument(value: typeof serverDocument): void {
  serverDocument = value;
}

/** Returns the document in which to create nodes. Throws if there is no DOM. */
export function getDocument(): Document {
  const found = serverDocument ?? globalThis.document;
  if (!found) throw new Error("jsx(): no DOM; use renderToString()");
  return found;
}

/**
 * Creates a MutationObserver. The class comes from the document's window, because a test on jsdom may have made only
 * `document` a global.
 */
export const createObserver = (callback: MutationCallback): MutationObserver =>
  new document.defaultView!.MutationObserver(callback);
