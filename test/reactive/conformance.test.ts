import { describe, expect, test } from "bun:test";
import { setExpect, testSuite } from "reactive-framework-test-suite";
import { batch, computed, effect, scope, signal, untrack } from "signalbox/signals";

const adapter = {
  signal(initial) {
    const value = signal(initial);
    return { read: () => value.get(), write: (next) => value.set(next) };
  },
  computed(fn) {
    const value = computed(fn);
    return { read: () => value.get() };
  },
  effect,
  batch,
  untracked: untrack,
  run: scope,
};

setExpect(expect);
// The "behavioral" section only reports design choices. A case that asks to be skipped throws, and so fails.
const sections = testSuite.filter(({ type }) => type !== "behavioral");

test("the suite has its 163 asserting cases", () => {
  expect(sections.flatMap(({ cases }) => Object.keys(cases))).toHaveLength(163);
});

for (const { section, cases } of sections) {
  describe(section, () => {
    for (const [name, run] of Object.entries(cases)) test(name, () => adapter.run(() => run(adapter)));
  });
}
