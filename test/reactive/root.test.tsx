import { expect, test } from "bun:test";
import {
  boundary,
  computed,
  effect,
  inject,
  key,
  memoize,
  memoryHistory,
  navigate,
  onCleanup,
  provide,
  resource,
  root,
  routes,
  scope,
  signal,
  when,
} from "signalbox";
import { captured, survivors, tick } from "../support/helpers.js";

const NAME = key("name");

/** Ways to call `fn`, each of which returns a function that disposes the caller. */
const CALLERS = {
  "a scope": (fn) => scope(fn),
  "an effect": (fn) => effect(() => void fn()),
  "a clean-up": (fn) => scope(() => onCleanup(fn))() ?? (() => {}),
  "a computed"(fn) {
    const again = signal(false);
    const value = computed(() => again.get() || fn());
    value.get();
    return () => again.set(true) ?? value.get();
  },
  "a branch"(fn) {
    const open = signal(true);
    when(open, () => void fn());
    return () => open.set(false);
  },
};

const MAKERS = { root: (fn) => () => root(fn), memoize };

test.each(Object.keys(MAKERS).flatMap((maker) => Object.keys(CALLERS).map((caller) => [maker, caller])))(
  "what %s makes outlives %s, and can inject",
  (maker, caller) => {
    const [count, seen] = [signal(0), []];
    const make = MAKERS[maker](() => effect(() => void seen.push(inject(NAME) + count.get())));
    provide(NAME, "outer", () => provide(NAME, "n", () => CALLERS[caller](make)))();
    count.set(1);
    expect(seen).toEqual(["n0", "n1"]);
  },
);

test("a session that a guard asks for first lets the user in", async () => {
  const session = memoize(() => resource(async () => "Ada"));
  const app = <div />;
  const table = { "/": { guard: () => !!session().data.get() || "/login", view: () => "in" }, "/login": () => "out" };
  const end = routes(app, table, { history: memoryHistory() });
  expect(app.textContent).toBe("out");
  await tick();
  await navigate("/");
  expect(app.textContent).toBe("in");
  end();
});

test("root returns its result, reads untracked, and ends on dispose or a throw", () => {
  const [count, log] = [signal(0), []];
  let end;
  effect(() => {
    end = root((dispose) => {
      onCleanup(() => log.push(`ended ${count.get()}`));
      log.push(`made ${count.get()}`);
      return dispose;
    });
  });
  count.set(1);
  end();
  expect(() => root(() => onCleanup(() => log.push("thrown")) ?? JSON.parse("{"))).toThrow(SyntaxError);
  expect(log).toEqual(["made 0", "ended 1", "thrown"]);
  expect(() => root(5)).toThrow("root(): got 5; expected a function");
});

test("a root's errors are no business of the boundary where it was made", () => {
  const bad = signal(false);
  const view = (
    <p>
      {boundary(
        () => root(() => void effect(() => bad.get() && JSON.parse("{"))) ?? "fine",
        () => "failed",
      )}
    </p>
  );
  expect(() => bad.set(true)).toThrow(SyntaxError);
  expect(view.textContent).toBe("fine");
});

test("a root does not keep the scope that made it", async () => {
  const count = signal(0);
  const references = Array.from({ length: 50 }, () => {
    const large = {};
    computed(() => large && root(() => effect(count.get.bind(count)))).get();
    return new WeakRef(large);
  });
  expect(await survivors(references)).toBeLessThan(10);
  count.set(1);
});

test("a memoized function that throws leaves what it made to its caller, and a miss is still tracked", () => {
  const [count, log] = [signal(0), []];
  const fails = memoize(() => onCleanup(() => log.push("ended")) ?? JSON.parse("{"));
  scope(() => expect(fails).toThrow())();
  const double = memoize(() => count.get() * 2);
  effect(() => void log.push(double()));
  double.clear();
  count.set(2);
  expect(log).toEqual(["ended", 0, 4]);
});

test("refetch on a resource whose scope has ended warns, and names root", async () => {
  using warned = captured("warn");
  let user;
  scope(() => (user = resource(async () => 1)))();
  await user.refetch();
  expect(warned.lines).toEqual([expect.stringMatching(/^refetch\(\): .* root\(\)\n +at .*root\.test\.tsx/)]);
});

test("what a memoized function has made ends once it is forgotten, and no scope that asked for it is left", () => {
  const live = new Set();
  const make = memoize((id) => live.add(id) && (onCleanup(() => live.delete(id)) ?? id), { max: 2 });
  const endHolder = scope(() => make(1));
  scope(() => {
    for (let id = 1; id <= 100; id++) make(id);
  })();
  expect([live.size < 8, live.has(1), live.has(99), live.has(100)]).toEqual([true, true, true, true]);
  make.delete(100);
  expect(live.has(100)).toBe(false);
  make.clear();
  expect([...live]).toEqual([1]);
  endHolder();
  expect(live.size).toBe(0);
  scope(() => make(7))();
  make(7);
  make.clear();
  expect([...live]).toEqual([]);
});
