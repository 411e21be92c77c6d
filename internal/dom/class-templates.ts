// Elements that start with a constant class. A clone shares its model's parsed class list, which is faster than setting it.

import { getDocument } from "./document.js";

/** For each tag. An app that makes class names up as it goes must not fill memory with them. */
const MAX_MODELS = 200;

/** Gives a function that makes a `tag` with the class of `props`, if that comes first and is text, and else nothing. */
export function createCloner(tag: string): (props: Record<string, unknown>) => HTMLElement | undefined {
  const models = new Map<string, HTMLElement>();
  let home: Document | undefined;
  return (props) => {
    const text = props["class"];
    if (typeof text !== "string" || !text || firstKey(props) !== "class" || "is" in props) return undefined;
    // Tests may swap the document, and so does `renderToString`.
    const document = getDocument();
    if (home !== document) models.clear();
    home = document;
    let model = models.get(text);
    if (!model) {
      model = document.createElement(tag);
      model.className = text;
      if (models.size === MAX_MODELS) return model;
      models.set(text, model);
    }
    return model.cloneNode() as HTMLElement;
  };
}

/** Attributes show in the order in which they were set. */
function firstKey(props: object): string | undefined {
  for (const key in props) return key;
  return undefined;
}
