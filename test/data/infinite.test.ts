import { expect, test } from "bun:test";
import fc from "fast-check";
import { batch, effect, infiniteResource, optimistic, scope, signal } from "signalbox";
import { holds, tick } from "../support/helpers.js";

/** A feed whose requests wait for `answer`. `requests` has "input cursor" for each. */
function feed(options = { cursor: 0 }) {
  const [tag, waiting, requests] = [signal("a"), [], []];
  const fetcher = (tag, { cursor, signal }) =>
    new Promise((resolve, reject) => requests.push(`${tag} ${cursor}`) && waiting.push({ resolve, reject, signal }));
  let posts;
  const dispose = scope(() => void (posts = infiniteResource(tag, fetcher, options)));
  const answer = (items, next) => {
    const { resolve, reject } = waiting.at(-1);
    if (items instanceof Error) reject(items);
    else resolve({ items, next });
    return tick();
  };
  const state = () => [posts.data.get(), posts.hasMore.get(), posts.loading.get(), posts.error.get()?.message];
  return { ...posts, tag, waiting, requests, answer, state, [Symbol.dispose]: dispose };
}

async function twoPages(options) {
  const posts = feed(options);
  await posts.answer([1, 2], 2);
  posts.loadMore();
  await posts.answer([3, 4], 4);
  posts.requests.length = 0;
  return posts;
}

function startSave(data, change, options) {
  const { promise, resolve, reject } = Promise.withResolvers();
  const outcome = optimistic(data, change, () => promise, options).catch(() => {});
  return { succeed: () => resolve() ?? outcome, fail: () => reject() ?? outcome };
}

test("pages are appended, calls share a fetch, a failed page is asked for again, and only null ends the list", async () => {
  using posts = feed({});
  const first = posts.loadMore();
  expect(posts.state()).toEqual([[], true, true, undefined]);
  await Promise.all([posts.answer([1], 0), first]);
  const calls = batch(() => [posts.loadMore(), posts.loadMore()]).concat(posts.loadMore(new Event("click")));
  await Promise.all([posts.answer(new Error("down")), ...calls]);
  expect(posts.state()).toEqual([[1], true, false, "down"]);
  for (const [items, next] of [
    [[], ""],
    [[2], null],
  ])
    await Promise.all([posts.loadMore(), posts.answer(items, next)]);
  await posts.loadMore();
  expect([posts.state(), posts.requests]).toEqual([
    [[1, 2], false, false, undefined],
    ["a undefined", "a 0", "a 0", "a "],
  ]);
});

test("a failed first page is asked for again, and a wrong result is an error", async () => {
  using posts = feed();
  await posts.answer(undefined);
  expect(posts.state()).toEqual([
    [],
    true,
    false,
    expect.stringContaining("expected the fetcher to return { items, next }"),
  ]);
  await Promise.all([posts.loadMore(), posts.answer([1])]);
  expect([posts.state(), posts.requests]).toEqual([
    [[1], false, false, undefined],
    ["a 0", "a 0"],
  ]);
});

test("a new input starts again and drops what was on its way, and no input is idle", async () => {
  using posts = await twoPages();
  const more = posts.loadMore();
  const stale = posts.waiting.at(-1);
  for (const tag of ["b", "a"]) posts.tag.set(tag);
  stale.resolve({ items: [5] });
  expect([stale.signal.aborted, posts.state()]).toEqual([true, [[], true, true, undefined]]);
  await Promise.all([posts.answer([1], 1), more]);
  expect([posts.data.get(), posts.requests]).toEqual([[1], ["a 4", "b 0", "a 0"]]);
  posts.tag.set(null);
  await posts.loadMore();
  expect(posts.state()).toEqual([[], false, false, undefined]);
});

test.each([
  [{}, [{ id: 1, n: 0 }], [{ id: 1, n: 1 }, { id: "1" }], 2],
  [{}, [{ _id: 1 }, { uuid: "u" }], [{ uuid: "u" }, { _id: 2 }], 3],
  [
    { key: (item) => item.code },
    [{ code: 0, id: 1 }],
    [
      { code: 0, id: 2 },
      { code: 1, id: 1 },
    ],
    2,
  ],
])("with %p, an item that two pages have shows once", async (options, first, second, count) => {
  using posts = feed(options);
  for (const start of [() => {}, posts.refetch]) {
    start();
    await posts.answer(first, 1);
    posts.loadMore();
    await posts.answer(second, 2);
    expect(posts.data.get()).toEqual([...first, second[1]]);
    expect(posts.data.get()).toHaveLength(count);
  }
});

