import { describe, expect, test } from "bun:test";
import fc from "fast-check";
import { batch, effect, fieldErrors, form, list, mount, snapshot } from "signalbox";
import { settle, slow } from "../router/support.js";
import { captured, holds, survivors } from "../support/helpers.js";

const blur = (field) => field.props["on:blur"]({ target: <input /> });

/** Renders the rows of `order.items`. `path` is the field of each row, if its items are objects. */
function render(order, path) {
  const [items, view, rows] = [order.array("items"), <form />, new Map()];
  let renders = 0;
  const dispose = mount(view, () =>
    items.list((row) => {
      renders++;
      const field = row.field(path);
      const element = (
        <p>
          <input bind:value={field} {...field.props} />
          {field.error}
        </p>
      );
      rows.set(element, { row, field });
      return element;
    }),
  );
  return {
    items,
    view,
    dispose,
    at: (index) => rows.get(view.children[index]),
    renders: () => renders,
    shows: () =>
      [...view.children].map(({ firstChild, textContent }) => firstChild.value + (textContent && `!${textContent}`)),
  };
}

const required = (path) => (values) =>
  Object.fromEntries(
    values.items.map((item, index) => [
      `items.${index}${path ? `.${path}` : ""}`,
      !(path ? item[path] : item) && "Empty",
    ]),
  );
const named = (...names) => names.map((name) => ({ name }));

describe.each([
  ["strings", undefined, (text) => text],
  ["objects", "name", (name) => ({ name })],
])("rows of %s", (_, path, toItem) => {
  test("agree with a model, through edits, blurs, row operations, resets and server messages", async () => {
    using _refusalsAfterReset = captured("error");
    const [index, text] = [fc.nat(20), fc.constantFrom("", "a", "b")];
    const names = ["edit", "blur", "insert", "remove", "move", "reset", "submit", "reject", "directly"];
    const steps = fc.array(fc.record({ name: fc.constantFrom(...names), index, other: index, text }), {
      size: "medium",
    });
    await holds(
      fc.asyncProperty(steps, async (steps) => {
        const [save, INITIAL] = [slow(), ["a", "a", "b"]];
        const order = form({ initial: { items: INITIAL.map(toItem) }, validate: required(path), submit: save });
        const page = render(order, path);
        let model = INITIAL.map((text, at) => ({ text, element: page.view.children[at] }));
        let [sent, orphans, saving] = [];
        for (const { name, index, other, text } of steps) {
          const [at, to] = [index % model.length, other % model.length];
          const row = model[at];
          if (name === "insert") {
            const place = index % (model.length + 1);
            page.items.insert(place, toItem(text));
            model.splice(place, 0, { text });
          } else if (name === "reset") {
            order.reset();
            model = INITIAL.map((text, at) => ({ text, element: model[at]?.element }));
            sent = orphans = undefined;
          } else if (name === "submit" && !saving) {
            const done = order.submit();
            for (const each of model) each.isShown = true;
            if (model.every((each) => each.text))
              [saving, sent] = [done, model.map((row) => ({ row, text: row.text }))];
          } else if (name === "reject" && saving) {
            const blamed = sent?.[index % sent.length];
            const field = `items.${sent?.indexOf(blamed)}${path ? `.${path}` : ""}`;
            save.calls.at(-1).reject(fieldErrors({ [blamed ? field : "other"]: "Taken" }));
            await saving;
            saving = undefined;
            if (!sent) continue;
            for (const each of model) each.isTaken = each === blamed?.row && each.text === blamed.text;
            orphans = model.some(({ isTaken }) => isTaken) ? undefined : `${blamed ? field : "other"}: Taken`;
          } else if (!row) continue;
          else if (name === "edit") {
            page.at(at).field.set(text);
            if (text !== row.text) Object.assign(row, { text, isTaken: false });
          } else if (name === "blur") {
            blur(page.at(at).field);
            row.isShown = true;
          } else if (name === "remove" || (name === "directly" && path && other % 2)) {
            if (name === "remove") page.at(at).row.remove();
            else order.values.items = order.values.items.filter((_, each) => each !== at);
            model.splice(at, 1);
          } else if (name === "move") {
            page.items.move(at, to);
            model.splice(to, 0, ...model.splice(at, 1));
          } else if (name === "directly" && path) {
            order.values.items.reverse();
            model.reverse();
          }
          await Promise.resolve();
          const message = ({ text, isShown, isTaken }) => (isTaken ? "!Taken" : isShown && !text ? "!Empty" : "");
          expect([page.shows(), order.error.get()?.message]).toEqual([
            model.map((row) => row.text + message(row)),
            orphans,
          ]);
          expect(snapshot(order.values).items).toEqual(model.map(({ text }) => toItem(text)));
          for (const [at, element] of [...page.view.children].entries()) {
            model[at].element ??= element;
            const name = `items.${at}${path ? `.${path}` : ""}`;
            expect([element === model[at].element, element.firstChild.name, page.at(at).row.index.get()]).toEqual([
              true,
              name,
              at,
            ]);
          }
        }
        page.dispose();
      }),
    );
  });

  test("removing the first of 1,000 renders no other row again, and lets the removed rows go", async () => {
    const order = form({ initial: { items: Array(1000).fill(toItem("a")) }, submit() {} });
    const page = render(order, path);
    page.items.remove(0);
    page.at(0).field.set("b");
    expect([page.renders(), page.items.length.get(), page.shows().slice(0, 2)]).toEqual([1000, 999, ["b", "a"]]);
    const rows = [];
    const other = form({ initial: { items: [] }, validate: required(path), submit() {} }).array("items");
    let field;
    other.list((row) => void rows.push(new WeakRef((field = row.field(path)))));
    for (let count = 0; count < 100; count++) other.push(toItem("")) ?? blur(field) ?? other.remove(0);
    expect(await survivors(rows)).toBeLessThan(10);
    other.push(toItem("a"));
  });
});

