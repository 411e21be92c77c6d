import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import {
  batch,
  bindScope,
  computed,
  effect,
  onCleanup,
  popDisposeScope,
  pushDisposeScope,
  Signal,
  scope,
  selector,
  signal,
  trackDispose,
  untrack,
} from "signalbox/signals";
import { bundle } from "../support/bundle.js";
import { captured, holds, survivors } from "../support/helpers.js";
import { root, run } from "../support/project.js";

/** The values that an effect on `read` has seen. */
function record(read) {
  const seen = [];
  effect(() => seen.push(read()));
  return seen;
}

/** What `script` prints in a process of its own, where it has `signal` and `effect`. */
async function runOn(command, script) {
  const library = `data:text/javascript;base64,${btoa(await bundle("signal, effect"))}`;
  return run(root, ...command, "-e", `import("${library}").then(({ signal, effect }) => {${script}})`);
}

describe("signal", () => {
  test("compares with Object.is", () => {
    const value = new Signal(Number.NaN);
    const seen = record(() => value.get());
    for (const next of [Number.NaN, 0, 0, -0]) value.set(next);
    expect(seen).toEqual([Number.NaN, 0, -0]);
  });

  test("takes its own equality, or none", () => {
    const byId = signal({ id: 1 }, { equals: (a, b) => a.id === b.id });
    const always = signal(1, { equals: false });
    const seen = record(() => `${byId.get().id}${always.get()}`);
    byId.set({ id: 1 });
    batch(() => always.set(1));
    byId.set({ id: 2 });
    expect(seen).toEqual(["11", "11", "21"]);
  });

  test("peek, update, patch and mutate do not track", () => {
    const value = signal({ a: 1, b: 1 });
    const seen = record(() => {
      value.update((old) => ({ ...old, a: 2 }));
      value.patch({ b: 3 });
      value.mutate((draft) => draft.a++);
      return value.peek();
    });
    value.set({ a: 0, b: 0 });
    expect(seen).toEqual([{ a: 3, b: 3 }]);
  });

  test("patch refuses what is not a plain object, and keeps the value", () => {
    const items = signal([1]);
    expect(() => items.patch({ 0: 2 })).toThrow("patch(): got Array; expected a plain object, so use set()");
    expect(items.get()).toEqual([1]);
  });

  test("mutate copies plain data and carries the rest over", () => {
    const kept = [new (class Thing {})(), () => {}, signal(1), document.createElement("p")];
    const old = {
      kept,
      map: new Map([["a", { n: 1 }]]),
      set: new Set([[1]]),
      date: new Date(5),
      holes: new Array(3),
      ...JSON.parse('{"__proto__":{"x":1}}'),
    };
    old.self = old;
    const value = signal(old);
    value.mutate((draft) => {
      draft.map.get("a").n = 2;
      [...draft.set][0].push(2);
      draft.date.setTime(6);
      return "ignored";
    });
    const next = value.get();
    expect([old.map.get("a").n, [...old.set], +old.date]).toEqual([1, [[1]], 5]);
    expect([next.map.get("a").n, [...next.set], +next.date, next.holes.length]).toEqual([2, [[1, 2]], 6, 3]);
    expect(next.self).toBe(next);
    expect(next.kept.every((item, index) => item === kept[index])).toBe(true);
    expect([next.x, Object.hasOwn(next, "__proto__")]).toEqual([undefined, true]);
  });

  test("mutate always notifies, and changes nothing if it throws", () => {
    const value = signal({ n: 1 }, { equals: () => true });
    const seen = record(() => value.get().n);
    value.mutate(() => {});
    const failing = (draft) => {
      draft.n = 9;
      throw new Error("no");
    };
    expect(() => value.mutate(failing)).toThrow("no");
    expect([seen, value.get().n]).toEqual([[1, 1], 1]);
  });

  test("subscribe calls now and on change, untracked, until disposed", () => {
    const [value, other] = [signal(1), signal(1)];
    const seen = [];
    const stop = value.subscribe((current) => seen.push(current + other.get()));
    other.set(10);
    value.set(2);
    stop();
    value.set(3);
    expect(seen).toEqual([2, 12]);
  });
});

test("JSON.stringify returns a signal's value, observed or not, and follows it", () => {
  const [count, day] = [signal(1), signal(new Date(0))];
  const seen = record(() => JSON.stringify({ count, double: count.map((n) => n * 2), day, none: signal() }));
  count.set(2);
  expect(seen.map((text) => JSON.parse(text))).toEqual(
    [1, 2].map((n) => ({ count: n, double: n * 2, day: "1970-01-01T00:00:00.000Z" })),
  );
});

