// The `render` option of `serveShell`: fills the shell with a head and a body for one request.

import { expectOptions, expectRange } from "../../base/errors.js";
import type { Child } from "../../dom/types/jsx.js";
import { acceptedEncodings, compressQuickly } from "../../http/encodings.js";
import { addVary } from "../../http/vary.js";
import { host } from "../../project/host.js";
import { ServerElement } from "../dom/elements.js";
import type { ServerParent } from "../dom/nodes.js";
import { formatEtag, isCached } from "../files.js";
import { renderAndInspect, renderToString } from "../render.js";
import { fillTemplate, headKeyOf, type PageParts, type Template } from "./template.js";

/** What the `render` option of `serveShell` adds to the shell. */
export interface RenderedPage {
  /** Tags for the head. A `title`, a `meta` of the same name or property, and a canonical link replace the shell's. */
  head?: (() => Child) | undefined;
  /** The content of the target element, until the router's first view is ready. */
  body?: (() => Child) | undefined;
  /** The default is 200. */
  status?: number | undefined;
  /** These replace the default headers of the same name, such as `Cache-Control`. */
  headers?: HeadersInit | undefined;
}

const PAGE_MEMBERS = ["head", "body", "status", "headers"];
const encoder = /* @__PURE__ */ new TextEncoder();

function renderParts({ head, body }: RenderedPage): PageParts {
  const headKeys: PageParts["headKeys"] = new Set();
  const collectKeys = (root: ServerParent) => {
    for (let node = root.head; node; node = node.nextSibling)
      if (node instanceof ServerElement) headKeys.add(headKeyOf(node.localName, node));
  };
  return {
    head: head ? renderAndInspect(head, collectKeys) : "",
    headKeys,
    body: body ? renderToString(body) : undefined,
  };
}

/** Returns the response for `page`. `target` is the id of the element that receives the body. */
export function respondWithPage(request: Request, page: RenderedPage, template: Template, target: string): Response {
  expectOptions("serveShell", page, PAGE_MEMBERS);
  const { status = 200 } = page;
  expectRange("serveShell", "status", status, 200, 599);
  if (page.body && !template.some(({ role }) => role === "target"))
    throw new Error(
      `serveShell(): the page has no element with the id "${target}"; add one, or name another as target`,
    );
  const bytes = encoder.encode(fillTemplate(template, renderParts(page)));
  const accepted = acceptedEncodings(request.headers.get("accept-encoding") ?? "");
  // At the speed that a request can wait for, Brotli is barely smaller than gzip, and several times slower.
  const encoding = accepted.includes("gzip") ? "gzip" : accepted[0];
  const etag = formatEtag(host.Bun.hash(bytes), encoding);
  const headers = new Headers(page.headers);
  if (!headers.has("content-type")) headers.set("content-type", "text/html;charset=utf-8");
  if (!headers.has("cache-control")) headers.set("cache-control", "private, no-cache");
  headers.set("x-content-type-options", "nosniff");
  addVary(headers, "Accept-Encoding");
  headers.set("etag", etag);
  if (status === 200 && isCached(request, etag)) return new Response(null, { status: 304, headers });
  if (encoding) headers.set("content-encoding", encoding);
  return new Response(encoding ? compressQuickly(bytes, encoding) : bytes, { status, headers });
}
