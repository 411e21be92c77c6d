import { expect, test } from "bun:test";
import { effect, inject, key, list, provide, scope, signal, tryInject, when } from "signalbox";

test("a value is app-wide wherever it is provided, and can be replaced", () => {
  const NAME = key("name");
  scope(() => provide(NAME, "a"))();
  expect(inject(NAME)).toBe("a");
  provide(NAME, "b");
  expect([inject(NAME), tryInject(key("name"))]).toEqual(["b", undefined]);
});

test("a missing value names the key and the remedy, and undefined counts as provided", () => {
  const USER = key("user");
  expect(() => inject(USER)).toThrow("No provider for user; call provide(key, value) first");
  expect(provide(USER, undefined, () => inject(USER))).toBeUndefined();
  expect(() => inject("user")).toThrow('inject(): got "user"; expected a key made by key(name)');
});

test("a scoped value reaches branches and rows made later, and nothing outside", () => {
  const THEME = key("theme");
  const [open, items] = [signal(false), signal([])];
  const Theme = () => inject(THEME);
  provide(THEME, "app");
  const view = (
    <p>
      {provide(THEME, "outer", () => [when(open, Theme), provide(THEME, "inner", () => list(items, Theme))])}
      {when(open, Theme)}
    </p>
  );
  open.set(true);
  items.set([1]);
  expect(view.textContent).toBe("outerinnerapp");
});

test("a scoped provide leaves tracking as it is, and is undone by a throw", () => {
  const KEY = key("key");
  const value = signal(1);
  const seen = [];
  effect(() => provide(KEY, 10, () => seen.push(inject(KEY) + value.get())));
  value.set(2);
  expect(() => provide(KEY, 0, () => JSON.parse("{"))).toThrow(SyntaxError);
  expect([seen, tryInject(KEY)]).toEqual([[11, 12], undefined]);
});
