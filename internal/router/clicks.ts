// Which clicks the router may take: those that, on a page with no script, would open a link in this very window.

export function clickedLink(event: MouseEvent): Element | undefined {
  const path = event.composedPath() as HTMLElement[];
  const at = path.findIndex((node) => node.localName === "a" || node.localName === "area");
  const link = path[at];
  const modified = event.button || event.metaKey || event.ctrlKey || event.shiftKey || event.altKey;
  if (!link || modified || event.defaultPrevented || link.hasAttribute("download")) return undefined;
  // An SVG link takes after the HTML around it.
  const isEdited = path.slice(at).find((node) => "isContentEditable" in node)?.isContentEditable;
  const target =
    link.getAttribute("target") || link.ownerDocument.querySelector("base[target]")?.getAttribute("target");
  return isEdited || (target && target.toLowerCase() !== "_self") ? undefined : link;
}
