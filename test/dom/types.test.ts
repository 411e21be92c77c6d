// The JSX types against the standards' own lists, and against the DOM types of each supported TypeScript.

import { beforeAll, expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { aria } from "aria-query";
import { htmlElementAttributes } from "html-element-attributes";
import { svgElementAttributes } from "svg-element-attributes";
import { attempt, root } from "../support/project.js";
import { isFull } from "../support/tiers.js";
import { COMPILERS, tool } from "../support/toolchains.js";

const MINUTES = 5 * 60_000;

/** Tags in the lists that HTML and SVG 2 have dropped, or that SVG only borrows from HTML. */
const DROPPED = {
  html: "applet basefont dir font frame frameset isindex param",
  svg:
    "altGlyph altGlyphDef altGlyphItem animateColor animation audio canvas color-profile cursor discard font font-face " +
    "font-face-format font-face-name font-face-src font-face-uri glyph glyphRef handler hkern iframe listener " +
    "missing-glyph prefetch solidColor tbreak textArea tref unknown video vkern",
};

/** Each tag's props, as `{ input: { disabled: "the values it takes" } }`, given one version's DOM types. */
function propsWith(dom) {
  const ts = require(tool("typescript"));
  const options = { strict: true, module: ts.ModuleKind.Preserve, lib: ["lib.es2022.d.ts", "lib.dom.d.ts"], types: [] };
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => readFileSync(file.endsWith("/lib.dom.d.ts") ? dom : file, "utf8");
  const file = `${root}/internal/dom/types/jsx.ts`;
  const program = ts.createProgram([file], options, host);
  const checker = program.getTypeChecker();
  const exported = (symbol, name) => checker.getExportsOfModule(symbol).find((found) => found.name === name);
  const jsx = exported(checker.getSymbolAtLocation(program.getSourceFile(file)), "JSX");
  const entries = (type) => type.getProperties().map((symbol) => [symbol.name, checker.getTypeOfSymbol(symbol)]);

  // Of the object types, a signal or a function only repeats the plain values, and a style object has names of its own.
  function describe(type) {
    const members = type.isUnion() ? type.types : [type];
    const texts = members.flatMap((member) => {
      if (member.getProperty("zIndex")) return member.getProperties().map(({ name }) => name);
      return member.flags & ts.TypeFlags.Object ? [] : checker.typeToString(member);
    });
    return texts.sort().join(" ");
  }

  const tags = entries(checker.getDeclaredTypeOfSymbol(exported(jsx, "IntrinsicElements")));
  return Object.fromEntries(
    tags.map(([tag, props]) => {
      // Events and styles are the same on every tag, and slow to work out.
      const wanted = props.getProperties().filter(({ name }) => tag === "div" || !/^(on|style$)/.test(name));
      const described = wanted.map((symbol) => {
        const type = checker.getTypeOfSymbol(symbol);
        return [symbol.name, symbol.name.startsWith("on") ? checker.typeToString(type) : describe(type)];
      });
      return [tag, { style: "", ...Object.fromEntries(described) }];
    }),
  );
}

let props;
beforeAll(() => {
  props = propsWith(COMPILERS.newest().dom);
}, MINUTES);

/** The tags of a list that are in use, each with its own attributes and the global ones. */
function standard(name, { "*": shared, ...own }) {
  const dropped = DROPPED[name].split(" ");
  return Object.entries(own)
    .filter(([tag]) => !dropped.includes(tag))
    .map(([tag, names]) => [tag, [...shared, ...names]]);
}
const listed = [...standard("html", htmlElementAttributes), ...standard("svg", svgElementAttributes)];

test("every tag takes each attribute that HTML or SVG gives it", () => {
  expect(listed.length).toBeGreaterThan(120);
  const missing = listed.flatMap(([tag, names]) =>
    names.filter((name) => !(name in (props[tag] ?? {}))).map((name) => `${tag} ${name}`),
  );
  expect(missing).toEqual([]);
});

test("every tag takes each ARIA attribute", () => {
  expect(aria.keys()).toContain("aria-label");
  const missing = Object.keys(props).flatMap((tag) =>
    aria.keys().flatMap((name) => (name in props[tag] ? [] : `${tag} ${name}`)),
  );
  expect(missing).toEqual([]);
});

test("an HTML tag takes no attribute of another, unless the DOM gives it a property of that name", () => {
  const { "*": shared, ...own } = htmlElementAttributes;
  const vocabulary = [...new Set(Object.values(own).flat())].filter((name) => !shared.includes(name));
  const extra = standard("html", htmlElementAttributes)
    .filter(([tag]) => !(tag in svgElementAttributes))
    .flatMap(([tag, names]) =>
      vocabulary.filter((name) => name in props[tag] && !names.includes(name)).map((name) => `${tag} ${name}`),
    );
  expect(extra.join(", ")).toBe(
    "embed name, embed align, form rel, hr color, object code, output value, select value, textarea value",
  );
});

test.skipIf(!isFull).each(["5.4", "5.9"])(
  "the DOM types of TypeScript %s give every tag the same props and values",
  (version) => {
    const lines = (tags) =>
      new Set(
        Object.entries(tags).flatMap(([tag, own]) => Object.entries(own).map((entry) => `${tag} ${entry.join(": ")}`)),
      );
    expect(props.div.style).toContain("marginTop");
    expect(props.div.onclick).toContain("PointerEvent");
    expect([...lines(propsWith(COMPILERS[version]().dom)).symmetricDifference(lines(props))]).toEqual([]);
  },
  MINUTES,
);

test("Shoelace's controls compile, with typed handlers", () => {
  expect(attempt(root, "tsc", "--project", "test/dom/shoelace").output).toBe("");
});