test("a refetch follows the new cursors and swaps all pages in together, or keeps them if it fails", async () => {
  using posts = await twoPages();
  const seen = [];
  effect(() => void seen.push(posts.data.get().join()));
  for (const last of [new Error("down"), [2, 3]]) {
    posts.refetch();
    await posts.answer([0, 1], 9);
    await posts.answer(last, 7);
  }
  posts.loadMore();
  expect([seen, posts.requests]).toEqual([
    ["1,2,3,4", "0,1,2,3"],
    ["a 0", "a 9", "a 0", "a 9", "a 7"],
  ]);
});

test("loadMore during a refetch shares it, and makes it one page longer", async () => {
  using posts = await twoPages();
  posts.refetch();
  await posts.answer([1, 2], 2);
  const calls = [posts.loadMore(), posts.loadMore()];
  await posts.answer([3, 4], 4);
  await Promise.all([posts.answer([5], 5), ...calls]);
  expect([posts.state(), posts.requests]).toEqual([
    [[1, 2, 3, 4, 5], true, false, undefined],
    ["a 0", "a 2", "a 4"],
  ]);
});

test("a write outlasts an older reload, which is repeated with the page that it owed, and a new page joins it", async () => {
  using posts = await twoPages();
  posts.refetch();
  posts.loadMore();
  posts.data.set([1, 2, 3, "saved"]);
  for (const page of [1, 2, 3]) await posts.answer([page], page);
  expect([posts.data.get(), posts.loading.get()]).toEqual([[1, 2, 3, "saved"], true]);
  for (const page of ["a", "b", "c"]) await posts.answer([page], page);
  posts.loadMore();
  posts.data.set(["a", "b", "edited"]);
  await posts.answer(["d"], null);
  expect(posts.state()).toEqual([["a", "b", "edited", "d"], false, false, undefined]);
});

test.each([
  [[{ key: "C", title: "Prelude" }], [{ key: "C", title: "Fugue" }]],
  [[{ slug: "a", year: 1 }], [{ slug: "a", year: 2 }]],
  [[{ text: "ping" }], [{ text: "ping" }]],
  [["ping"], ["ping"]],
  [[{ id: "" }], [{ id: "" }]],
])("rows with no ID all show: %j and %j", async (first, second) => {
  using posts = feed();
  await posts.answer(first, 1);
  posts.loadMore();
  await posts.answer(second, null);
  expect(posts.data.get()).toEqual([...first, ...second]);
});

/** A feed of three rows a page, whose cursor is an offset into `server.rows`. */
function offsetFeed(rows) {
  const server = { rows, requests: [] };
  const fetcher = async (_, { cursor }) => {
    server.requests.push(cursor);
    return {
      items: structuredClone(server.rows.slice(cursor, cursor + 3)),
      next: cursor + 3 < server.rows.length ? cursor + 3 : null,
    };
  };
  const posts = infiniteResource(fetcher, { cursor: 0 });
  const save = (change, options, wait) =>
    optimistic(
      posts.data,
      change,
      () => Promise.resolve(wait).then(() => (server.rows = change(server.rows))),
      options,
    );
  return { ...posts, server, save };
}

const numbered = (count, name = "id") => Array.from({ length: count }, (_, index) => ({ [name]: index }));

test("after a row is deleted, the next page starts one page back, once", async () => {
  const posts = offsetFeed(numbered(20));
  await tick();
  for (const _ of [1, 2]) await posts.loadMore();
  await posts.save((all) => all.filter(({ id }) => id !== 1), { refetch: false });
  for (const _ of [1, 2]) await posts.loadMore();
  expect([posts.data.get(), posts.server.requests]).toEqual([posts.server.rows.slice(0, 15), [0, 3, 6, 6, 9, 12]]);
});

test.each(["id", "text"])("with an offset cursor, deletions at any moment skip no row (by %s)", (name) =>
  holds(
    fc.asyncProperty(
      fc.array(fc.tuple(fc.constantFrom("more", "delete", "both"), fc.nat(20), fc.nat(8))),
      async (moves) => {
        const posts = offsetFeed(numbered(25, name));
        await tick();
        for (const [kind, at, turns] of moves) {
          const doomed = posts.data.get()[at % posts.data.get().length]?.[name];
          const wait = Array.from({ length: turns }).reduce((chain) => chain.then(), Promise.resolve());
          if (kind !== "delete" && at % 2) posts.loadMore();
          if (kind !== "more") posts.save((all) => all.filter((row) => row[name] !== doomed), { refetch: false }, wait);
          if (kind !== "delete") posts.loadMore();
          await tick();
          expect(posts.data.get()).toEqual(posts.server.rows.slice(0, posts.data.get().length));
        }
        while (posts.hasMore.get()) await posts.loadMore();
        expect(posts.data.get()).toEqual(posts.server.rows);
      },
    ),
    60,
  ),
);

