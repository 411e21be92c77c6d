import { describe, expect, test } from "bun:test";
import aria from "aria-query";
import {
  action,
  batch,
  beforeLeave,
  bindScope,
  boundary,
  computed,
  createElement,
  effect,
  field,
  inject,
  key,
  list,
  memoryHistory,
  mount,
  navigate,
  onCleanup,
  onMount,
  pathHistory,
  persisted,
  portal,
  provide,
  resource,
  routes,
  SignalMap,
  searchParam,
  selector,
  signal,
  store,
  trace,
  untrack,
  when,
} from "signalbox";
import { captured, survivors } from "../support/helpers.js";

const source = await Bun.file(import.meta.path).text();

/** The code on the line that a warning points to. */
const lineOf = (warning) => source.split("\n")[/warnings\.test\.tsx:(\d+):/.exec(warning)?.[1] - 1]?.trim();

/** Use with `using`. */
function show(render) {
  const element = <div />;
  return { element, [Symbol.dispose]: mount(element, render) };
}

describe("a read that goes stale", () => {
  test("warns when it does, once, with the component, the line and the remedy", () => {
    using warnings = captured("warn");
    const count = signal(0, { name: "count" });
    const Counter = () => <p>{count.get()}</p>;
    using _ = show(() => [<Counter />, <Counter />]);
    batch(() => [count.set(1), count.set(0)]);
    expect(warnings.lines).toEqual([]);
    for (const value of [1, 2]) count.set(value);
    expect(warnings.lines).toEqual([expect.stringMatching(/^<Counter> read the signal "count" .*\{count\}.*peek\(\)/)]);
    expect(lineOf(warnings.lines[0])).toBe("const Counter = () => <p>{count.get()}</p>;");
  });

  test.each([
    ["when", "<App>", (n) => [when(n.get(), () => "a")]],
    ["map", "<App>", (n) => [n.get()].map(String)],
    [
      "a computed",
      "<App>",
      (n) => [
        n
          .map((value) => value * 2)
          .map(String)
          .get(),
      ],
    ],
    ["a scoped provide", "<App>", (n) => provide(key("k"), 1, () => [n.get()])],
    ["a branch", "a branch in <App>", (n) => when(true, () => [n.get()])],
    ["the other branch", "a branch in <App>", (n) => when(false, String, () => [n.get()])],
    ["a row", "a row in <App>", (n) => list([1, 2], () => [n.get()])],
    ["a keyed row", "a row in <App>", (n) => list([1], String, () => [n.get()])],
    ["a boundary", "a boundary in <App>", (n) => boundary(() => [n.get()], String)],
    ["a portal", "a portal in <App>", (n) => portal(() => [n.get()], <div />)],
    ["a mount", "the body of mount() in <App>", (n) => void mount(<div />, () => [n.get()])],
  ])("through %s", (_, label, render) => {
    using warnings = captured("warn");
    const n = signal(1);
    const App = () => render(n);
    using _page = show(() => <App />);
    n.set(2);
    expect(warnings.lines).toEqual([expect.stringContaining(`${label} read a`)]);
    expect(lineOf(warnings.lines[0])).toContain(".get()");
  });

  test("of a store, a SignalMap or a stored value", () => {
    using warnings = captured("warn");
    const [state, map, saved] = [store({ items: [1], name: "a" }), new SignalMap(), persisted("warned", 1)];
    const App = () => {
      const { name } = state;
      return [name, list(state.items, String), map.has("k"), saved.get()];
    };
    using page = show(() => <App />);
    // Neither a reader that comes and goes nor a push, which the list follows, makes anything stale.
    effect(() => state.name)();
    state.items.push(2);
    expect([page.element.textContent, warnings.lines]).toEqual(["a121", []]);
    Object.assign(state, { name: "b", items: [] });
    map.set("k", 1);
    saved.set(2);
    expect(warnings.lines.map((line) => /read (.*) only once/.exec(line)[1])).toEqual([
      'the store property "name"',
      'the store property "items"',
      'the store property "k"',
      expect.stringMatching(/^a (signal|computed)/),
    ]);
    expect(lineOf(warnings.lines[0])).toBe("const { name } = state;");
    localStorage.clear();
  });

  test("of params, in a view that stays because it tracks params$", async () => {
    using warnings = captured("warn");
    const element = <div />;
    const editor = (params) => <button onclick={() => [params.draft]}>{params.id}</button>;
    const live = (params, params$) => [editor(params), () => params$.get().id];
    const end = routes(element, { "/a/:id/:draft?": live, "/b/:id": editor }, { history: memoryHistory("/b/1") });
    for (const path of ["/b/2", "/a/1"]) await navigate(path);
    element.firstElementChild.click();
    await navigate("/a/1/x");
    expect(warnings.lines).toEqual([]);
    await navigate("/a/2");
    end();
    expect(warnings.lines).toEqual([
      expect.stringMatching(/the view of \/a\/:id\/:draft\? read params\.id.*params\$.*key/),
    ]);
    expect(lineOf(warnings.lines[0])).toContain("{params.id}");
  });

  test("is not any of these", () => {
    using warnings = captured("warn");
    const [n, visits, state] = [signal(1), signal(0), store({ name: "a", tags: [] })];
    const isBig = computed(() => n.get() > 9);
    const Child = () => [n.get()];
    const App = () => {
      visits.set(visits.get() + 1);
      effect(() => n.get());
      onMount(() => n.get());
      n.subscribe(() => n.get());
      resource(n, () => n.get());
      const isOne = selector(n);
      const button = <button onclick={() => n.get()} ref={() => n.get()} />;
      button.click();
      return [
        [n, () => n.get(), n.peek(), untrack(() => state.name), isBig.get(), () => isOne(1), searchParam("q")],
        <input bind:value={field(state, "name")} class={{ on: n }} />,
        <input type="checkbox" value="a" bind:group={field(state, "tags")} />,
        // Each of these ends with the write that would make it stale.
        () => n.get() && <Child />,
        when(() => n.get() === 1, Child),
      ];
    };
    using _ = show(() => <App />);
    n.set(2);
    visits.set(5);
    state.name = "b";
    field(state, "tags").update((tags) => tags.push("a") && tags);
    expect(warnings.lines).toEqual([]);
  });

  test("is forgotten with its scope", async () => {
    const n = signal(0);
    const references = Array.from({ length: 100 }, () => {
      const derived = n.map(String);
      show(() => [derived.get()])[Symbol.dispose]();
      return new WeakRef(derived);
    });
    expect(await survivors(references)).toBeLessThan(5);
    n.set(1);
  });
});