test.each([
  ["a swap", ({ items }) => ([items[0], items[1]] = [items[1], items[0]]), ["!Empty", "a", "c"]],
  ["a sort", ({ items }) => items.sort((a, b) => b.name.localeCompare(a.name)), ["c", "a", "!Empty"]],
  ["a move in two steps", ({ items }) => items.push(...items.splice(1, 1)), ["a", "c", "!Empty"]],
  ["a copy of the array", (values) => (values.items = snapshot(values.items).slice(1)), ["!Empty", "c"]],
  ["a copy of the item", ({ items }) => (items[1] = { ...items[1], extra: 1 }), ["a", "!Empty", "c"]],
  [
    "a removal, then an addition",
    ({ items }) => [items.splice(1, 1), items.splice(1, 0, { name: "" })],
    ["a", "", "c"],
  ],
])("a message follows its item through %s in the store, under either recipe", (_, change, expected) => {
  const options = { initial: { items: named("a", "", "c") }, validate: required("name"), submit() {} };
  const [order, old] = [form(options), form(options)];
  const page = render(order, "name");
  const oldRow = (item, index) => (
    <p>{[item.name, old.field(`items.${index}.name`).error.map((text) => text && `!${text}`)]}</p>
  );
  const oldView = <div>{list(() => old.values.items, oldRow)}</div>;
  blur(page.at(1).field);
  blur(old.field("items.1.name"));
  for (const { values } of [order, old]) change(values);
  expect([page.shows(), [...oldView.children].map((row) => row.textContent)]).toEqual([expected, expected]);
});

test("nested rows keep their messages when either level moves", () => {
  const validate = ({ items }) => ({
    items: items.map(({ tags }) => ({ tags: { ...tags.map((tag) => !tag && "Empty") } })),
  });
  const order = form({ initial: { items: [{ tags: ["", "", "x"] }, { tags: [""] }] }, validate, submit() {} });
  const [fields, inner] = [[], []];
  const tag = (row) => <i title={fields[fields.push(row.field()) - 1].props.name}>{row.field().error}</i>;
  const view = <div>{order.array("items").list((row) => inner[inner.push(row.array("tags")) - 1].list(tag))}</div>;
  const invalid = () => [...view.children].filter((node) => node.textContent).map(({ title }) => title);
  blur(fields[0]);
  inner[0].move(0, 1);
  expect(invalid()).toEqual(["items.0.tags.1"]);
  order.array("items").move(0, 1);
  inner[0].insert(0, "");
  expect(invalid()).toEqual(["items.1.tags.2"]);
});

test("a slow validation's messages go to the rows that it was about, and validating lasts until the latest ends", async () => {
  const validate = slow();
  const order = form({ initial: { items: named("a", "b") }, validate, submit() {} });
  const [page, seen] = [render(order, "name"), []];
  effect(() => void seen.push(order.validating.get()));
  for (const index of [0, 1]) blur(page.at(index).field);
  validate.calls[0].resolve({ "items.1.name": "Taken" });
  await settle();
  page.items.move(1, 0);
  page.items.push({ name: "c" });
  validate.calls[1].resolve({});
  await settle();
  expect([page.shows(), seen]).toEqual([
    ["b!Taken", "a", "c"],
    [false, true, false, true],
  ]);
  validate.calls[2].reject("offline");
  await settle();
  page.items.remove(0);
  order.reset();
  expect(seen.slice(4)).toEqual([false, true, false]);
});

