import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import {
  computed,
  effect,
  field,
  memoryHistory,
  navigate,
  onCleanup,
  optimistic,
  reload,
  resource,
  routes,
  SignalSet,
  scope,
  signal,
  store,
} from "signalbox";
import { settle, slow } from "../router/support.js";
import { captured } from "../support/helpers.js";

/** Starts a save, and returns functions that make it succeed or fail. */
function start(target, change, options) {
  const { promise, resolve, reject } = Promise.withResolvers();
  const outcome = optimistic(target, change, () => promise, options).catch((error) => error);
  return { succeed: (result) => resolve(result) ?? outcome, fail: () => reject("refused") ?? outcome };
}

const add = (amount) => (count) => count + amount;

describe("on any signal", () => {
  test("a change shows at once, and a failure undoes that one alone", async () => {
    const [count, seen] = [signal(0), []];
    effect(() => void seen.push(count.get()));
    const saves = [1, 10, 100].map((amount) => start(count, add(amount)));
    expect([await saves[1].succeed("ok"), await saves[0].fail(), await saves[2].succeed()]).toEqual([
      "ok",
      "refused",
      undefined,
    ]);
    expect(seen).toEqual([0, 1, 11, 111, 110]);
  });

  test("a write by other code meanwhile stays, and the failed change still goes", async () => {
    const card = (id, title = "") => ({ id, title });
    const task = (name, done = false) => ({ name, done });
    const twice = (part) => ({ a: part, b: part });
    const tickFirst = (all) => all.with(0, { ...all[0], done: true });
    const cases = [
      [
        { likes: 0, title: "a" },
        (post) => ({ ...post, likes: 1 }),
        (s) => s.patch({ title: "b" }),
        { likes: 0, title: "b" },
      ],
      [0, add(1), (s) => s.set(50), 50],
      [
        ["hi"],
        (all) => [...all, { by: "me", text: "a" }],
        (s) => s.set(["hi", { by: "me", text: "b" }]),
        ["hi", { by: "me", text: "b" }],
      ],
      [
        twice({ on: false }),
        ({ a }) => twice({ ...a, on: true }),
        (s) => s.update(({ a }) => twice({ ...a, n: 1 })),
        twice({ on: false, n: 1 }),
      ],
      [{ id: 1, likes: 0 }, (post) => ({ ...post, likes: 1 }), (s) => s.set({ id: 2, likes: 1 }), { id: 2, likes: 1 }],
      [[card(1)], (all) => [...all, card(2)], (s) => s.mutate((all) => all.push(card(3))), [card(1), card(3)]],
      [
        [card(1), card(2), card(3)],
        (all) => all.toSpliced(1, 1),
        (s) => s.mutate((all) => (all[0].title = "b")),
        [card(1, "b"), card(2), card(3)],
      ],
      [
        ["a", "b", "c"],
        (all) => all.toReversed(),
        (s) => s.update((all) => all.filter((id) => id !== "b")),
        ["a", "c"],
      ],
      [{ a: 1 }, (all) => ({ ...all, b: 2 }), (s) => s.patch({ c: 3 }), { a: 1, c: 3 }],
      [[task("a"), task("b")], tickFirst, (s) => s.mutate((all) => (all[1].done = true)), [task("a"), task("b", true)]],
      [
        [task("a"), task("b")],
        tickFirst,
        (s) => s.mutate((all) => (all[0].n = 1)),
        [{ ...task("a"), n: 1 }, task("b")],
      ],
      [
        [task("a")],
        (all) => [...all, task("b")],
        (s) => s.mutate((all) => all.push(task("c"))),
        [task("a"), task("c")],
      ],
      [[{ _id: 1, done: false }], tickFirst, (s) => s.mutate((all) => (all[0].n = 1)), [{ _id: 1, done: false, n: 1 }]],
      [["a", "a"], (all) => [...all, "b"], (s) => s.update((all) => [...all, "a"]), ["a", "a", "a"]],
      [
        { at: new Date(1) },
        () => ({ at: new Date(2) }),
        (s) => s.mutate((all) => (all.n = 1)),
        { at: new Date(1), n: 1 },
      ],
      [[card(1), card(2)], (all) => all.slice(0, 1), (s) => s.set([card(7), card(8)]), [card(7), card(8)]],
      [[card(1), card(2)], (all) => all.slice(0, 1), (s) => s.set([]), [card(2)]],
      [
        { uuid: "a", on: false },
        (post) => ({ ...post, on: true }),
        (s) => s.set({ uuid: "b", on: true }),
        { uuid: "b", on: true },
      ],
    ];
    for (const [first, change, write, last] of cases) {
      const target = signal(first);
      const save = start(target, change);
      write(target);
      await save.fail();
      expect(target.get()).toStrictEqual(last);
    }
  });

  test("key says which item is which", async () => {
    const rows = (...pairs) => pairs.map(([code, name, count]) => ({ id: 0, code, name, count, tags: [null] }));
    const target = signal({ rows: rows([1, "a", 0], [2, "b", 0]) });
    const save = start(target, () => ({ rows: rows([1, "a", 1], [2, "b", 0]) }), { key: (item) => item.code });
    target.set({ rows: rows([2, "B", 0], [1, "A", 1]) });
    await save.fail();
    expect(target.get().rows).toEqual(rows([2, "B", 0], [1, "A", 0]));
  });

  test.each([
    ["Set", new Set([1, 2]), (all) => new Set([...all, 3].slice(1)), (all) => all.add(4), [1, 2, 4]],
    ["empty Set", new Set(), () => new Set([1]), (all) => all.add(2), [2]],
    ["SignalSet", new SignalSet([1]), (all) => new SignalSet([...all, 2]), (all) => all.add(3), [1, 3]],
    [
      "Map",
      new Map([
        ["a", 1],
        ["b", 1],
      ]),
      (all) => new Map(all).set("a", 2).set("c", 2),
      (all) => all.set("d").delete("b"),
      [
        ["a", 1],
        ["d", undefined],
      ],
    ],
    [
      "Map of objects",
      new Map([[1, { x: 0, y: 0 }]]),
      () => new Map([[1, { x: 1, y: 0 }]]),
      (all) => all.set(1, { x: 1, y: 1 }),
      [[1, { x: 0, y: 1 }]],
    ],
  ])("a failed change to a %s goes, and another write stays", async (_, first, change, write, last) => {
    const state = store({ all: first });
    for (const target of [signal(first), field(state, "all")]) {
      const save = start(target, change);
      if (target.get() === state.all) write(state.all);
      else target.update((all) => [new all.constructor(all)].map((copy) => [write(copy), copy][1])[0]);
      await save.fail();
      expect([target.get().constructor, [...target.get()]]).toEqual([first.constructor, last]);
    }
  });

  test.each([
    [10, "a microtask", (fail) => fail()],
    [300, "a microtask", (fail) => fail()],
    [300, "a task", (fail) => new Promise((resolve) => setTimeout(() => resolve(fail())))],
  ])("when %i saves fail together, each in %s, the others are replayed once", async (count, _, later) => {
    const target = signal({ marks: [], writes: 0 });
    let calls = 0;
    const saves = Array.from({ length: count + 1 }, (_, mark) => {
      const save = start(target, (value) => ++calls && { ...value, marks: [...value.marks, mark] });
      target.patch({ writes: mark });
      return save;
    });
    const isGone = (save, mark) => later(save.fail).then(() => !target.get().marks.includes(mark));
    expect(await Promise.all(saves.slice(0, count).map(isGone))).not.toContain(false);
    expect([target.get(), calls]).toEqual([{ marks: [count], writes: count }, count + 2]);
  });

  test("key is not applied to the root, or to a list whose items it cannot tell apart", async () => {
    const trip = (name, ...tags) => ({ name, rows: [{ name: "x", tags: tags.map((id) => ({ id })) }] });
    const target = signal(trip("old", "a", "b"));
    const save = start(target, () => trip("old", "b"), { key: (item) => `${item.name}!` });
    target.set(trip("new", "c", "b"));
    await save.fail();
    expect([
      target.get().name,
      target
        .get()
        .rows[0].tags.map(({ id }) => id)
        .sort(),
    ]).toEqual(["new", ["a", "b", "c"]]);
  });

  test("a field of a store will do", async () => {
    const state = store({ tags: ["a"] });
    const tags = field(state, "tags");
    const [first] = ["b", "c"].map((tag) => start(tags, (all) => [...all, tag]));
    await first.fail();
    expect([...state.tags]).toEqual(["a", "c"]);
  });

  test("each field() of one property shares its saves, and a write in place stays", async () => {
    const state = store({ likes: 0, tags: ["a"], user: { name: "a", age: 1 } });
    const likes = [1, 2].map(() => start(field(state, "likes"), add(1)));
    await likes[0].fail();
    expect(state.likes).toBe(1);
    const tag = start(field(state, "tags"), (all) => [...all, "b"]);
    const name = start(field(state, "user"), (user) => ({ ...user, name: "b" }));
    state.tags.push("x");
    state.user.age = 2;
    for (const save of [likes[1], tag, name]) await save.fail();
    expect(JSON.stringify(state)).toBe('{"likes":0,"tags":["a","x"],"user":{"name":"a","age":2}}');
  });

  test("undoing a field keeps the store's own objects, and makes no write in place twice", async () => {
    const state = store({ post: { liked: false, rolls: [1], items: [{ id: 1, text: "a" }] } });
    const [first] = state.post.items;
    let applied = 0;
    const like = start(field(state, "post"), (post) => ({ ...post, liked: true }));
    const other = start(field(state, "post"), (post) => ++applied && { ...post, items: [...post.items, { id: 2 }] });
    first.text = "b";
    state.post.rolls.push(6, 6);
    await like.fail();
    await other.fail();
    expect([JSON.stringify(state.post), state.post.items[0] === first, applied]).toEqual([
      '{"liked":false,"rolls":[1,6,6],"items":[{"id":1,"text":"b"}]}',
      true,
      2,
    ]);
  });

  test("a field that follows another store leaves that one alone", async () => {
    const posts = store([{ likes: 0 }, { likes: 7 }]);
    const at = signal(0);
    const save = start(
      field(() => posts[at.get()], "likes"),
      add(1),
    );
    at.set(1);
    await save.fail();
    expect(posts.map(({ likes }) => likes)).toEqual([0, 7]);
  });

  test("a change that needs one that failed is left out", async () => {
    const cards = signal({});
    const made = start(cards, () => ({ a: { votes: 0 } }));
    start(cards, ({ a }) => ({ a: { votes: a.votes + 1 } }));
    await made.fail();
    expect(cards.get()).toEqual({});
  });

  test("mistakes change nothing, and are told", async () => {
    using warned = captured("warn");
    const count = signal(0);
    const fail = () => JSON.parse("{");
    await expect(optimistic(count, add(1), fail)).rejects.toThrow(SyntaxError);
    await expect(optimistic(count, fail, () => count.set(5))).rejects.toThrow(SyntaxError);
    expect(() =>
      optimistic(
        computed(() => 1),
        add(1),
        fail,
      ),
    ).toThrow("optimistic(): got Computed; expected a writable signal");
    expect(() => optimistic(count, add(1), Promise.resolve())).toThrow(
      "optimistic(): got Promise; expected a function",
    );
    expect(count.get()).toBe(0);
    await optimistic(
      signal([]),
      (all) => all.push(1) && all,
      () => {},
    );
    expect(warned.lines).toEqual([expect.stringContaining("alters its value in place")]);
  });
});