test.each([
  ["itself", (make) => make(), (stop) => stop()],
  [
    "its owner",
    (make, owners) => {
      let stop;
      owners.push(scope(() => (stop = make())));
      return stop;
    },
    (_, end) => end(),
  ],
])("a kept Dispose holds nothing of an effect that was ended by %s", async (_, create, end) => {
  const [source, owners, references] = [signal(0), [], []];
  const stops = Array.from({ length: 100 }, (_, index) => {
    const large = {};
    references.push(new WeakRef(large));
    return create(() => (index % 2 ? effect(() => [source.get(), large]) : source.subscribe(() => large)), owners);
  });
  for (const [index, stop] of stops.entries()) end(stop, owners[index]);
  expect(await survivors(references)).toBeLessThan(5);
  for (const stop of stops) stop();
});

describe("computed", () => {
  test("rethrows one error until an input changes", () => {
    const value = signal(0);
    let runs = 0;
    const inverse = computed(() => {
      runs++;
      if (!value.get()) throw new Error("zero");
      return 1 / value.get();
    });
    expect(() => inverse.get()).toThrow("zero");
    expect(() => inverse.peek()).toThrow("zero");
    value.set(2);
    expect([inverse.get(), runs]).toEqual([0.5, 2]);
  });

  test("names a cycle, and recovers from it", () => {
    const looped = signal(false);
    const a = computed(() => (looped.get() ? b.get() : 1));
    const b = computed(() => a.get() + 1);
    expect(b.get()).toBe(2);
    looped.set(true);
    expect(() => b.get()).toThrow("computed(): it reads its own value");
    looped.set(false);
    expect(b.get()).toBe(2);
  });

  test("is collected once nothing observes it, even inside a live scope", async () => {
    const source = signal(1);
    const references = [];
    const end = scope(() => {
      for (let index = 0; index < 200; index++) {
        const derived = source.map((value) => value + index);
        if (index % 2) derived.get();
        else effect(() => derived.get())();
        references.push(new WeakRef(derived));
      }
    });
    expect(await survivors(references)).toBeLessThan(5);
    source.set(2);
    end();
  });

  test("owns the effects it makes, and runs before them", () => {
    const user = signal({ name: "Ada" });
    const names = [];
    let view;
    const end = scope(() => {
      view = user.map((current) => current && effect(() => names.push(user.get().name)));
      view.get();
    });
    user.set(null);
    user.set({ name: "Bo" });
    view.get();
    end();
    user.set({ name: "Cy" });
    expect(names).toEqual(["Ada", "Bo"]);
  });

  test("at the end of a long chain, it does not run an input that it has stopped reading", () => {
    const user = signal({ name: "Ada" });
    let runs = 0;
    const name = computed(() => ++runs && user.get().name);
    const isIn = user.map(Boolean);
    let last = computed(() => (isIn.get() ? name.get() : "nobody"));
    for (let index = 0; index < 500; index++) last = last.map(String);
    const seen = record(() => last.get());
    user.set(null);
    expect([seen, runs]).toEqual([["Ada", "nobody"], 1]);
  });

  test.each([
    ["only the one before", (previous) => previous.get() + 1, 100_001],
    ["the source first", (previous, source) => source.get() + previous.get(), 100_001],
  ])("a live chain of 100,000 that reads %s updates and ends", (_, step, expected) => {
    const source = signal(0);
    let last = source;
    for (let index = 0; index < 100_000; index++) {
      const previous = last;
      last = computed(() => step(previous, source));
      last.get();
    }
    const seen = [];
    const stop = last.subscribe((value) => seen.push(value));
    source.set(1);
    stop();
    expect(seen.at(-1)).toBe(expected);
  });
});

test.each(["bun", "node"])(
  "on %s, a first read that overflows the stack leaves other signals working",
  async (engine) => {
    const script = `
    let last = signal(0);
    for (let index = 0; index < 100_000; index++) last = last.map((value) => value + 1);
    try { last.get(); } catch (error) { console.log(error.name); }
    const text = signal("before");
    text.subscribe(console.log);
    text.set("after");`;
    expect(await runOn([engine], script)).toBe("RangeError\nbefore\nafter\n");
  },
);

