// Splits the shell's HTML once into the parts that a rendered page keeps, replaces or adds to.

/** The members of an element that `headKeyOf` reads. Both HTMLRewriter's elements and the server's DOM have them. */
interface HeadElement {
  getAttribute(name: string): string | null;
}

interface RewriterElement extends HeadElement {
  tagName: string;
  canHaveContent: boolean;
  before(html: string, options: object): unknown;
  after(html: string, options: object): unknown;
  prepend(html: string, options: object): unknown;
  append(html: string, options: object): unknown;
  setAttribute(name: string, value: string): unknown;
  onEndTag(handler: (tag: { before(html: string, options: object): unknown }) => void): void;
}

declare const HTMLRewriter: new () => {
  on(selector: string, handlers: { element(element: RewriterElement): void }): { transform(html: string): string };
};

/** A run of the shell's HTML. */
interface Part {
  /**
   * `"fixed"` is always sent. `"head"` is empty, and marks the end of the head. `"target"` is the content of the target
   * element, and `"flag"` is the empty place for an attribute in its start tag. Any other role is the `headKeyOf` a tag.
   */
  role: string;
  html: string;
}

export type Template = Part[];

/** What a request adds to the template. `headKeys` has the `headKeyOf` each tag in `head`. */
export interface PageParts {
  head: string;
  headKeys: Set<string | undefined>;
  body: string | undefined;
}

const HEAD_TAGS = /^(html|head|title|base|link|meta|script|style|noscript|template)$/;
const AS_HTML = { html: true };

/** Returns a key that two tags share if one replaces the other. Tags that never replace another have no key. */
export function headKeyOf(tag: string, element: HeadElement): string | undefined {
  if (tag === "title") return "<title>";
  if (tag === "link") return /(^|\s)canonical(\s|$)/i.test(element.getAttribute("rel") ?? "") ? "<link>" : undefined;
  // Open Graph tags are written with either attribute, and readers of those tags accept both.
  const name = tag === "meta" && (element.getAttribute("name") ?? element.getAttribute("property"));
  return name ? `<meta> ${name.toLowerCase()}` : undefined;
}

/** Parses the shell's HTML. `target` is the id of the element that receives the body. */
export function parseTemplate(html: string, target: string): Template {
  // Each part is preceded by a marker: `separator`, the index of the part's role, and `separator` again.
  const separator = `x${crypto.randomUUID()}`;
  const roles: string[] = [];
  const marker = (role: string) => `${separator}${roles.push(role) - 1}${separator}`;
  const endHead = (at: Pick<RewriterElement, "before">) => {
    if (!roles.includes("head")) at.before(marker("head") + marker("fixed"), AS_HTML);
  };
  /** How many `<template>` elements are open. What they contain is not part of the page. */
  let openTemplates = 0;
  const element = (tag: RewriterElement) => {
    if (tag.tagName === "template") {
      openTemplates++;
      tag.onEndTag(() => void openTemplates--);
    }
    if (openTemplates) return;
    // HTML lets a page leave out `</head>`. The head then ends at the first element that cannot be in it.
    if (tag.tagName === "head") tag.onEndTag(endHead);
    else if (!HEAD_TAGS.test(tag.tagName)) endHead(tag);
    const key = !roles.includes("head") && headKeyOf(tag.tagName, tag);
    if (key) {
      tag.before(marker(key), AS_HTML);
      tag.after(marker("fixed"), AS_HTML);
    } else if (tag.getAttribute("id") === target && tag.canHaveContent && !roles.includes("target")) {
      tag.setAttribute(`${separator}-flag`, "");
      tag.prepend(marker("target"), AS_HTML);
      tag.append(marker("fixed"), AS_HTML);
    }
  };
  let marked = new HTMLRewriter().on("*", { element }).transform(html);
  marked = marked.replace(` ${separator}-flag=""`, () => marker("flag") + marker("fixed"));
  if (!marked.includes(`${separator}${roles.indexOf("head")}${separator}`)) marked += marker("head");
  const pieces = (marker("fixed") + marked).split(separator).slice(1);
  return pieces.flatMap((piece, index) => (index % 2 ? [] : { role: roles[+piece]!, html: pieces[index + 1]! }));
}

/** Returns the HTML of a page. The attribute on the target tells the router to keep the body until a view is ready. */
export function fillTemplate(template: Template, { head, headKeys, body }: PageParts): string {
  let page = "";
  for (const { role, html } of template) {
    if (role === "head") page += head;
    else if (role === "flag") page += body === undefined ? "" : " data-server-rendered";
    else if (role === "target") page += body ?? html;
    else if (!headKeys.has(role)) page += html;
  }
  return page;
}
