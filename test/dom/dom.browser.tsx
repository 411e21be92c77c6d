import { assert } from "chai";
import { createElement, list, onCleanup, signal, when } from "signalbox";
import { equal, show, warnings } from "../support/kit.js";

const same = (item) => item;
const namespaces = (root) =>
  [...root.querySelectorAll("*")].map((node) => `${node.localName}:${node.namespaceURI.split("/").pop()}`).join(" ");

async function keepsStateWhenRowsMove(render = (ids, row) => list(ids, same, row)) {
  const ids = signal([1, 2, 3, 4]);
  const row = (id$) => (
    <>
      <input id={`input${id$.get()}`} value="hello" />
      <p id={`text${id$.get()}`} style={{ height: "20px", overflow: "auto" }}>
        some text
        <br />a<br />b<br />c
      </p>
    </>
  );
  show(render(ids, row));
  const [input, text] = ["input1", "text1"].map((id) => document.getElementById(id));
  const orders = [
    [2, 3, 4, 1],
    [1, 2, 3, 4],
    [4, 3, 2, 1],
    [1, 4, 3, 2],
  ];
  input.focus();
  input.setSelectionRange(1, 3);
  text.scrollTop = 15;
  for (const order of orders) {
    ids.set(order);
    equal([document.activeElement.id, input.selectionStart, input.selectionEnd, text.scrollTop], ["input1", 1, 3, 15]);
  }
  await user("type", "!");
  equal(input.value, "h!lo");
  input.blur();
  getSelection().setBaseAndExtent(text, 0, text.firstChild, 4);
  for (const order of orders) {
    ids.set(order);
    equal(getSelection().getRangeAt(0).toString(), "some");
  }
}

