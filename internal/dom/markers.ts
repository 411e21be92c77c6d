// The nodes that hold the ends of a range.
//
// A marker is an empty CDATA section. Like a comment, it is left alone by `normalize()` and by translators. Like an empty
// text node, it does not show in `innerHTML`. Only an XML document can make one, but any document can adopt it.

declare const process: { env: { NODE_ENV?: string } };

const CDATA_SECTION = 4;

/** Null where there are no CDATA sections. */
let model: Node | null | undefined;

function createModel(): Node | null {
  try {
    return document.adoptNode(new Document().createCDATASection("")).cloneNode();
  } catch {
    // happy-dom cannot make one, and jsdom cannot clone one. An empty text node is next best.
    return null;
  }
}

export const isMarker = (value: unknown): boolean => (value as Node | null)?.nodeType === CDATA_SECTION;

export function createMarker(): Node {
  if (model === undefined) model = createModel();
  if (model) return model.cloneNode();
  const marker = document.createTextNode("");
  try {
    if (process.env.NODE_ENV !== "production") imitateSection(marker);
  } catch {}
  return marker;
}

/** happy-dom has no CDATA sections. It keeps a node's type under a symbol, so a text node can pass for one in tests. */
function imitateSection(marker: Text): void {
  const key = Object.getOwnPropertySymbols(marker).find(({ description }) => description === "nodeType");
  if (key) Reflect.set(marker, key, CDATA_SECTION);
}
