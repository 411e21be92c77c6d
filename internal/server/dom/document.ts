// The minimal `document` in which JSX creates nodes during `renderToString`. It has no state, and is never a global.

import { cachedByName } from "../../base/cached.js";
import type { serverDocument } from "../../dom/document.js";
import { createElement, type ServerElement } from "./elements.js";
import { ServerParent, ServerText } from "./nodes.js";
import { describeTag, HTML } from "./tags.js";

const htmlTag = cachedByName((name) => describeTag(name, HTML));
const foreignTags = cachedByName((namespace) => cachedByName((name) => describeTag(name, namespace)));

const document = {
  URL: "",
  baseURI: "",
  createElement: (name: string): ServerElement => createElement(htmlTag(name)),
  createElementNS: (namespace: string, name: string): ServerElement => createElement(foreignTags(namespace)(name)),
  createTextNode: (text: string) => new ServerText(text),
  createDocumentFragment: () => new ServerParent(),
  /** Throws on behalf of a function that needs a real page. `caller` is that function's name. */
  throwBrowserOnly(caller: string): never {
    throw new Error(
      `${caller}(): it needs a page, so it cannot run inside renderToString(); give the JSX itself, where it should show`,
    );
  },
};

export const SERVER_DOCUMENT = document as unknown as typeof serverDocument;