describe("on a resource", () => {
  test("a failed fetch keeps the data of the same input, and no other's", async () => {
    const [id, fetcher] = [signal(1), slow()];
    const user = resource(id, fetcher, { initial: "nobody" });
    const states = [];
    for (const step of [
      () => fetcher.calls[0].resolve("one"),
      () => user.refetch() && fetcher.calls[1].reject("down"),
      () => id.set(2),
      () => fetcher.calls[2].reject("down"),
    ]) {
      step();
      await settle();
      states.push([user.data.get(), user.loading.get(), user.error.get()]);
    }
    expect(states).toEqual([
      ["one", false, undefined],
      ["one", false, "down"],
      ["one", true, undefined],
      ["nobody", false, "down"],
    ]);
  });

  test("a save that waits for refetch does not hang", async () => {
    let likes = 0;
    const { data, refetch } = resource(async () => likes);
    await settle();
    await optimistic(data, add(1), () => ++likes && refetch());
    await settle();
    expect(data.get()).toBe(1);
  });

  test("a save that waits for refetch does not hang after the input changes and changes back, even if each input is a new object", async () => {
    const [id, send] = [signal("a"), slow()];
    const { data, refetch } = resource(
      () => ({ id: id.get() }),
      async ({ id }) => id,
    );
    await settle();
    const saving = optimistic(data, add("!"), () =>
      send()
        .then(refetch)
        .then(() => data.get()),
    );
    for (const next of ["b", "a"]) {
      id.set(next);
      await settle();
    }
    send.calls[0].resolve();
    expect(await saving).toBe("a!");
  });
});