describe("warns at once, one time each", () => {
  const twice = (act) => {
    using warnings = captured("warn");
    act();
    act();
    return warnings.lines;
  };

  test.each([
    ["a push", () => [signal([]).update((all) => all.push(1) && all)]],
    ["a sort", () => [signal([2, 1]).update((all) => all.sort())]],
    ["a deep write", () => [signal({ a: [{}] }).update((old) => Object.assign(old.a[0], { b: 1 }) && old)]],
    [
      "an edit to the last of many rows",
      () => [signal(Array.from({ length: 5000 }, () => ({ n: 0 }))).update((rows) => ++rows[4999].n && rows)],
    ],
    ["a Set", () => [signal(new Set()).update((all) => all.add(1))]],
  ])("of an update by %s in place", (_, act) => {
    const lines = twice(act);
    expect([lines, lineOf(lines[0])]).toEqual([
      [expect.stringContaining("use mutate()")],
      expect.stringContaining(".update("),
    ]);
  });

  test("but not of one that changes nothing, or that tells its readers", () => {
    const act = () => {
      signal([1]).update((all) => all);
      signal([], { equals: false }).update((all) => all.push(1) && all);
    };
    expect(twice(act)).toEqual([]);
  });

  test("of a slip inside an action, but not of a failed request", async () => {
    using warnings = captured("warn");
    for (const error of [
      new ReferenceError("txt is not defined"),
      new TypeError("Failed to fetch"),
      new Error("409"),
    ]) {
      await action(() => Promise.reject(error))();
    }
    expect(warnings.lines).toEqual([expect.stringContaining("txt is not defined")]);
  });

  test("of onCleanup with no scope", () => {
    let bound;
    effect(() => void (bound = bindScope(() => onCleanup(String))));
    expect(twice(() => [bound(), beforeLeave(String)()])).toEqual([]);
    expect(twice(() => [onCleanup(String)])).toEqual([expect.stringContaining("bindScope()")]);
  });

  test("of a signal turned into text or a number, which returns what it returns in production", () => {
    const count = signal(1, { name: "count" });
    expect(twice(() => expect(`${count}`).toBe("[object Object]"))).toEqual([
      expect.stringContaining('the signal "count" was turned into'),
    ]);
    expect(twice(() => expect(count.map(Number) * 2).toBeNaN())).toHaveLength(1);
  });

  test("of a style with no unit, and a misspelt ARIA name", () => {
    expect(twice(() => [<p style={{ height: 100, width: 0, opacity: 1, "--n": 2 }} aria-lable="a" />])).toEqual([
      expect.stringContaining('height: "100"; no unit is added, so write "100px"'),
      expect.stringContaining("write aria-label"),
    ]);
    expect(twice(() => aria.aria.keys().map((name) => createElement("p", { [name]: "a" })))).toEqual([]);
  });

  test("of an unknown route field or option, and a pattern that repeats the base", () => {
    const table = { "/app/a": { gaurd: String, view: () => "a" } };
    expect(twice(() => routes(<div />, table, { history: pathHistory("/app"), liveGuard: true })())).toEqual([
      expect.stringMatching(/"gaurd" is no route field.*write guard/),
      expect.stringMatching(/"liveGuard" is no option.*write liveGuards/),
      expect.stringContaining("a pattern starts with the base /app/"),
    ]);
  });

  test("of an app-wide provide in a component that replaces a value", () => {
    const [THEME, NEW] = [key("theme"), key("new")];
    const Dark = () => [provide(THEME, "dark"), provide(NEW, 1)];
    const lines = twice(() => [provide(THEME, "light"), <Dark />]);
    expect(lines).toEqual([expect.stringMatching(/<Dark> replaced the value of theme.*provide\(key, value, \(\) =>/)]);
  });
});

test("inject names the cause", async () => {
  const USER = key("user");
  const Provider = ({ children }) => provide(USER, 1, () => children);
  const Child = () => inject(USER);
  expect(() => [
    <Provider>
      <Child />
    </Provider>,
  ]).toThrow("If <Child> is among the children of a provider component, it was built before");
  const late = provide(USER, 1, async () => inject(await USER));
  await expect(late).rejects.toThrow(
    /one exists, but this call has no scope.*event handler, or after an await.*bindScope/,
  );
});

describe("trace", () => {
  test("tells which signal woke an effect, from what to what, and where it was written", () => {
    using logs = captured("log");
    const [count, other] = [signal(1, { name: "count" }), signal(1, { name: "other" })];
    const isBig = computed(() => other.get() > 9, { name: "isBig" });
    const stop = effect(() => [count.get(), trace(), isBig.get()]);
    other.set(2);
    expect(logs.lines).toEqual([]);
    batch(() => [count.set(2), count.update((n) => n + 1), other.set(3)]);
    other.set(10);
    stop();
    expect(logs.lines).toEqual([
      expect.stringContaining('because the signal "count" changed from 1 to 3\n'),
      expect.stringContaining('the signal "other" changed from 3 to 10, by way of the computed "isBig"'),
    ]);
    expect(lineOf(logs.lines[1].split("written at")[1])).toBe("other.set(10);");
  });

  test("works in a computed, in a live child, and on a store", () => {
    using logs = captured("log");
    const state = store({ user: { name: "Ada" } });
    const name = computed(() => trace() ?? state.user.name, { name: "name" });
    name.get();
    state.user = { name: "Bo" };
    using _ = show(() => () => trace() ?? name.get());
    state.user.name = "Cy";
    expect(logs.lines.map((line) => line.split("\n")[0])).toEqual([
      'trace(): the computed "name" ran again because the store property "user" changed from {"name":"Ada"} to {"name":"Bo"}',
      'trace(): the computed "name" ran again because the store property "name" changed from "Bo" to "Cy"',
      expect.stringContaining('changed from "Bo" to "Cy", by way of the computed "name"'),
    ]);
  });

  test("says so where nothing runs again", () => {
    using warnings = captured("warn");
    trace();
    expect(warnings.lines).toEqual([expect.stringContaining("call it inside an effect")]);
  });
});

test("the error for a runaway loop names the signals in it", () => {
  const [ping, pong, on] = ["ping", "pong", "on"].map((name) => signal(0, { name }));
  effect(() => on.get() && pong.set(ping.get() + 1));
  effect(() => ping.set(pong.get() + 1));
  expect(() => on.set(1)).toThrow(
    /100 rounds.*\n.*writes the signal "p[io]ng" at .*\n.*writes the signal "p[io]ng" at .*$/,
  );
});

test("a read that an effect of the same component goes on making is not stale, but another read of it is", () => {
  using warned = captured("warn");
  const [id, state] = [signal(1), store({ page: 1 })];
  function useQuery(options) {
    const observer = { options: options() };
    effect(() => void (observer.options = options()));
  }
  const Follows = () => void useQuery(() => [id.get(), state.page]);
  const end = mount(<div />, () => <Follows />);
  id.set(2);
  state.page = 2;
  end();
  expect(warned.lines).toEqual([]);
  const Shows = () => [useQuery(() => [id.get()]), id.get()];
  mount(<div />, () => <Shows />);
  id.set(3);
  expect(warned.lines).toEqual([expect.stringContaining("<Shows> read a signal only once")]);
});