export const cases = {
  "a live style that starts as nothing keeps the declarations of other code"() {
    for (const [nothing, next] of [
      [undefined, "color: red"],
      [undefined, { color: "red" }],
      [null, "color: red"],
      ["", "color: red"],
    ]) {
      const style = signal(nothing);
      const element = show(<p style={style} />).firstChild;
      element.style.top = "1px";
      style.set(next);
      equal([element.style.top, element.style.color], ["1px", "red"]);
      style.set(nothing);
      equal(element.style.cssText, "top: 1px;");
    }
  },

  "a moved row keeps focus, selection and scroll": keepsStateWhenRowsMove,

  "a moved row keeps focus, selection and scroll without moveBefore"() {
    delete Element.prototype.moveBefore;
    return keepsStateWhenRowsMove();
  },

  "where the browser keeps scroll positions through a move, they are not read"() {
    const ids = signal([1, 2, 3]);
    show(
      list(ids, same, () => (
        <p>
          <b />
        </p>
      )),
    );
    const box = show(
      <div style="overflow: auto; height: 9px">
        <p style="height: 99px" />
      </div>,
    ).firstChild;
    box.scrollTop = 5;
    if (box.moveBefore) document.body.moveBefore(box, null);
    const isKept = !!box.moveBefore && box.scrollTop === 5;
    let reads = 0;
    for (const element of document.querySelectorAll("b"))
      Object.defineProperty(element, "scrollTop", { get: () => ++reads && 0 });
    ids.set([3, 2, 1]);
    equal(reads, isKept ? 0 : 2);
  },

  "nodes that a function child reorders keep their focus, selection and scroll": () =>
    keepsStateWhenRowsMove((ids, row) => {
      const nodes = ids.peek().map((id) => <div>{row(signal(id))}</div>);
      return () => ids.get().map((id) => nodes[id - 1]);
    }),

  async "removing or moving a focused input runs none of its blur or change handlers"() {
    delete Element.prototype.moveBefore;
    const heard = [];
    const hear = ({ type }) => heard.push(type);
    const editor = () => <input onblur={hear} onfocusout={hear} onchange={hear} />;
    const [open, ids] = [signal(true), signal([1, 2, 3])];
    const view = show([when(open, editor), <div>{list(ids, same, editor)}</div>]);
    for (const change of [() => open.set(false), () => ids.set([2, 3, 1]), () => ids.set([2, 3]), () => ids.set([])]) {
      if (!view.contains(document.activeElement)) view.querySelector("input").focus();
      await user("type", "a");
      change();
    }
    equal(heard, []);
    open.set(true);
    view.querySelector("input").focus();
    document.activeElement.blur();
    equal(heard, ["blur", "focusout"]);
  },

  "untouched siblings are never detached"() {
    const [a, b, c] = ["a", "b", "c"].map((id) => <i id={id} />);
    const [ids, nodes] = [signal([1, 2, 3]), signal([a, b, c])];
    const view = show([<hr id="fixed" />, list(ids, same, (id$) => <p id={id$} />), nodes]);
    const observer = new MutationObserver(() => {});
    observer.observe(view, { childList: true });
    ids.set([0, 1, 3, 4]);
    nodes.set([a, c]);
    ids.set([]);
    equal(
      observer
        .takeRecords()
        .flatMap(({ removedNodes }) => [...removedNodes].map(({ id }) => id))
        .sort(),
      ["0", "1", "2", "3", "4", "b"],
    );
  },

  "200,000 rows can be made, reversed, hidden and cleared"() {
    const all = [...Array(200_000).keys()];
    const [ids, open] = [signal(all), signal(true)];
    const rows = list(ids, same, (id$) => <i>{id$}</i>);
    const view = <div>{when(open, () => rows)}</div>;
    ids.set(all.toReversed());
    open.set(false);
    open.set(true);
    equal([view.childElementCount, view.firstElementChild.textContent], [200_000, "199999"]);
    ids.set([]);
    equal(
      [
        view.childElementCount,
        (
          <p>
            {all.map(() => (
              <br />
            ))}
          </p>
        ).childNodes.length,
      ],
      [0, 200_000],
    );
  },

  "SVG and MathML are right wherever and whenever they are made"() {
    const [later, ids] = [signal(false), signal([1])];
    const Anchor = ({ children }) => (
      <a href="#x">
        <title>t</title>
        {children}
      </a>
    );
    const view = show([
      <svg viewBox="0 0 9 9">
        <Anchor />
        {when(later, () => [<circle r={4} />, <Anchor />, <title />])}
        {list(ids, same, () => (
          <a />
        ))}
        <foreignObject>
          <Anchor>
            <svg />
          </Anchor>
        </foreignObject>
      </svg>,
      <math>
        <mfrac>
          <mi>x</mi>
          {() => later.get() && <mn>2</mn>}
        </mfrac>
      </math>,
      <menu>
        <mark />
      </menu>,
    ]);
    later.set(true);
    ids.set([2, 1]);
    ids.set([1, 2, 3]);
    equal(
      namespaces(view),
      "svg:svg a:svg title:svg circle:svg a:svg title:svg title:svg a:svg a:svg a:svg foreignObject:svg a:xhtml title:xhtml svg:svg " +
        "math:MathML mfrac:MathML mi:MathML mn:MathML menu:xhtml mark:xhtml",
    );
    equal([view.firstChild.viewBox.baseVal.width, view.querySelector("circle").getBBox().width], [9, 8]);
  },

  "a rebuilt <a> keeps its props, listeners and live children, and ref runs again only then"() {
    const [name, log] = [signal("a"), []];
    const ref = (node) => log.push(node.constructor.name) && onCleanup(() => log.push("ended"));
    const svg = show(
      <svg>
        <a ref={ref}>
          <g />
        </a>
        <a ref={ref} class={name} xlink:href="#x" onclick={() => log.push("click")}>
          {name}
        </a>
      </svg>,
    ).firstChild;
    name.set("b");
    svg.lastChild.dispatchEvent(new Event("click"));
    equal([svg.lastChild.classList[0], svg.lastChild.textContent, svg.lastChild.href.baseVal], ["b", "b", "#x"]);
    equal(log, ["SVGAElement", "HTMLAnchorElement", "ended", "SVGAElement", "click"]);
  },

  "style takes strings and objects, adds no unit, and drops keys that go away"() {
    const [style, gap] = [signal("color: red; top: 1px"), signal("1px")];
    const view = show(<p style={style} />).firstChild;
    equal(view.style.color, "red");
    style.set({ margin: "1px", marginTop: "2px", "z-index": 3, "--myGap": gap, width: 5, color: "blue !important" });
    equal(
      [view.style.top, view.style.zIndex, view.style.width, view.style.getPropertyPriority("color")],
      ["", "3", "", "important"],
    );
    gap.set("2px");
    equal(view.style.getPropertyValue("--myGap"), "2px");
    style.set({ marginTop: "2px", color: null });
    equal(view.style.cssText, "margin-top: 2px;");
    style.set(null);
    equal(view.style.length, 0);
  },

  "no string becomes a handler, markup or a script URL"() {
    const lines = warnings();
    const code = "window.ran = true";
    const spread = {
      onclick: code,
      ONCLICK: code,
      "on:click": code,
      "attr:onclick": code,
      "attr:ONCLICK": signal([code]),
      "prop:onclick": code,
      "prop:outerHTML": "<b>",
    };
    const button = show(<button {...spread} />).firstChild;
    button.click();
    equal([button.outerHTML, window.ran, lines.length], ["<button></button>", undefined, 6]);

    const places = [
      ["a", "href"],
      ["a", "HREF"],
      ["a", "attr:href"],
      ["a", "prop:href"],
      ["iframe", "src"],
      ["form", "action"],
      ["button", "formAction"],
      ["use", "xlink:href"],
      ["set", "to"],
      ["animate", "values"],
      ["x-link", "href"],
    ];
    for (const bad of ["javascript:x", " \x01JaVa\tScri\npt:x", new URL("javascript:x"), ["javascript:x"]]) {
      for (const [tag, name] of places) {
        const url = signal("#safe");
        const nodes = [createElement(tag, { [name]: url }), createElement(tag, { [name]: bad })];
        url.set(bad);
        for (const node of nodes) assert.notMatch(`${node.outerHTML} ${node.href}`, /pt:x|safe/, `${tag} ${name}`);
      }
    }
    equal((<animate values="#a; javascript:x" />).getAttribute("values"), null);
    equal((<a href="/javascript:x" title="javascript: a guide" />).attributes.length, 2);
  },

  "innerHTML and srcdoc take trusted markup"() {
    const policy = trustedTypes.createPolicy("test", { createHTML: same });
    const markup = signal(policy.createHTML("<b>a</b>"));
    const view = <p innerHTML={markup} />;
    equal([view.firstChild.localName, (<iframe srcdoc={markup} />).srcdoc], ["b", "<b>a</b>"]);
    markup.set(null);
    equal(view.childNodes.length, 0);
  },

  "a form works whatever its controls are named"() {
    const ids = signal([1, 2]);
    const names = ["remove", "append", "children", "id", "action", "matches"];
    const [color, more] = [signal("red"), signal(false)];
    const view = show(
      list(ids, same, () => (
        <form style={{ color }}>
          {names.map((name) => (
            <input name={name} />
          ))}
          {when(more, () => (
            <hr />
          ))}
        </form>
      )),
    );
    color.set("blue");
    more.set(true);
    ids.set([2]);
    equal([view.childElementCount, getComputedStyle(view.firstElementChild).color], [1, "rgb(0, 0, 255)"]);
  },

  async "a link that plain DOM calls put in an SVG is an SVG link by the next microtask"() {
    const svg = show(<svg aria-hidden="true" />).firstChild;
    svg.append(<a href="#one">one</a>, <a href="#two">two</a>);
    await Promise.resolve();
    equal(
      [...svg.children].map((link) => link.href.baseVal),
      ["#one", "#two"],
    );
  },
};