/** Each returns `data()`, which is the current signal, and functions to refetch and to show another record. */
const HOSTS = {
  "a resource"(fetcher) {
    const id = signal("a");
    let made;
    const end = scope(() => (made = resource(id, fetcher)));
    return { data: () => made.data, refetch: made.refetch, go: (next) => id.set(next), end };
  },
  ...Object.fromEntries(
    [
      ["a route", undefined],
      ["a route with a key", ({ id }) => id],
    ].map(([name, key]) => [
      name,
      (fetcher) => {
        let shown;
        const view = (_params, _params$, { data }) => {
          shown = data;
          onCleanup(() => (shown = undefined));
        };
        const table = { "/:id": { key, load: ({ params }) => fetcher(params.id), view } };
        const end = routes(<div />, table, { history: memoryHistory("/a"), keepOnError: true, error: () => "failed" });
        return { data: () => shown, refetch: reload, go: (next) => navigate(`/${next}`), end };
      },
    ]),
  ),
};

test.each(Object.keys(HOSTS))(
  "with %s and refetch: false, a fetch follows only one that the save held back",
  async (host) => {
    const fetcher = slow();
    const app = HOSTS[host](fetcher);
    const answer = (value) => fetcher.calls.at(-1).resolve(value) ?? settle();
    const save = () => start(app.data(), add(1), { refetch: false });
    const state = () => settle().then(() => [app.data().get(), fetcher.calls.length]);
    await answer(0);
    await save().succeed();
    await save().fail();
    expect(await state()).toEqual([1, 1]);
    const overlapped = save();
    app.refetch();
    await answer(1);
    await overlapped.succeed();
    expect(await state()).toEqual([2, 3]);
    await save().succeed();
    fetcher.calls[2].resolve(2);
    expect(await state()).toEqual([3, 4]);
    await answer(3);
    await Promise.all([start(app.data(), add(1)).succeed(), save().succeed()]);
    expect(await state()).toEqual([5, 5]);
    app.end();
  },
);