test("an array's error is about the array itself, and an array that is missing is created by push", async () => {
  const validate = ({ items = [] }) => ({ items: items.length < 2 && "Too few", "items.0.other": items[0] && "Lost" });
  const order = form({ initial: {}, validate, submit() {} });
  const items = order.array("items");
  items.push({});
  expect([items.error.get(), order.dirty.get()]).toEqual([undefined, true]);
  await order.submit();
  expect([items.error.get(), order.error.get().message]).toEqual(["Too few", "items.0.other: Lost"]);
  batch(() => [items.push({}), items.push({}), items.remove(2)]);
  expect([items.error.get(), items.length.get()]).toEqual([undefined, 2]);
});

test("a removed row is inert, adding and removing a row leaves the form clean, and mistakes name themselves", () => {
  const order = form({ initial: { items: ["a"], title: "" }, submit() {} });
  const page = render(order);
  page.items.insert(0, "new");
  const { row, field } = page.at(0);
  for (const _ of [1, 2]) row.remove();
  field.set("late");
  expect([page.shows(), row.index.get(), field.get(), order.dirty.get()]).toEqual([["a"], -1, "new", false]);
  expect(() => page.items.remove(1)).toThrow("remove(): got 1; expected an index from 0 to 0");
  expect(() => page.items.move(0, -1)).toThrow("move(): got -1;");
  expect(() => page.items.insert("0", "b")).toThrow('insert(): got "0"; expected an index from 0 to 1');
  expect(() => order.array("title")).toThrow('array(): got ""; expected an array at title');
});

test("reset matches rows by id where both have one, and otherwise by position", () => {
  const order = form({
    initial: { items: [{ id: 1, name: "a" }, { id: 2, name: "b" }, { name: "new" }] },
    submit() {},
  });
  const page = render(order, "name");
  const before = [...page.view.children];
  const kept = () => [...page.view.children].map((element) => before.indexOf(element));
  order.reset({
    items: [
      { id: 2, name: "B" },
      { id: 1, name: "A" },
      { id: 3, name: "New" },
    ],
  });
  expect([page.shows(), kept(), order.dirty.get()]).toEqual([["B", "A", "New"], [1, 0, 2], false]);
  order.reset({ items: [{ id: 9, name: "x" }, { name: "y" }] });
  expect([page.shows(), kept()]).toEqual([
    ["x", "y"],
    [-1, 0],
  ]);
});

