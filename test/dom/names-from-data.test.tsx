// Names of props and controls that come from data.

import { expect, test } from "bun:test";
import { createElement, defineElement } from "signalbox";
import { cachedByName } from "../../internal/base/cached.js";
import { captured, survivors } from "../support/helpers.js";
import { root, run } from "../support/project.js";

test("a cache of names computes each once, and lets old results go", async () => {
  const cached = cachedByName((name) => ({ name }));
  expect(cached("a")).toBe(cached("a"));
  const references = Array.from({ length: 20_000 }, (_, index) => new WeakRef(cached(`name-${index}`)));
  expect(await survivors(references)).toBeLessThan(1100);
});

test.each([
  ["attribute", 'jsx("p", { ["data-" + index]: "" })'],
  ["event", 'jsx("p", { ["on:e" + index]: null })'],
  ["tag", 'jsx("t" + index, {})'],
])("rendering with ever new %s names takes no more and more memory", (_, element) => {
  const script = `
    import { heapStats } from "bun:jsc";
    import { jsx } from "signalbox";
    import { renderToString } from "signalbox/server";
    const objectsAfter = async (from) => {
      for (let index = from; index < from + 20000; index++) renderToString(() => ${element});
      // The collector scans the stack conservatively, so let this task end first.
      for (let pass = 0; pass < 3; pass++) {
        await Bun.sleep(1);
        Bun.gc(true);
      }
      return heapStats().objectCount;
    };
    console.log(-(await objectsAfter(0)) + (await objectsAfter(20000)));`;
  expect(Number(run(root, "bun", "-e", script))).toBeLessThan(10_000);
});

test("development warns of a control that hides a member of the tree, and of a shadow mode as text", () => {
  using warned = captured("warn");
  for (const props of [{ name: "parentNode" }, { id: "appendChild" }, { name: "contains" }])
    createElement("input", props);
  createElement("div", { id: "nextSibling" });
  defineElement("x-closed-as-text", () => null, { shadow: "closed" });
  expect(warned.lines).toEqual([
    expect.stringContaining('"parentNode" hides'),
    expect.stringContaining('"appendChild" hides'),
    expect.stringContaining('write { mode: "closed" }'),
  ]);
});
