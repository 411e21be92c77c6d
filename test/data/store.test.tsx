import { expect, spyOn, test } from "bun:test";
import fc from "fast-check";
import { computed, effect, list, persisted, signal, snapshot, store } from "signalbox";
import { holds } from "../support/helpers.js";
import { watch } from "./watch.js";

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

test("a sort in an effect follows what its comparer reads, but not the array", () => {
  const direction = signal(1);
  const items = store([{ n: 2 }, { n: 3 }, { n: 1 }]);
  let runs = 0;
  effect(() => [runs++, items.sort((a, b) => direction.get() * (a.n - b.n))]);
  direction.set(-1);
  expect([items.map(({ n }) => n), runs]).toEqual([[3, 2, 1], 2]);
  items[2].n = 9;
  items.push({ n: 5 });
  expect([items.map(({ n }) => n), runs]).toEqual([[9, 3, 2, 5], 3]);
  expect(() => items.sort(() => JSON.parse("{"))).toThrow(SyntaxError);
  expect(items.map(({ n }) => n)).toEqual([9, 3, 2, 5]);
});

test("a write through an object that inherits from a store stays on that object", () => {
  const state = store({
    a: 1,
    list: [1, 2],
    set twice(value) {
      this.a = value * 2;
    },
  });
  const wakes = watch({ all: () => snapshot(state) });
  const [child, list] = [Object.create(state), Object.create(state.list)];
  expect(wakes(() => [Object.assign(child, { a: 2, b: 3, twice: 4 }), list.shift(), list.push(3)])).toBe("");
  expect([{ ...child }, Array.from(list), state.a, state.b, state.list]).toEqual([
    { a: 8, b: 3 },
    [2, 3],
    1,
    undefined,
    [1, 2],
  ]);
});

test("a write through a proxy around a store reaches the store, untracked", () => {
  const state = store({});
  const outer = new Proxy(state, {});
  const wakes = watch({ write: () => (outer.a = 1), read: () => state.a });
  expect([wakes(() => (outer.a = 2)), wakes(() => delete state.a)]).toEqual(["read", "read"]);
});

test("asking whether one key is there depends on that key alone", () => {
  const state = store({ b: 1 });
  const wakes = watch({
    own: () => Object.hasOwn(state, "a"),
    listed: () => Object.prototype.propertyIsEnumerable.call(state, "a"),
    keys: () => Object.keys(state),
  });
  expect(wakes(() => (state.c = 1))).toBe("keys");
  expect(wakes(() => delete state.b)).toBe("keys");
  expect(wakes(() => (state.a = undefined))).toBe("keys listed own");
  expect(wakes(() => (state.a = 2))).toBe("");
  expect(wakes(() => Object.defineProperty(state, "a", { enumerable: false }))).toContain("keys listed");
});

test.each([
  ["shift", (items) => items.shift()],
  ["splice", (items) => items.splice(0, 1)],
  ["unshift", (items) => items.unshift(0)],
  ["push", (items) => items.push(0)],
  ["pop", (items) => items.pop()],
])("%s looks at no item that nobody reads", (_, change) => {
  const items = store([...Array(1000).keys()]);
  watch({ first: () => items[0], length: () => items.length });
  using looks = spyOn(Reflect, "getOwnPropertyDescriptor");
  change(items);
  expect(looks.mock.calls.length).toBeLessThan(10);
});

test("cutting or stretching a sparse array wakes the items it had, without walking its length", () => {
  const items = store([]);
  const wakes = watch({ far: () => items[4e9], hole: () => items[5], has: () => 4e9 in items });
  for (let round = 0; round < 100; round++) {
    expect([wakes(() => (items[4e9] = 1)), wakes(() => (items.length = 0))]).toEqual(["far has", "far has"]);
  }
});

test("a method that fails half-way still wakes the readers of what it changed", () => {
  const items = store(Object.seal([1, 2]));
  const first = computed(() => items[0]);
  first.get();
  expect(() => items.shift()).toThrow(TypeError);
  expect(first.get()).toBe(items[0]);
});