test.each([1, 7])("%d rows that are added after a full last page stay once saved", async (count) => {
  const posts = offsetFeed(numbered(3));
  await tick();
  await posts.save((all) => [...all, ...numbered(3 + count).slice(3)]);
  await tick();
  expect([posts.data.get(), posts.hasMore.get()]).toEqual([numbered(3 + count), false]);
});

test("a page identifies only its own rows", async () => {
  let calls = 0;
  using posts = feed({ cursor: 0, key: ({ code }) => ++calls && code });
  for (let page = 0; page < 50; page++) await Promise.all([posts.loadMore(), posts.answer([{ code: page }], page)]);
  expect([posts.data.get().length, calls <= 100]).toEqual([50, true]);
});

test("a page that loads during a save shows, survives the rollback, and is part of the refetch", async () => {
  using posts = await twoPages();
  const save = startSave(posts.data, (all) => all.slice(1));
  await Promise.all([posts.loadMore(), posts.answer([5], 5)]);
  expect(posts.data.get()).toEqual([2, 3, 4, 5]);
  posts.loadMore();
  await save.fail();
  for (const page of [1, 2, 3]) await posts.answer([page], page);
  expect(posts.data.get()).toEqual([1, 2, 3, 4, 5]);
  await posts.answer([4], null);
  expect(posts.state()).toEqual([[1, 2, 3, 4], false, false, undefined]);
});

test("with refetch: false, a save leaves a page that is loading alone", async () => {
  using posts = await twoPages();
  posts.loadMore();
  await startSave(posts.data, (all) => [0, ...all], { refetch: false }).succeed();
  await posts.answer([5]);
  expect([posts.data.get(), posts.requests]).toEqual([[0, 1, 2, 3, 4, 5], ["a 4"]]);
});

test.each([
  ["removal", (all) => all.slice(0, 3), "succeed", [1, 2, 3, 5, 6]],
  ["removal", (all) => all.slice(0, 3), "fail", [1, 2, 3, 4, 5, 6]],
  ["addition", (all) => [...all, 5], "succeed", [1, 2, 3, 4, 5, 6]],
  ["addition", (all) => [...all, 5], "fail", [1, 2, 3, 4, 5, 6]],
])("a page that overlaps an unsaved %s (%#)", async (_, change, end, expected) => {
  using posts = await twoPages({ cursor: 0, key: (item) => item });
  const save = startSave(posts.data, change, { refetch: false });
  await Promise.all([posts.loadMore(), posts.answer([4, 5, 6])]);
  await save[end]();
  expect(posts.data.get()).toEqual(expected);
});

test("a row with no ID that the app has added is not added again by its page", async () => {
  using posts = await twoPages();
  await startSave(posts.data, (all) => [...all, 5], { refetch: false }).succeed();
  await Promise.all([posts.loadMore(), posts.answer([5, 5, 4])]);
  expect(posts.data.get()).toEqual([1, 2, 3, 4, 5, 5, 4]);
});

test("a page that a held-back refetch had is part of the refetch after the save", async () => {
  using posts = await twoPages();
  const save = startSave(posts.data, (all) => all);
  for (const start of [() => [posts.loadMore(), posts.refetch()], save.succeed]) {
    await start();
    for (const page of [1, 2, 3]) await posts.answer([page], page);
  }
  expect(posts.state()).toEqual([[1, 2, 3], true, false, undefined]);
});

test("back at a list that is still being saved, it has all its pages", async () => {
  using posts = await twoPages();
  const save = startSave(posts.data, (all) => [0, ...all]);
  for (const tag of ["b", "a"]) posts.tag.set(tag);
  expect(posts.data.get()).toEqual([0, 1, 2, 3, 4]);
  await save.succeed();
  await posts.answer([0, 1], 2);
  await posts.answer([2, 3], 4);
  expect(posts.state()).toEqual([[0, 1, 2, 3], true, false, undefined]);
});

test("after disposal, a pending call resolves and nothing is fetched", async () => {
  const posts = await twoPages();
  const more = posts.loadMore();
  posts[Symbol.dispose]();
  await Promise.all([more, posts.loadMore()]);
  expect([posts.requests, posts.waiting.at(-1).signal.aborted]).toEqual([["a 4"], true]);
});

const move = fc.oneof(
  fc.record({
    kind: fc.constantFrom("more", "more", "like", "like", "refetch", "insert", "go"),
    at: fc.nat(9),
    refetch: fc.boolean(),
  }),
  {
    weight: 2,
    arbitrary: fc.record({
      kind: fc.constant("step"),
      at: fc.nat(9),
      fails: fc.constantFrom(false, false, false, true),
    }),
  },
);

