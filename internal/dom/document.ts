// The seam between JSX and the document that it makes nodes in: the page's, or the one that `renderToString` brings.

/** Set while `renderToString` runs. */
export let serverDocument: (Document & { refuse(caller: string): never }) | undefined;

export function setServerDocument(given: typeof serverDocument): void {
  serverDocument = given;
}

export function getDocument(): Document {
  const found = serverDocument ?? globalThis.document;
  if (!found) throw new Error("jsx(): no DOM; use renderToString()");
  return found;
}

/** A test on jsdom may have made only `document` a global, so the class is taken from the document's window. */
export const createObserver = (callback: MutationCallback): MutationObserver =>
  new document.defaultView!.MutationObserver(callback);