describe("effect", () => {
  test("has one inner effect alive after three reruns", () => {
    const [outer, inner] = [signal(0), signal(0)];
    let runs = 0;
    effect(() => {
      outer.get();
      effect(() => (runs += inner.get()));
    });
    for (const value of [1, 2, 3]) outer.set(value);
    inner.set(1);
    expect(runs).toBe(1);
  });

  test("runs after its owner, even if it subscribed first", () => {
    const user = signal({ name: "Ada" });
    const names = [];
    effect(() => {
      if (untrack(() => user.get())) effect(() => names.push(user.get().name));
      user.get();
    });
    user.set(null);
    expect(names).toEqual(["Ada"]);
  });

  test("that throws does not stop the others; the writer gets the first error and the rest are reported", () => {
    using errors = captured("error");
    const value = signal(0);
    for (const name of ["first", "second"]) {
      effect(() => {
        if (value.get() === 1) throw new Error(name);
      });
    }
    const seen = record(() => value.get());
    expect(() => value.set(1)).toThrow("first");
    value.set(2);
    expect([seen, errors.lines]).toEqual([[0, 1, 2], ["Error: second"]]);
  });

  test("that throws on its first run is gone", () => {
    const value = signal(0);
    const failing = () => {
      throw new Error(`saw ${value.get()}`);
    };
    expect(() => effect(failing)).toThrow("saw 0");
    expect(() => value.set(1)).not.toThrow();
  });

  test("that keeps waking itself is stopped after 100 rounds, and works again later", () => {
    const [on, count] = [signal(false), signal(0)];
    const doubled = count.map((value) => value * 2);
    let runs = 0;
    effect(() => {
      runs++;
      if (doubled.get() >= 0 && on.get()) count.set(count.peek() + 1);
    });
    expect(() => on.set(true)).toThrow("effect(): still waking itself after 100 rounds");
    expect(runs).toBe(101);
    count.set(-1);
    expect(runs).toBe(102);
  });

  test("a cascade through 500 different effects is no loop", () => {
    const values = Array.from({ length: 501 }, () => signal(0));
    for (let index = 0; index < 500; index++) effect(() => values[index + 1].set(values[index].get()));
    values[0].set(7);
    expect(values[500].get()).toBe(7);
  });

  test("allocates nothing on a steady update", async () => {
    // On Node, whose heap figure counts garbage too, with enough room that nothing is collected meanwhile.
    const script = `
      const source = signal(0);
      const sides = [source.map((value) => value + 1), source.map((value) => value * 2)];
      effect(() => void (sides[0].get() + sides[1].get()));
      function bytesAnUpdate(also) {
        const before = process.memoryUsage().heapUsed;
        for (let value = 0; value < 200_000; value++) source.set(also(value));
        return Math.floor((process.memoryUsage().heapUsed - before) / 200_000);
      }
      const plain = (value) => value;
      const allocating = (value) => (globalThis.kept = { value }).value;
      const [, steady, control] = [plain, plain, allocating].map(bytesAnUpdate);
      console.log(JSON.stringify([steady, control > 8]));`;
    expect(await runOn(["node", "--min-semi-space-size=128", "--max-semi-space-size=128"], script)).toBe("[0,true]\n");
  });

  test("names a value that is not a function", () => {
    expect(() => effect("x")).toThrow('effect(): got "x"; expected a function');
    expect(() => computed(5)).toThrow("computed(): got 5; expected a function");
  });
});

describe("scopes", () => {
  test("end children first, then clean-ups newest first, past one that throws", () => {
    const order = [];
    const end = scope(() => {
      onCleanup(() => order.push("a"));
      scope(() => onCleanup(() => order.push("older child")));
      onCleanup(() => {
        throw new Error("clean-up");
      });
      effect(() => () => order.push("newer child"));
      trackDispose(() => order.push("b"));
    });
    expect(end).toThrow("clean-up");
    end();
    expect(order).toEqual(["newer child", "older child", "b", "a"]);
  });

  test("are untracked, and batch and untrack return their results", () => {
    const value = signal(1);
    const seen = record(() => {
      scope(() => value.get());
      return batch(() => untrack(() => value.get()));
    });
    value.set(2);
    expect(seen).toEqual([1]);
  });

  test("an effect made after its owner ended runs once and ends", () => {
    const value = signal(0);
    const log = [];
    const stop = effect(() => {
      if (value.get() !== 1) return;
      stop();
      effect(() => log.push(value.get()));
      onCleanup(() => log.push("cleaned"));
    });
    value.set(1);
    value.set(2);
    expect(log).toEqual([1, "cleaned"]);
  });

  test("bindScope works after an await, and not after a rerun", async () => {
    const [run, value] = [signal(0), signal(0)];
    const bound = [];
    effect(() =>
      bound.push(
        run.get(),
        bindScope(() => record(() => value.get())),
      ),
    );
    await Promise.resolve();
    const seen = bound[1]();
    value.set(1);
    run.set(1);
    value.set(2);
    expect([seen, bound[1](), bound[3]()]).toEqual([[0, 1], undefined, [2]]);
  });

  test("push and pop are the manual form", () => {
    const value = signal(0);
    pushDisposeScope();
    const seen = record(() => value.get());
    popDisposeScope()();
    value.set(1);
    expect(seen).toEqual([0]);
    expect(popDisposeScope).toThrow("popDisposeScope(): no scope is open here");
  });
});