test("pages, saves, failures and inputs in any order end as the server's first pages", () =>
  holds(
    fc.asyncProperty(fc.array(move, { maxLength: 60, size: "max" }), async (moves) => {
      const rows = (tag) => Array.from({ length: 7 }, (_, index) => ({ id: tag + index, likes: 0 }));
      const server = { a: rows("a"), b: rows("b") };
      /** Each request takes two steps: the server handles it, and then its answer arrives. */
      const requests = [];
      const request = (handle) =>
        new Promise((resolve, reject) =>
          requests.push((fails) => {
            const answer = fails || handle();
            requests.push(() => (fails ? reject("offline") : resolve(answer)));
          }),
        );
      const page = (tag, cursor) => ({
        items: structuredClone(server[tag].slice(cursor, cursor + 2)),
        next: cursor + 2 < server[tag].length ? cursor + 2 : null,
      });
      const tag = signal("a");
      let posts;
      const dispose = scope(
        () =>
          void (posts = infiniteResource(tag, (tag, { cursor }) => request(() => page(tag, cursor)), { cursor: 0 })),
      );
      effect(() => void posts.error.get());
      const settle = async () => {
        for (let turn = 0; turn < 12; turn++) await undefined;
      };
      const step = async (act) => {
        const [input, before] = [tag.get(), posts.data.get().length];
        act();
        await settle();
        const ids = posts.data.get().map(({ id }) => id);
        expect(ids).toEqual([...new Set(ids)].filter((id) => id.startsWith(tag.get())));
        if (tag.get() === input) expect(ids.length).toBeGreaterThanOrEqual(before - (server[input].length - 7));
      };
      const drain = async () => {
        while (requests.length) await step(() => requests.shift()(false));
      };
      let hasInserted = false;
      for (const { kind, at, fails, refetch } of moves) {
        await step(() => {
          const [input, liked] = [tag.get(), posts.data.get()[at % posts.data.get().length]];
          const like = (all) => all.map((row) => (row.id === liked.id ? { ...row, likes: row.likes + 1 } : row));
          if (kind === "more") posts.loadMore();
          if (kind === "refetch") posts.refetch();
          if (kind === "go") tag.set(at % 2 ? "a" : "b");
          if (kind === "insert") hasInserted = server[input].unshift({ id: input + server[input].length, likes: 0 });
          if (kind === "like" && liked)
            optimistic(posts.data, like, () => request(() => (server[input] = like(server[input]))), { refetch }).catch(
              () => {},
            );
          if (kind === "step" && requests.length) requests.splice(at % requests.length, 1)[0](fails);
        });
      }
      await drain();
      // Only a refetch can learn of another user's insert.
      if (hasInserted || posts.error.get()) await step(posts.refetch).then(drain);
      const shown = posts.data.get();
      expect(shown).toEqual(server[tag.get()].slice(0, Math.max(2, shown.length)));
      expect([posts.hasMore.get(), posts.loading.get()]).toEqual([shown.length < server[tag.get()].length, false]);
      dispose();
    }),
    400,
  ));

const idsOf = (feed) => feed.data.get().map((row) => row.id);
/** A feed over `rows`, two to a page, by offset. */
const feedOf = (rows, nextOf = (_, cursor) => (cursor + 2 < rows.length ? cursor + 2 : null)) =>
  infiniteResource(
    async (_, { cursor }) => {
      const items = rows.slice(cursor, cursor + 2);
      return { items, next: nextOf(items, cursor) };
    },
    { cursor: 0 },
  );

test("an added row stays if a full last page still has a cursor", async () => {
  const rows = [{ id: 1 }, { id: 2 }];
  const f = feedOf(rows, (items, c) => (items.length === 2 ? c + 2 : null));
  await tick();
  await optimistic(
    f.data,
    (l) => [...l, { id: 3 }],
    async () => rows.push({ id: 3 }),
  );
  await tick();
  expect(idsOf(f)).toEqual([1, 2, 3]);
});

test("deleting a row that was added optimistically skips none", async () => {
  const rows = [1, 2, 3, 4, 5, 6, 7].map((id) => ({ id }));
  const f = feedOf(rows);
  await tick();
  await optimistic(
    f.data,
    (l) => [{ id: 9 }, ...l],
    async () => rows.unshift({ id: 9 }),
    { refetch: false },
  );
  await f.loadMore();
  await optimistic(
    f.data,
    (l) => l.filter((r) => r.id !== 9),
    async () => rows.shift(),
    { refetch: false },
  );
  while (f.hasMore.get()) await f.loadMore();
  expect(idsOf(f)).toEqual([1, 2, 3, 4, 5, 6, 7]);
});