test("array methods return what the plain ones return, and wake exactly the readers of what changed", () => {
  const place = fc.constantFrom(0, 1, 2, 5, -1, -9, 1.5, -0.5, "1", undefined, Number.NaN, Infinity);
  const step = fc.oneof(
    fc.tuple(
      fc.constantFrom("push", "pop", "shift", "unshift", "splice", "splice", "reverse", "fill", "copyWithin"),
      fc.array(place, { maxLength: 4 }),
    ),
    fc.tuple(fc.constantFrom("sort"), fc.constant([])),
    fc.tuple(fc.constantFrom("cut", "delete"), fc.tuple(fc.nat(6))),
  );
  const apply = (array, [name, args]) => {
    if (name === "cut") return (array.length = args[0]);
    return name === "delete" ? delete array[args[0]] : array[name](...args);
  };
  const readers = [0, 2, 4].flatMap((index) => [(array) => index in array, (array) => [index in array, array[index]]]);
  readers.push((array) => array.length);
  holds(
    fc.property(fc.array(step, { maxLength: 20, size: "max" }), fc.nat(12), (steps, length) => {
      const model = [...Array(length).keys()];
      const items = store([...model]);
      const wakes = watch(readers.map((read) => () => read(items)));
      const keys = computed(() => Object.keys(items));
      for (const step of steps) {
        const before = readers.map((read) => read(model));
        const result = apply(model, step);
        const woken = wakes(() => expect(apply(items, step)).toEqual(result));
        const changed = readers.flatMap((read, index) =>
          Bun.deepEquals(read(model), before[index], true) ? [] : index,
        );
        expect([woken, snapshot(items), keys.get()]).toStrictEqual([changed.join(" "), model, Object.keys(model)]);
      }
    }),
  );
});

test("items keep their identity as they leave and enter an array", () => {
  const raw = [{ n: 1 }, { n: 2 }, { n: 3 }];
  const items = store(raw);
  const [first, second] = items;
  expect([items.shift() === first, items.splice(0, 1)[0] === second]).toEqual([true, true]);
  items.unshift(first);
  items.splice(1, 0, second);
  expect(structuredClone(raw)).toEqual([{ n: 1 }, { n: 2 }, { n: 3 }]);
});

test("a snapshot keeps cycles, holes, symbols and a key named __proto__, and shares nothing", () => {
  const data = JSON.parse('{"__proto__":{"a":1},"list":[1]}');
  Object.assign(data, { self: data, map: new Map([[1, { n: 1 }]]), date: new Date(1), [Symbol.for("s")]: 1 });
  data.list[2] = 3;
  const copy = snapshot(store(data));
  expect(copy).toStrictEqual(data);
  expect([copy.self === copy, copy.a, copy.map.get(1) === data.map.get(1), copy.date === data.date]).toEqual([
    true,
    undefined,
    false,
    false,
  ]);
});

test("push and pop hold the original objects, and wake the readers of the indexes that they reach", () => {
  const [original, item] = [[0], { n: 1 }];
  const items = store(original);
  const wakes = watch({ 0: () => items[0], 2: () => items[2], has: () => 1 in items, length: () => items.length });
  expect(wakes(() => items.push())).toBe("");
  expect(wakes(() => expect(items.push(undefined, store(item))).toBe(3))).toBe("2 has length");
  expect(original[2]).toBe(item);
  expect(wakes(() => expect(items.pop()).toBe(store(item)))).toBe("2 length");
  expect(wakes(() => items.pop())).toBe("has length");
  expect(wakes(() => items.pop())).toBe("0 length");
  expect(wakes(() => items.pop())).toBe("");
});

test("a snapshot handles a getter, a symbol or a __proto__ key that is added after an earlier snapshot", () => {
  const tag = Symbol();
  const additions = {
    getter(state) {
      Object.defineProperty(state, "count", {
        get() {
          return +(this === state);
        },
      });
      expect(snapshot(state).count).toBe(1);
    },
    symbol(state) {
      state[tag] = { nested: 1 };
      const copy = snapshot(state);
      state[tag].nested++;
      expect(copy[tag]).toEqual({ nested: 1 });
    },
    proto(state) {
      Reflect.set(state, "__proto__", { nested: 1 });
      const copy = snapshot(state);
      expect([Object.getPrototypeOf(copy), Object.keys(copy)]).toEqual([Object.prototype, ["count", "__proto__"]]);
    },
  };
  for (const add of Object.values(additions)) {
    const state = store({ count: 0 });
    expect(snapshot(state)).toEqual({ count: 0 });
    add(state);
  }
});

test("a snapshot keeps an own key that hides a frozen default, and runs no inherited getter", () => {
  const defaults = Object.freeze({
    size: 1,
    get double() {
      throw new Error("read");
    },
  });
  const state = store({ options: Object.create(defaults) });
  state.options.size = 2;
  expect(Object.entries(snapshot(state).options)).toEqual([["size", 2]]);
});
