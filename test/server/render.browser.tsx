// What `renderToString` writes, as a real parser reads it.

import fc from "fast-check";
import { createElement, list, mount, signal, when } from "signalbox";
import { renderToString } from "signalbox/server";
import { equal, warnings } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'";

const PIECES = [
  "a",
  " ",
  "\n",
  "\r",
  "\t",
  "<",
  ">",
  "&",
  '"',
  "'",
  "&amp;",
  "&lt",
  "é😀",
  "\u2028",
  "\u00a0",
  "\\",
  "=",
  "<b>",
  "<!--",
  "-->",
  "]]>",
  "<![CDATA[",
  "<i id=pwned>",
];
const CLOSERS = ["script", "SCRIPT ", "style", "textarea", "title", "noscript", "svg", "select", "template"].flatMap(
  (tag) => [`</${tag}>`, `<${tag}>`],
);
const text = fc.array(fc.constantFrom(...PIECES, ...CLOSERS), { maxLength: 4 }).map((pieces) => pieces.join(""));

/** A tree is a function that makes it, since it is made twice. */
const live = (values) =>
  fc.tuple(values, fc.nat(2)).map(
    ([value, way]) =>
      () =>
        [value, signal(value), () => value][way],
  );
const record = (parts, requiredKeys = []) =>
  fc
    .record(parts, { requiredKeys })
    .map((makers) => () => Object.fromEntries(Object.entries(makers).map(([name, make]) => [name, make()])));
const just = (...values) => fc.constantFrom(...values.map((value) => () => value));

const styleValue = fc.constantFrom("1px", "calc(1px + 2px)", "2px !important", "1px; color: red", "3px}", null);
const common = {
  title: live(text),
  "data-x": live(fc.oneof(text, fc.boolean())),
  class: live(fc.oneof(fc.constantFrom("a", 'b "c'), fc.constant({ on: true, "<off": false }))),
  style: fc.oneof(record({ marginTop: live(styleValue), left: live(styleValue) }), just("top: 1px")),
};

const element = (tags, children, props = record(common)) =>
  fc.tuple(fc.constantFrom(...tags), props, children).map(
    ([tag, makeProps, makeChildren]) =>
      () =>
        createElement(tag, makeProps(), makeChildren()),
  );

/** Some of `child`, placed in one of the ways that children can be. */
const some = (child) =>
  fc.tuple(fc.array(child, { maxLength: 3 }), fc.nat(3)).map(([makers, way]) => {
    const all = () => makers.map((make) => make());
    return [all, () => when(true, all), () => list(makers, (make) => make()), () => <>{all()}</>][way];
  });

const leaf = live(text);
const none = just(undefined);
const option = element(["option"], some(leaf), record({ value: just("a", "b", "<c") }, ["value"]));
const line = live(text.map((value) => value.replace(/[\r\n]/g, "")));
const control = fc.oneof(
  element(["input"], none, record({ value: line, title: live(text) })),
  element(["input"], none, record({ type: just("checkbox"), checked: live(fc.boolean()) }, ["type"])),
  element(["textarea"], none, record({ value: live(text) })),
  element(["textarea"], some(leaf)),
  element(
    ["select"],
    fc.tuple(option, option).map((makers) => () => [<option value="z" />, ...makers.map((make) => make())]),
    record({ value: just("z") }),
  ),
  fc.nat(2).map((pick) => () => (
    <select bind:value={signal(pick)}>
      {[0, 1, 2].map((id) => (
        <option value={id} />
      ))}
    </select>
  )),
);

const { flow } = fc.letrec((tie) => {
  const oneof = (...options) => fc.oneof({ maxDepth: 3, depthIdentifier: "tree" }, ...options);
  return {
    phrase: oneof(leaf, element(["b", "span", "x-tag"], some(tie("phrase"))), element(["br", "img"], none), control),
    svg: oneof(
      element(["text", "title", "style", "desc"], some(leaf)),
      element(["g", "a"], some(tie("svg"))),
      element(["foreignObject"], some(element(["div"], some(tie("flow"))))),
    ),
    flow: oneof(
      tie("phrase"),
      element(["div", "section", "template"], some(tie("flow"))),
      element(["p", "pre", "h1"], some(tie("phrase"))),
      element(["title", "noscript"], some(leaf)),
      element(["table"], element(["tbody"], some(element(["tr"], some(element(["td"], some(tie("flow")))))))),
      element(["svg"], some(tie("svg"))),
      element(["math"], some(element(["mi", "mtext"], some(leaf)))),
    ),
  };
});

