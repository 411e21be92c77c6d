import { expect, test } from "bun:test";
import htm from "htm/mini";
import { createElement, signal, tags } from "signalbox";

test("tags take optional props and any children", async () => {
  const { div, p, svg, circle } = await tags;
  const name = signal("a");
  const view = div({ class: name }, p(name, "!"), p(), svg(circle({ r: 1 })));
  name.set("b");
  expect(view.outerHTML).toBe('<div class="b"><p>b!</p><p></p><svg><circle r="1"></circle></svg></div>');
});

test("htm works on createElement", () => {
  const html = htm.bind(createElement);
  const count = signal(0);
  const Bold = ({ children }) => html`<b>${children}</b>`;
  const view = html`<button onclick=${() => count.set(1)}><${Bold}>${count}<//></button>`;
  view.click();
  expect(view.innerHTML).toBe("<b>1</b>");
});
