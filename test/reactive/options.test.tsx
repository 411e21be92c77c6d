// One convention for an unknown option: a development warning in a page, and an error on a server.

import { expect, test } from "bun:test";
import * as library from "signalbox";
import { apiRoutes, endpoint, serveShell, stopOnSignal } from "signalbox/server";
import { captured } from "../support/helpers.js";

const { signal, scope, memoryHistory } = library;
const nothing = () => {};

test.each([
  ["signal", "equal", "equals", [1]],
  ["computed", "nme", "name", [nothing]],
  ["resource", "inital", "initial", [nothing]],
  ["infiniteResource", "cursors", "cursor", [async () => ({ items: [] })]],
  ["optimistic", "refech", "refetch", [signal(1), Number, nothing]],
  ["memoize", "tll", "ttl", [nothing]],
  ["LruCache", "mx", "max", []],
  ["debounce", "leadin", "leading", [nothing, 1]],
  ["persisted", "parser", "parse", ["option", 1]],
  ["persistedStore", "serialise", "serialize", ["options", {}]],
  ["storageCache", "store", "storage", ["option"]],
  ["defineElement", "style", "styles", ["x-options", nothing]],
  ["apiClient", "header", "headers", []],
  ["redirect", "extern", "external", ["/"]],
])("%s warns once that %s should be %s, and goes on", (name, typo, meant, args) => {
  using warnings = captured("warn");
  scope(() => Reflect.get(library, name)(...args, { [typo]: 1 }))();
  expect(warnings.lines).toEqual([`${name}(): "${typo}" is no option, so it does nothing; write ${meant}`]);
});

test("so do a form, its reset, a navigation and a call", async () => {
  using warnings = captured("warn");
  library.form({ initial: {}, submit: nothing, validator: nothing }).reset({}, { keepDirtyValues: true });
  const stop = library.routes(<div />, { "/": nothing }, { history: memoryHistory() });
  await library.navigate("/", { replce: true });
  stop();
  await library.apiClient({ fetch: () => new Response() })("PUT /", { json: 1 });
  expect(warnings.lines).toEqual([
    expect.stringMatching(/^form\(\): "validator" .* write validate$/),
    expect.stringMatching(/^reset\(\): .* the known ones are keepDirty$/),
    expect.stringMatching(/^navigate\(\): .* write replace$/),
    expect.stringMatching(/^call\(\): "json" .* body/),
  ]);
});

test("a server's functions throw", () => {
  for (const call of [
    (options) => endpoint("GET /", options, nothing),
    (options) => apiRoutes([], options),
    (options) => serveShell({ index: "index.html" }, "/", options),
    (options) => stopOnSignal({ stop: nothing }, options),
    (options) => library.loggedRoutes("[api]", {}, options),
  ])
    expect(() => call({ typo: 1 })).toThrow('got "typo"; expected options among');
});