describe("reset with keepDirty", () => {
  const initial = { title: "", at: { city: "", zip: "" }, tags: [], items: named("a", "b") };
  const loaded = { title: "T", at: { city: "C", zip: "Z" }, tags: ["t"], items: named("A", "B", "C") };
  test.each([
    ["nothing", () => {}, {}],
    ["a field", (values) => (values.at.city = "mine"), { at: { city: "mine", zip: "Z" } }],
    ["a field that was changed back", (values) => [(values.title = "x"), (values.title = "")], {}],
    ["a list of strings", (values) => values.tags.push("mine"), { tags: ["t", "mine"] }],
    ["a field of a row", (values) => (values.items[1].name = "mine"), { items: named("A", "mine", "C") }],
    ["added rows", (values) => values.items.push({ name: "mine" }), { items: named("A", "B", "C", "mine") }],
    ["moved rows", (values) => values.items.reverse(), { items: named("B", "A", "C") }],
  ])("keeps %s", (_, edit, kept) => {
    const order = form({ initial, submit() {} });
    edit(order.values);
    for (const _ of [1, 2]) order.reset(loaded, { keepDirty: true });
    expect([snapshot(order.values), order.dirty.get()]).toEqual([{ ...loaded, ...kept }, Object.keys(kept).length > 0]);
    order.reset();
    expect(snapshot(order.values)).toEqual(loaded);
  });

  test("a field that is kept keeps its message, and one that is replaced loses it", () => {
    const validate = ({ a, b }) => ({ a: a.length < 2 && "short", b: b.length < 2 && "short" });
    const order = form({ initial: { a: "aa", b: "" }, validate, submit() {} });
    const fields = ["a", "b"].map(order.field);
    fields[0].set("");
    for (const field of fields) field.props["on:blur"]({ target: document.createElement("input") });
    order.reset({ a: "AA", b: "B" }, { keepDirty: true });
    expect(fields.map(({ error }) => error.get())).toEqual(["short", undefined]);
  });

  test("a late record keeps all its rows when the user has removed a placeholder", () => {
    const order = form({ initial: { items: named("") }, submit() {} });
    order.array("items").remove(0);
    order.reset({ items: named("A", "B") }, { keepDirty: true });
    expect(snapshot(order.values).items).toEqual(named("A", "B"));
  });

  test.each(["id", "_id", "uuid"])("rows follow their %s, with their elements and messages", (id) => {
    const row = (value, name) => ({ [id]: value, name });
    const order = form({
      initial: { items: [row(1, "a"), row(2, "b"), row(3, "c")] },
      validate: required("name"),
      submit() {},
    });
    const page = render(order, "name");
    page.items.remove(0);
    page.items.push({ name: "" });
    page.at(1).field.set("");
    for (const index of [1, 2]) blur(page.at(index).field);
    const before = [...page.view.children];
    order.reset({ items: [row(4, "D"), row(3, "C"), row(1, "A"), row(2, "B")] }, { keepDirty: true });
    expect(page.shows()).toEqual(["D", "!Empty", "B", "!Empty"]);
    expect([...page.view.children].map((element) => before.indexOf(element))).toEqual([-1, 1, 0, 2]);
  });

  test.each(["after", "inside"])("an autosave that resets %s submit gives each row its id once", async (where) => {
    const edit = fc.tuple(fc.constantFrom("push", "insert", "remove", "move", "type", "answer"), fc.nat(9), fc.nat(9));
    await holds(
      fc.asyncProperty(fc.array(edit, { size: "medium" }), async (edits) => {
        let [lastId, answer] = [0];
        const save = ({ items }) =>
          new Promise((resolve) => {
            const saved = items.map(({ id = ++lastId, name }) => ({ id, name: name.trim(), at: "noon" }));
            answer = () => resolve({ items: saved });
          });
        const take = (saved) => saved && order.reset(saved, { keepDirty: true });
        const order = form({
          initial: { items: [] },
          submit: where === "inside" ? (values) => save(values).then(take) : save,
        });
        const [page, model] = [render(order, "name"), []];
        const autosave = () => order.submit().then(take);
        for (const [step, [kind, a, b]] of edits.entries()) {
          const [at, to, name] = [a % model.length, b % model.length, b % 2 ? "same" : `row ${step} `];
          if (kind === "answer") answer?.();
          else if (kind === "push" || kind === "insert") {
            const place = kind === "push" ? model.length : a % (model.length + 1);
            page.items.insert(place, { name });
            model.splice(place, 0, { name, element: page.view.children[place] });
          } else if (!model.length) continue;
          else if (kind === "remove") page.items.remove(at) ?? model.splice(at, 1);
          else if (kind === "move") page.items.move(at, to) ?? model.splice(to, 0, ...model.splice(at, 1));
          else page.at(at).field.set((model[at].name = name));
          if (kind !== "answer") autosave();
          await settle();
          expect(page.shows().map((name) => name.trim())).toEqual(model.map(({ name }) => name.trim()));
        }
        for (const _ of [1, 2, 3]) answer?.() ?? (await settle());
        const { items } = snapshot(order.values);
        expect(items.map(({ name, at }) => [name.trim(), at])).toEqual(model.map(({ name }) => [name.trim(), "noon"]));
        expect(new Set(items.map(({ id }) => id)).size).toBe(model.length);
        // Until `submit` has returned, the edits that it is saving are still the user's, and win over the server's trim.
        if (where === "after") expect(order.dirty.get()).toBe(false);
        expect(model.filter(({ element }, index) => element !== page.view.children[index])).toEqual([]);
        page.dispose();
      }),
    );
  });

  test("after an autosave, takes the server's version and keeps what was typed meanwhile", async () => {
    const order = form({ initial: { items: [] }, submit: async ({ items }) => ({ items: [{ ...items[0], id: 7 }] }) });
    const page = render(order, "name");
    page.items.push({ name: "a" });
    const saving = order.submit();
    page.at(0).field.set("ab");
    order.reset(await saving, { keepDirty: true });
    expect([snapshot(order.values).items, page.renders()]).toEqual([[{ name: "ab", id: 7 }], 1]);
  });
});

test("development warns when typing makes a list render the row that is being typed in again", () => {
  using warned = captured("warn");
  const order = form({ initial: { items: ["a"], safe: ["a"] }, submit() {} });
  const input = (field) => <input bind:value={field} />;
  const view = document.body.appendChild(
    <div>
      {order.array("safe").list((row) => input(row.field()))}
      {list(
        () => order.values.items,
        (_, index) => input(order.field(`items.${index}`)),
      )}
    </div>,
  );
  order.values.items[0] = "not typed";
  const counts = [0, 1].map((index) => {
    view.children[index].value = "typed";
    view.children[index].dispatchEvent(new Event("input", { bubbles: true }));
    return warned.lines.length;
  });
  view.remove();
  expect([counts, warned.lines[0]]).toEqual([[0, 1], expect.stringContaining("form.array(path).list(render)")]);
});