/** All that a user could tell apart. */
function describe(parent) {
  const parts = [];
  for (const node of (parent.content ?? parent).childNodes) {
    if (node.nodeType !== 3) parts.push(describeElement(node));
    else if (typeof parts.at(-1) === "string") parts[parts.length - 1] += node.data;
    else if (node.data) parts.push(node.data);
  }
  return parts;
}

function describeElement(node) {
  const isControl = /^(input|textarea|select|option)$/.test(node.localName);
  const isState = ({ name }) => name === "style" || (isControl && /^(value|checked|selected)$/.test(name));
  const attributes = [...node.attributes]
    .filter((attribute) => !isState(attribute))
    .map(({ name, value }) => `${name}=${value}`);
  const state = isControl && [node.value, node.checked, node.selected];
  return [
    node.namespaceURI,
    node.localName,
    attributes.sort(),
    node.style.cssText.match(/[^;\s][^;]*/g)?.sort(),
    state,
    node.localName === "textarea" || describe(node),
  ];
}

/** As with scripts off, so that `<noscript>` has children. */
const parse = (html) => new DOMParser().parseFromString(`<!doctype html><body>${html}`, "text/html").body;

function parseWithScripts(html) {
  const holder = document.createElement("div");
  holder.innerHTML = html;
  return holder;
}

export const cases = {
  "random trees with awkward text are parsed as they are mounted"() {
    warnings();
    const property = fc.property(some(flow), (make) => {
      const [target, html] = [document.createElement("div"), renderToString(make)];
      const end = mount(target, make);
      equal(describe(parse(html)), describe(target), html);
      equal(parseWithScripts(html).querySelector("#pwned"), null);
      end();
    });
    fc.assert(property, { seed: 20261221, numRuns: 500, includeErrorInReport: true });
  },

  "in any nesting at all, text never becomes markup"() {
    warnings();
    const tags =
      "div p svg math mi foreignObject desc title textarea style script noscript select option table template a g annotation-xml xmp".split(
        " ",
      );
    const property = fc.property(
      fc.array(fc.constantFrom(...tags), { minLength: 1, maxLength: 4 }),
      text,
      (path, before) => {
        const attack = `${before}${path
          .map((tag) => `</${tag}>`)
          .reverse()
          .join("")}<img id=pwned>`;
        let html = "";
        try {
          html = renderToString(() =>
            path.reduceRight(
              (child, tag) => createElement(tag, { title: attack }, child),
              [attack.slice(0, 3), attack.slice(3)],
            ),
          );
        } catch (error) {
          equal(error.message.includes("cannot end the <xmp>"), true, error.message);
        }
        const hasImage = (root) =>
          !!root.querySelector("img") ||
          [...root.querySelectorAll("template")].some(({ content }) => content && hasImage(content));
        equal([parse(html), parseWithScripts(html)].map(hasImage), [false, false], html);
      },
    );
    fc.assert(property, { seed: 20261221, numRuns: 3000 });
  },

  "JSON in a script, and a string in a style sheet, survive"() {
    const property = fc.property(text, fc.constantFrom("div", "noscript"), (value, Around) => {
      const rule = `a { content: "${CSS.escape(value).replaceAll("\\<", "<").replaceAll("\\/", "/")}" }`;
      const page = parse(
        renderToString(() => (
          <Around>
            <script type="application/ld+json">{JSON.stringify({ value })}</script>
            <style>{rule}</style>after
          </Around>
        )),
      );
      const [script, style] = page.firstChild.children;
      const sheets = [style.textContent, rule].map((css) => {
        const sheet = new CSSStyleSheet();
        sheet.replaceSync(css);
        return sheet.cssRules[0].cssText;
      });
      equal(
        [JSON.parse(script.textContent).value, sheets[0], page.firstChild.lastChild.data],
        [value, sheets[1], "after"],
      );
    });
    fc.assert(property, { seed: 20261221, numRuns: 500, includeErrorInReport: true });
  },
};
