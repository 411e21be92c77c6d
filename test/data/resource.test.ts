import { expect, test } from "bun:test";
import { action, effect, resource, scope, signal } from "signalbox";
import { captured, tick } from "../support/helpers.js";

function setUp(source) {
  const calls = [];
  let made;
  const end = scope(() => {
    made = resource(
      source,
      (input, { signal }) => calls[calls.push({ input, signal, ...Promise.withResolvers() }) - 1].promise,
    );
  });
  return { ...made, calls, end, state: () => [made.data.get(), made.loading.get(), made.error.get()?.message] };
}

test("the latest fetch wins, the one before is aborted, and old data stays while loading", async () => {
  const id = signal(0);
  const { calls, state } = setUp(id);
  calls[0].resolve("zero");
  await tick();
  id.set(1);
  id.set(2);
  expect([state(), calls.map(({ signal }) => signal.aborted)]).toEqual([
    ["zero", true, undefined],
    [false, true, false],
  ]);
  calls[2].resolve("two");
  calls[1].resolve("one");
  await tick();
  expect(state()).toEqual(["two", false, undefined]);
});

test("it is idle and empty while the source is null, undefined or false", async () => {
  const user = signal(null);
  const { calls, state, refetch } = setUp(() => user.get()?.id);
  await refetch();
  user.set({ id: 1 });
  user.set({ id: 1 });
  calls[0].resolve("one");
  await tick();
  user.set({ id: 2 });
  user.set({ id: false });
  calls[1].reject(new Error("aborted"));
  await tick();
  expect([state(), calls.length]).toEqual([[undefined, false, undefined], 2]);
});

test("a failure ends loading and keeps the data, and refetch clears it", async () => {
  const { calls, state, data, refetch } = setUp(1);
  data.set("optimistic");
  calls[0].reject(new Error("down"));
  await tick();
  expect(state()).toEqual(["optimistic", false, "down"]);
  const done = refetch();
  calls[1].resolve("real");
  await done;
  expect(state()).toEqual(["real", false, undefined]);
});

test("a fetcher or source that throws at once, or a rejection with no reason, is an error too", async () => {
  const fail = () => JSON.parse("{");
  const all = [resource(fail), resource(fail, () => 1), resource(() => Promise.reject())];
  await tick();
  expect(all.map(({ error, loading }) => [error.get() instanceof Error, loading.get()])).toEqual(
    all.map(() => [true, false]),
  );
});

test("ending its scope aborts it, and settles refetch", async () => {
  using _ = captured("warn");
  const { calls, state, end, refetch } = setUp(1);
  const done = refetch();
  end();
  calls[1].resolve("late");
  await Promise.all([done, refetch(), tick()]);
  expect([state(), calls.length, calls[1].signal.aborted]).toEqual([[undefined, false, undefined], 2, true]);
});

test("the fetcher is untracked, and data and loading change together", async () => {
  const other = signal("a");
  const { data, loading } = resource(async () => other.get());
  const seen = [];
  effect(() => seen.push([data.get(), loading.get()]));
  other.set("b");
  await tick();
  expect(seen).toEqual([
    [undefined, true],
    ["a", false],
  ]);
});

test("initial is the data until the first result, and while idle", async () => {
  const id = signal(1);
  const once = resource(async () => ["a"], { initial: [] });
  const each = resource(id, async (id) => [id], { initial: [] });
  const both = () => [once.data.get(), each.data.get()];
  expect(both()).toEqual([[], []]);
  await tick();
  expect(both()).toEqual([["a"], [1]]);
  id.set(null);
  expect(both()).toEqual([["a"], []]);
  expect(() => resource(id, undefined, { initial: 0 })).toThrow("resource(): got undefined; expected a function");
});

test("an action is pending while any call is, and keeps a failure until the next call", async () => {
  const save = action((promise) => promise);
  const seen = [];
  effect(() => seen.push([save.pending.get(), save.error.get()]));
  const [older, newer] = [Promise.withResolvers(), Promise.withResolvers()];
  const results = [save(older.promise), save(newer.promise)];
  older.reject("down");
  await tick();
  newer.resolve("saved");
  expect(await Promise.all(results)).toEqual([undefined, "saved"]);
  await save(1);
  expect(seen).toEqual([
    [false, undefined],
    [true, undefined],
    [true, "down"],
    [false, "down"],
    [true, undefined],
    [false, undefined],
  ]);
});

test("an action never rejects, whatever throws", async () => {
  for (const fn of [() => JSON.parse("{"), () => Promise.reject()]) {
    const save = action(fn);
    expect([await save(), save.pending.get(), save.error.get()]).toEqual([undefined, false, expect.any(Error)]);
  }
  using errors = captured("error");
  const save = action(() => "saved");
  let runs = 0;
  effect(() => [save.pending.get(), runs++ && JSON.parse("{")]);
  expect([await save(), save.pending.get(), save.error.get()]).toEqual(["saved", false, undefined]);
  expect(errors.lines).toHaveLength(2);
  expect(() => action()).toThrow("action(): got undefined; expected a function");
});

test("an action runs at once with its this, and an effect that calls it depends on nothing in it", async () => {
  const other = signal(0);
  const calls = [];
  const owner = {
    save: action(function (argument) {
      calls.push([this === owner, argument, other.get()]);
    }),
  };
  effect(() => void owner.save("a"));
  expect(calls).toHaveLength(1);
  other.set(1);
  await tick();
  expect(calls).toEqual([[true, "a", 0]]);
});

test.each([
  ["starts", (user) => user.loading.get()],
  ["succeeds", (user) => user.data.get() === 2],
])("refetch() resolves although an effect throws as the fetch %s", async (_, shouldThrow) => {
  using logged = captured("error");
  let fetches = 0;
  const user = resource(async () => ++fetches);
  await tick();
  effect(() => shouldThrow(user) && JSON.parse("{"));
  await user.refetch();
  expect([user.data.get(), user.loading.get(), logged.lines.length]).toEqual([2, false, 1]);
});

test.each([
  ["set", (data) => data.set(["saved"])],
  ["mutate", (data) => data.mutate((all) => all.splice(0, 1, "saved"))],
])("a result that is older than a write by %s is dropped, and the data is fetched again", async (_name, write) => {
  const { calls, data, refetch, state } = setUp(signal(1));
  calls[0].resolve(["first"]);
  await tick();
  const done = refetch();
  write(data);
  calls[1].resolve(["older"]);
  await tick();
  expect(state()).toEqual([["saved"], true, undefined]);
  calls[2].resolve(["newer"]);
  await done;
  expect([state(), calls.length]).toEqual([[["newer"], false, undefined], 3]);
});

test("a write to another record drops nothing, and a fetcher that writes does not loop", async () => {
  const id = signal(1);
  const { calls, data } = setUp(id);
  calls[0].resolve("one");
  await tick();
  id.set(2);
  data.set("one, edited");
  calls[1].resolve("two");
  await tick();
  let runs = 0;
  const cached = resource(async () => {
    await runs++;
    cached.data.set("from a cache");
    return "fresh";
  });
  await tick();
  expect([data.get(), calls.length, cached.data.get(), runs]).toEqual(["two", 2, "fresh", 6]);
});
