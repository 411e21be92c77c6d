import {
  batch,
  computed,
  effect,
  form,
  infiniteResource,
  list,
  mount,
  navigate,
  routes,
  scope,
  signal,
  tags,
  when,
} from "../../index.js";
import { check, interleave } from "../support.ts";

const { div, input, p } = tags;
const target = document.body.appendChild(div({ hidden: true }));
const range = (count) => [...Array(count).keys()];
const rowsOf = (items) =>
  list(
    items,
    (id) => id,
    (id$) => p({ class: () => `row${id$.get() % 2}` }, id$),
  );

/** Mounts a form of `count` rows in a `<form>`, and returns its array. */
function mountRows(count) {
  const items = form({ initial: { items: range(count).map((id) => ({ id, name: "" })) }, submit() {} }).array("items");
  const fieldOf = (name) => p(input({ "bind:value": name, ...name.props }), name.error);
  const end = mount(target, () => tags.form(items.list((row) => fieldOf(row.field("name")))));
  return { items, end };
}

/** Work on a form of `count` rows, which is created and removed outside the timing. */
function onRows(count, run) {
  let rows;
  return { prepare: () => (rows = mountRows(count)), run: () => run(rows.items), finish: () => rows.end() };
}

/** Each entry has the smallest count, the work, and whether the work returns hooks in place of running. */
const work = {
  "One form row moved from the top to the bottom": [
    100,
    (count) => onRows(count, (items) => items.move(0, count - 1)),
    true,
  ],
  "Form rows added by separate calls of `push`": [
    10,
    (count) =>
      onRows(0, (items) => {
        for (const id of range(count)) items.push({ id, name: "" });
        check("rows", target.querySelectorAll("input").length, count);
      }),
    true,
  ],
  "Form rows added by `push` in one `batch`": [
    100,
    (count) => onRows(0, (items) => batch(() => range(count).map((id) => items.push({ id, name: "" })))),
    true,
  ],
  "Feed pages of 20 rows": [
    10,
    async (count) => {
      const page = (cursor) => ({ items: range(20).map((index) => ({ id: cursor + index })), next: cursor + 20 });
      const feed = infiniteResource((_, { cursor }) => page(cursor), { cursor: 0 });
      for (const _ of range(count)) await feed.loadMore();
      check("rows", feed.data.get().length, count * 20);
    },
  ],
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
  for (const [name, [count, run, hasHooks]] of Object.entries(work)) {
    if (!only.test(name)) continue;
    const sizes = [1, 10, 100].map((factor) => count * factor);
    const hooks = hasHooks ? sizes.map((size) => run(size)) : [];
    const runs = sizes.map((size, index) => hooks[index]?.run ?? (() => run(size)));
    rows.push([name, count, await interleave(runs, 7, hooks)]);
  }
  return rows;
};

// These outlive every mount, so anything that stayed subscribed to them would show.
const [open, items] = [signal(true), signal(range(10))];
const churned = mountRows(0);
churned.end();
window.churnRows = (count) => {
  const end = mount(target, () =>
    tags.form(churned.items.list((row) => input({ "bind:value": row.field("name"), ...row.field("name").props }))),
  );
  for (const id of range(count)) {
    churned.items.push({ id, name: "" });
    target.querySelector("input").dispatchEvent(new Event("blur"));
    churned.items.remove(0);
  }
  end();
};
window.cycle = (count) => {
  for (const _ of range(count)) mount(target, () => when(open, () => rowsOf(items)))();
};