const move = fc.oneof(
  fc.record({ kind: fc.constantFrom("save", "save", "refetch"), refetch: fc.boolean() }),
  fc.record({ kind: fc.constant("go"), id: fc.constantFrom("a", "b") }),
  {
    weight: 4,
    arbitrary: fc.record({
      kind: fc.constant("step"),
      which: fc.nat(9),
      fails: fc.constantFrom(false, false, false, true),
    }),
  },
);

test.each(Object.keys(HOSTS))(
  "with %s, saves, fetches, failures and keys in any order agree with a model server",
  (host) =>
    fc.assert(
      fc.asyncProperty(fc.array(move, { maxLength: 40, size: "max" }), async (moves) => {
        using _ = captured("error");
        const server = { a: [], b: [] };
        /** Each request takes two steps: the server handles it, and then its answer arrives. */
        const requests = [];
        const request = (handle) => {
          const { promise, resolve, reject } = Promise.withResolvers();
          requests.push((fails) => {
            const answer = fails || handle();
            requests.push(() => (fails ? reject("offline") : resolve(answer)));
          });
          return promise;
        };
        const app = HOSTS[host]((id) => request(() => ({ id, marks: [...server[id]] })));
        const saves = [];
        let id = "a";

        const check = () => {
          const shown = app.data()?.peek();
          // Each of that record's saves is there just once, unless it has failed.
          const live = saves.filter((save) => save.id === shown?.id && !save.failed).map(({ mark }) => mark);
          if (shown) expect(shown.marks.toSorted((a, b) => a - b)).toEqual(live);
        };
        for (const { kind, ...detail } of moves) {
          const shown = app.data()?.peek();
          if (kind === "refetch") app.refetch();
          if (kind === "go") app.go((id = detail.id));
          if (kind === "step" && requests.length) requests.splice(detail.which % requests.length, 1)[0](detail.fails);
          if (kind === "save" && shown) {
            const save = { id: shown.id, mark: saves.length };
            saves.push(save);
            optimistic(
              app.data(),
              (record) => ({ ...record, marks: [...record.marks, save.mark] }),
              () => request(() => server[save.id].push(save.mark)),
              { refetch: detail.refetch },
            ).catch(() => (save.failed = true));
          }
          await settle();
          check();
        }
        const drain = async () => {
          for (await settle(); requests.length; await settle()) {
            check();
            requests.shift()(false);
          }
        };
        await drain();
        // The last fetch may have been one that failed.
        if (!app.data()?.peek()) app.refetch();
        await drain();
        const { marks, id: shownId } = app.data().peek();
        expect([shownId, marks.toSorted()]).toEqual([id, server[id].toSorted()]);
        app.end();
      }),
      { seed: 20261221, numRuns: 300 },
    ),
);
