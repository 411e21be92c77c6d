import { expect, test } from "bun:test";
import { effect, field, signal, snapshot, store } from "signalbox";

test("a field reads and writes one property, and wakes for no other", () => {
  const state = store({ count: 1, other: 0, user: { name: "a" } });
  const count = field(state, "count");
  const seen = [];
  count.subscribe((value) => seen.push(value));
  state.other++;
  state.count++;
  count.update((value) => value * 10);
  field(state, "user").patch({ age: 1 });
  field(state, "user").mutate((user) => user.age++);
  field(state, "added").set(true);
  expect([seen, snapshot(state)]).toEqual([
    [1, 2, 20],
    { count: 20, other: 1, user: { name: "a", age: 2 }, added: true },
  ]);
});

test("an effect that writes or peeks at a field does not depend on it", () => {
  const state = store({ inner: { count: 0 } });
  effect(() => field(() => state.inner, "count").update((count) => count + 1));
  state.inner = { count: 5 };
  expect(state.inner.count).toBe(5);
});

test("a field follows the store that a signal returns", () => {
  const items = store([{ text: "a" }, { text: "b" }]);
  const chosen = signal(items[0]);
  const text = field(chosen, "text");
  chosen.set(items[1]);
  text.update((old) => `${old}!`);
  expect(snapshot(items)).toEqual([{ text: "a" }, { text: "b!" }]);
});

test("a field binds a text input, and a group whose array changes in place", () => {
  const state = store({ title: "a", tags: [] });
  const input = <input bind:value={field(state, "title")} />;
  const boxes = ["x", "y", "z"].map((tag) => <input type="checkbox" value={tag} bind:group={field(state, "tags")} />);
  const form = document.body.appendChild(<form>{[input, boxes]}</form>);
  state.title = "b";
  state.tags.push("y");
  state.tags.push("z");
  state.tags[0] = "x";
  expect([input.value, boxes.map((box) => box.checked)]).toEqual(["b", [true, false, true]]);
  input.value = "c";
  input.dispatchEvent(new Event("input"));
  boxes[2].click();
  expect(snapshot(state)).toEqual({ title: "c", tags: ["x"] });
  form.remove();
});

test("a field needs a store and a key", () => {
  expect(() => field({ a: 1 }, "a")).toThrow("field(): got Object; expected a store");
  expect(() => field(signal({ a: 1 }), "a")).toThrow("field(): got Object; expected a store");
  expect(() => field(store({}))).toThrow("field(): got undefined; expected the name of a property");
});
