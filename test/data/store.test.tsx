import { expect, test } from "bun:test";
import fc from "fast-check";
import { computed, effect, list, persisted, snapshot, store } from "signalbox";
import { holds } from "../support/helpers.js";

/** Watches each reader, and gives a function that says which of them a change woke, once for each run. */
function watch(readers) {
  const woken = [];
  for (const [name, read] of Object.entries(readers)) effect(() => void [read(), woken.push(name)]);
  return (change) => {
    woken.length = 0;
    change();
    return woken.sort().join(" ");
  };
}

test("tracks each property, and keys that come and go", () => {
  const state = store({ user: { name: "a", age: 1 } });
  const wakes = watch({
    name: () => state.user.name,
    mail: () => state.user.mail,
    has: () => "mail" in state.user,
    keys: () => Object.keys(state.user),
  });
  expect(wakes(() => state.user.age++)).toBe("");
  expect(wakes(() => (state.user.name = "a"))).toBe("");
  expect(wakes(() => (state.user.mail = "m"))).toBe("has keys mail");
  expect(wakes(() => (state.user.mail = "n"))).toBe("mail");
  expect(wakes(() => delete state.user.mail)).toBe("has keys mail");
  expect(wakes(() => (state.user = {}))).toBe("has keys mail name");
});

test("tracks length and indexes, and an array method is one update", () => {
  const items = store([3, 1, 2]);
  const wakes = watch({ length: () => items.length, last: () => items[2], all: () => items.join() });
  expect(wakes(() => items.sort())).toBe("all last");
  expect(wakes(() => items.push(4, 5))).toBe("all length");
  expect(wakes(() => (items.length = 1))).toBe("all last length");
  expect(wakes(() => (items[4] = 1))).toBe("all length");
});

test("a live child follows an array of a store", () => {
  const state = store({ tags: ["a"] });
  const view = <p>{() => state.tags}</p>;
  state.tags.push("b");
  expect(view.textContent).toBe("ab");
});

test("an effect that pushes does not wake itself", () => {
  const items = store([]);
  effect(() => items.push(1));
  items.push(2);
  expect(items).toEqual([1, 2]);
});

test("keeps identity, getters, frozen objects, class instances and __proto__ straight", () => {
  const [item, date, frozen] = [{ n: 1 }, new Date(), Object.freeze({ inner: {} })];
  const state = store({
    items: [item],
    date,
    frozen,
    get double() {
      return this.items[0].n * 2;
    },
  });
  const double = computed(() => state.double);
  expect([
    state.items[0] === state.items.at(0),
    state.items.indexOf(item),
    state.date === date,
    state.frozen.inner,
    double.get(),
  ]).toEqual([true, 0, true, {}, 2]);
  state.items[0].n = 2;
  Reflect.set(state, "__proto__", { polluted: true });
  expect([double.get(), state.polluted]).toEqual([4, undefined]);
  expect(() => store(new Map())).toThrow("store(): got Map; expected a plain object or array");
});

test("drives a list, and is saved through its snapshot", () => {
  const saved = persisted("todos", { items: [{ id: 1, text: "a" }] });
  const state = store(snapshot(saved.peek()));
  effect(() => saved.set(snapshot(state)));
  const view = (
    <p>
      {list(
        () => state.items,
        ({ id }) => id,
        (item$) => () => item$.get().text,
      )}
    </p>
  );
  state.items.unshift({ id: 2, text: "b" });
  state.items = state.items.filter(Boolean);
  state.items[1].text = "c";
  expect([view.textContent, localStorage.getItem("todos")]).toEqual([
    "bc",
    '{"items":[{"id":2,"text":"b"},{"id":1,"text":"c"}]}',
  ]);
  expect(structuredClone(snapshot(state))).toEqual(saved.get());
});

test("agrees with a plain object under any changes", () => {
  const changes = [
    (state, n) => state.list.push({ n }),
    (state) => state.list.shift(),
    (state, n) => state.list.splice(n, 1, { n }, { n: 0 }),
    (state) => state.list.reverse(),
    (state) => state.list.sort((a, b) => a.n - b.n),
    (state, n) => (state.list.length = Math.min(n, state.list.length)),
    (state, n) => state.list[n] && state.list[n].n++,
    (state, n) => (state.list = state.list.filter((item) => item.n !== n)),
    (state, n) => (state.map[n] = state.list[n] ?? null),
    (state, n) => delete state.map[n],
  ];
  const views = [
    (state) => state.list.length,
    (state) => state.list[1]?.n,
    (state) => 2 in state.map,
    (state) => JSON.stringify(snapshot(state)),
  ];
  holds(
    fc.property(fc.array(fc.tuple(fc.constantFrom(...changes), fc.nat(3)), { maxLength: 30, size: "max" }), (steps) => {
      const [model, state] = [{ list: [], map: {} }, store({ list: [], map: {} })];
      const idle = views.map((view) => computed(() => view(state)));
      const seen = [];
      for (const [index, view] of views.entries()) effect(() => (seen[index] = view(state)));
      for (const [change, n] of steps) {
        change(model, n);
        change(state, n);
        const expected = views.map((view) => view(model));
        expect([seen, idle.map((value) => value.get())]).toEqual([expected, expected]);
      }
    }),
  );
});
