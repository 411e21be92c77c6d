import { computed, effect, list, mount, navigate, routes, scope, signal, tags, when } from "../../index.js";
import { check, interleave } from "../support.ts";

const { div, p } = tags;
const target = document.body.appendChild(div({ hidden: true }));
const range = (count) => [...Array(count).keys()];
const rowsOf = (items) =>
  list(
    items,
    (id) => id,
    (id$) => p({ class: () => `row${id$.get() % 2}` }, id$),
  );

const work = {
  "Rows made, reversed and removed": [
    500,
    (count) => {
      const items = signal(range(count));
      const end = mount(target, () => rowsOf(items));
      items.update((all) => all.toReversed());
      check("first row", target.firstElementChild.textContent, `${count - 1}`);
      end();
    },
  ],
  "Graph nodes made, updated and ended": [
    10_000,
    (count) => {
      const source = signal(0);
      let sum = 0;
      const end = scope(() => {
        for (const _ of range(count)) {
          const derived = computed(() => source.get());
          effect(() => (sum += derived.get()));
        }
      });
      source.set(1);
      end();
      check("sum", sum, count);
    },
  ],
  Navigations: [
    20,
    async (count) => {
      const end = routes(target, { "/a/:n": ({ n }) => p(n), "/b/:n": ({ n }) => p(n) });
      for (const n of range(count)) await navigate(`/${"ab"[n % 2]}/${n}`);
      check("view", target.textContent, `${count - 1}`);
      end();
    },
  ],
};

window.scaling = async (only = /./) => {
  const rows = [];
  for (const [name, [count, run]] of Object.entries(work)) {
    if (!only.test(name)) continue;
    const runs = [1, 10, 100].map((factor) => () => run(count * factor));
    rows.push([name, count, await interleave(runs, 7)]);
  }
  return rows;
};

// These outlive every mount, so anything that stayed subscribed to them would show.
const [open, items] = [signal(true), signal(range(10))];
window.cycle = (count) => {
  for (const _ of range(count)) mount(target, () => when(open, () => rowsOf(items)))();
};