describe("selector", () => {
  test("wakes only the readers of the old and the new key", () => {
    const selected = signal(0);
    const isSelected = selector(selected);
    const runs = [];
    for (let key = 0; key < 100; key++) effect(() => runs.push([key, isSelected(key)]));
    runs.length = 0;
    selected.set(7);
    expect(runs).toEqual([
      [0, false],
      [7, true],
    ]);
  });

  test("passes on an error of its source, and recovers", () => {
    const user = signal({ id: 1 });
    const isUser = selector(() => user.get().id);
    const seen = record(() => isUser(1));
    expect(() => user.set(null)).toThrow(TypeError);
    user.set({ id: 2 });
    expect(seen).toEqual([true, false]);
  });

  test("lets go of its source when its scope ends", async () => {
    const selected = signal(0);
    const references = Array.from({ length: 100 }, () => {
      const source = () => selected.get();
      scope(() => {
        const isSelected = selector(source);
        effect(() => isSelected(1));
      })();
      return new WeakRef(source);
    });
    expect(await survivors(references)).toBeLessThan(5);
    selected.set(1);
  });

  test("forgets keys that nothing reads", async () => {
    const selected = signal(null);
    const isSelected = selector(selected);
    const references = Array.from({ length: 100 }, () => {
      const key = {};
      effect(() => isSelected(key))();
      return new WeakRef(key);
    });
    expect(await survivors(references)).toBeLessThan(5);
    selected.set(1);
    expect(isSelected(1)).toBe(true);
  });
});

test("any graph agrees with recomputing everything, and effects run only when their value may have changed", () => {
  const small = fc.nat(30);
  const write = fc.record({ target: small, value: fc.nat(3), thenRead: fc.option(small) });
  const action = fc.oneof(
    fc.record({ writes: fc.array(write, { maxLength: 4 }) }),
    fc.record({ toggle: small }),
    fc.record({ read: small }),
  );
  const shapes = fc.array(fc.tuple(small, small, small, fc.boolean()), { maxLength: 14 });

  holds(
    fc.property(shapes, fc.array(action, { maxLength: 40, size: "max" }), (formulas, actions) => {
      const values = [0, 0, 0];
      const nodes = values.map((value) => signal(value));
      const evaluate = (index, get, is) => {
        const [test, yes, no, selects] = formulas[index - 3];
        if (selects) return is(test % index, yes % 4) ? get(no % index) : 1;
        return (get(test % index) % 2 ? get(yes % index) + 1 : get(no % index)) % 4;
      };
      const model = (index) => (index < 3 ? values[index] : evaluate(index, model, (at, key) => model(at) === key));
      const selectors = nodes.map((node) => selector(node));
      for (const _ of formulas) {
        const index = nodes.length;
        nodes.push(
          computed(() =>
            evaluate(
              index,
              (at) => nodes[at].get(),
              (at, key) => selectors[at](key),
            ),
          ),
        );
        selectors.push(selector(nodes[index]));
      }
      const check = (at) => expect(nodes[at % nodes.length].get()).toBe(model(at % nodes.length));
      const watchers = new Map();

      for (const { writes, toggle, read } of actions) {
        const before = new Map([...watchers].map(([index, { seen }]) => [index, seen.length]));
        if (writes) {
          batch(() => {
            for (const { target, value, thenRead } of writes) {
              values[target % 3] = value;
              nodes[target % 3].set(value);
              if (thenRead !== null) check(thenRead);
            }
          });
        } else if (read !== undefined) check(read);
        else {
          const index = toggle % nodes.length;
          watchers.get(index)?.stop();
          const seen = [];
          if (!watchers.delete(index))
            watchers.set(index, { seen, stop: nodes[index].subscribe((value) => seen.push(value)) });
        }
        for (const [index, { seen }] of watchers) {
          const runs = seen.length - (before.get(index) ?? 0);
          expect(seen.at(-1)).toBe(model(index));
          expect(runs).toBeLessThanOrEqual(1);
          if (runs && (writes?.length ?? 0) < 2) expect(seen.at(-1)).not.toBe(seen.at(-2));
        }
      }
    }),
    600,
  );
});
