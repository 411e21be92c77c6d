import { describe, expect, test } from "bun:test";
import { type } from "arktype";
import { effect, fieldErrors, form, list, mount, signal, snapshot, when } from "signalbox";
import * as v from "valibot";
import { z } from "zod";
import { settle, slow } from "../router/support.js";
import { captured } from "../support/helpers.js";

const blur = (field) => field.props["on:blur"]({ target: <input /> });
const INITIAL = Object.freeze({ title: "", at: Object.freeze({ city: "" }), items: [{ count: "1" }] });

const VALIDATORS = {
  zod: z.object({
    title: z.string().trim().min(1, "No title"),
    at: z.object({ city: z.string().min(2, "Short") }),
    items: z.array(z.object({ count: z.string().regex(/^\d+$/, "Digits").transform(Number) })),
  }),
  valibot: v.object({
    title: v.pipe(v.string(), v.trim(), v.minLength(1, "No title")),
    at: v.object({ city: v.pipe(v.string(), v.minLength(2, "Short")) }),
    items: v.array(v.object({ count: v.pipe(v.string(), v.regex(/^\d+$/, "Digits"), v.transform(Number)) })),
  }),
  ArkType: type({
    title: type("string > 0")
      .configure({ message: "No title" })
      .pipe((text) => text.trim()),
    at: { city: type("string >= 2").configure({ message: "Short" }) },
    items: type({ count: type(/^\d+$/).configure({ message: "Digits" }).pipe(Number) }).array(),
  }),
};

test.each(Object.keys(VALIDATORS))(
  "with %s, messages show after a blur or a submit, and submit gets the output",
  async (name) => {
    const sent = [];
    const card = form({ initial: INITIAL, validate: VALIDATORS[name], submit: (values) => sent.push(values) });
    const fields = ["title", "at.city", "items.0.count"].map(card.field);
    const [title, city, count] = fields;
    const messages = () => fields.map(({ error }) => error.get() ?? "");
    count.set("x");
    expect(messages()).toEqual(["", "", ""]);
    blur(city);
    expect([messages(), city.props["aria-invalid"].get(), city.props.name]).toEqual([
      ["", "Short", ""],
      true,
      "at.city",
    ]);
    city.set("Ur");
    expect(messages()).toEqual(["", "", ""]);
    expect([await card.submit(), messages(), card.error.get()]).toEqual([
      undefined,
      ["No title", "", "Digits"],
      undefined,
    ]);
    title.set(" Oil ");
    card.values.items[0].count = "7";
    expect([await card.submit(), sent]).toEqual([1, [{ title: "Oil", at: { city: "Ur" }, items: [{ count: 7 }] }]]);
    expect([card.dirty.get(), INITIAL.items[0].count]).toEqual([false, "1"]);
  },
);

test("of async verdicts the latest wins, and an untouched form is not validated", async () => {
  const validate = slow();
  const card = form({ initial: { name: "" }, validate, submit() {} });
  const [name, seen] = [card.field("name"), []];
  effect(() => void seen.push(name.error.get()));
  name.set("a");
  expect(validate.calls).toHaveLength(0);
  blur(name);
  name.set("ab");
  validate.calls[1].resolve({ name: ["Taken", "Short"] });
  validate.calls[0].resolve({ name: "Old" });
  await settle();
  name.set("abc");
  validate.calls[2].reject("offline");
  await settle();
  expect([seen, card.error.get()]).toEqual([[undefined, "Taken", undefined], "offline"]);
});

test("an async schema is waited for, and what it passed is what is saved", async () => {
  const [isFree, sent] = [slow(), []];
  const validate = z.object({ name: z.string().refine(isFree, "Taken") });
  const card = form({ initial: { name: "a" }, validate, submit: (values) => sent.push(values) });
  const done = card.submit();
  card.values.name = "b";
  expect(card.pending.get()).toBe(true);
  for (const { resolve } of isFree.calls) resolve(true);
  await done;
  expect([sent, card.dirty.get()]).toEqual([[{ name: "a" }], true]);
});

describe("saving", () => {
  function setUp(options) {
    const save = slow();
    const card = form({ initial: { title: "", tags: [] }, submit: save, ...options });
    return { card, calls: save.calls, title: card.field("title") };
  }

  test("a call while one is pending is ignored, a failure keeps the draft, and edits meanwhile stay dirty", async () => {
    const { card, calls, title } = setUp();
    const state = () => [card.pending.get(), card.error.get(), card.dirty.get(), title.get()];
    const event = new Event("submit", { cancelable: true });
    title.set("a");
    const first = card.submit();
    expect([await card.submit(event), event.defaultPrevented, calls.length]).toEqual([undefined, true, 1]);
    calls[0].reject("down");
    await first;
    expect(state()).toEqual([false, "down", true, "a"]);
    const second = card.submit();
    title.set("ab");
    expect(state()).toEqual([true, undefined, true, "ab"]);
    calls[1].resolve("saved");
    expect([await second, state()]).toEqual(["saved", [false, undefined, true, "ab"]]);
    title.set("a");
    expect(card.dirty.get()).toBe(false);
  });

  test("the server's message stays at its field until that is edited", async () => {
    const { card, calls, title } = setUp();
    const tags = card.field("tags");
    const done = card.submit();
    calls[0].reject(fieldErrors({ title: "Taken", "tags.0": "Unknown", owner: "Gone" }));
    await done;
    const state = () => [title.error.get(), tags.error.get(), card.error.get()?.message];
    expect(state()).toEqual(["Taken", "Unknown", "owner: Gone"]);
    card.values.tags.push("x");
    blur(title);
    expect(state()).toEqual(["Taken", undefined, "owner: Gone"]);
    title.set("b");
    title.set("");
    expect(title.error.get()).toBeUndefined();
    const again = card.submit();
    title.set("edited meanwhile");
    calls[1].reject(fieldErrors({ title: "Taken" }));
    await again;
    expect(state()).toEqual([undefined, undefined, "title: Taken"]);
  });

  test("a call during a save saves the later edits once, and a second click or submit event does not", async () => {
    const save = slow();
    const card = form({ initial: { title: "a" }, submit: save });
    const first = card.submit();
    expect(await card.submit()).toBeUndefined();
    card.values.title = "ab";
    for (const type of ["submit", "click"]) expect(await card.submit(new Event(type))).toBeUndefined();
    const later = [card.submit(), card.submit(new Event("change"))];
    card.values.title = "abc";
    save.calls[0].reject(new Error("offline"));
    await first;
    expect(card.error.get().message).toBe("offline");
    await settle();
    save.calls[1].resolve("saved");
    expect(await Promise.all(later)).toEqual(["saved", "saved"]);
    expect([save.calls.map(({ context }) => context.title), card.dirty.get()]).toEqual([["a", "abc"], false]);
  });

  test.each([
    ["undone", (card) => (card.values.title = "a")],
    ["reset", (card) => card.reset()],
  ])("no save follows if the later edit is %s", async (_name, undo) => {
    const save = slow();
    const card = form({ initial: { title: "a" }, submit: save });
    card.submit();
    card.values.title = "ab";
    const later = card.submit();
    undo(card);
    save.calls[0].resolve("saved");
    expect([await later, save.calls.length]).toEqual([undefined, 1]);
  });

  test("reset starts again, also from inside the save", async () => {
    const { card, title } = setUp({
      validate: ({ title }) => ({ title: !title && "No title" }),
      submit: async () => card.reset(),
    });
    await card.submit();
    card.values.tags.push("x");
    card.reset(new Event("click"));
    expect([snapshot(card.values), title.error.get(), card.dirty.get()]).toEqual([
      { title: "", tags: [] },
      undefined,
      false,
    ]);
    title.set("a");
    await card.submit();
    expect([title.get(), title.error.get(), card.dirty.get()]).toEqual(["", undefined, false]);
    card.reset({ title: "loaded", tags: ["y"] });
    title.set("b");
    card.reset();
    expect([snapshot(card.values), card.dirty.get()]).toEqual([{ title: "loaded", tags: ["y"] }, false]);
  });
});

test("a message with no field goes to error, also once its field has left the page", async () => {
  const validate = z
    .object({ items: z.array(z.string().min(1, "Empty")), note: z.string().min(1, "No note") })
    .refine(({ items }) => items.length < 2, "Too many");
  const order = form({ initial: { items: ["", "b"], note: "" }, validate, submit() {} });
  const row = (_, index) => <li>{order.field(`items.${index}`).error}</li>;
  const page = <ul />;
  const end = mount(page, () => list(() => order.values.items, row));
  await order.submit();
  expect([page.textContent, order.error.get().message]).toEqual(["Empty", "note: No note\nToo many"]);
  order.values.items.pop();
  end();
  expect(order.error.get().message).toBe("items.0: Empty\nnote: No note");
});

test("mistakes name themselves", async () => {
  const submit = () => {};
  expect(() => form({ initial: [], submit })).toThrow("form(): got Array; expected a plain object of values");
  expect(() => form({ initial: {}, submit, validate: {} })).toThrow("expected a Standard Schema or a function");
  expect(() => fieldErrors("Taken")).toThrow('fieldErrors(): got "Taken"; expected messages by path');
  const card = form({ initial: { items: [] }, validate: () => false, submit: () => "saved" });
  expect(card.field("items.3.count").get()).toBeUndefined();
  expect(() => card.field("items.3.count").set(1)).toThrow("expected an object at items.3, to hold count");
  expect(() => card.field("__proto__.polluted").set(1)).toThrow("expected an object at __proto__");
  expect([await card.submit(), card.error.get().message]).toEqual([
    undefined,
    expect.stringContaining("messages by path"),
  ]);
});

test("the message of a field that the page does not show goes to the form's error, until it does", async () => {
  const card = form({ initial: { name: "", vat: "" }, validate: () => ({ vat: "No VAT" }), submit() {} });
  const [name, vat, isShown] = [card.field("name"), card.field("vat"), signal(false)];
  const view = <div />;
  const end = mount(view, () => [name.error, when(isShown, () => vat.error), "|", () => card.error.get()?.message]);
  await card.submit();
  const seen = [view.textContent];
  for (const next of [true, false]) {
    isShown.set(next);
    await settle();
    seen.push(view.textContent);
  }
  end();
  expect(seen).toEqual([expect.stringMatching(/^\|.*No VAT/), "No VAT|", seen[0]]);
});

test("a save that succeeds leaves the focus alone, though the draft has become wrong meanwhile", async () => {
  const submit = slow();
  const card = form({ initial: { a: "ok" }, validate: ({ a }) => (a ? null : { a: "Empty" }), submit });
  const view = document.body.appendChild(
    <form>
      <input {...card.field("a").props} />
      <textarea />
    </form>,
  );
  const saving = card.submit();
  card.values.a = "";
  view.lastChild.focus();
  submit.calls[0].resolve();
  await saving;
  expect(document.activeElement.localName).toBe("textarea");
  view.remove();
});

test.each([
  ["a message shows", "", (card) => card.field("title").error.get(), undefined],
  ["the save starts", "ok", (card) => card.pending.get(), "saved"],
  ["the draft turns clean", "ok", (card) => !card.dirty.get(), "saved"],
  ["the server's message shows", "taken", (card) => card.field("title").error.get(), undefined],
])("submit() resolves although an effect throws as %s", async (_, title, shouldThrow, result) => {
  using logged = captured("error");
  const card = form({
    initial: { title: "old" },
    validate: (values) => ({ title: !values.title && "No title" }),
    submit: async (values) => (values.title === "taken" ? Promise.reject(fieldErrors({ title: "Taken" })) : "saved"),
  });
  card.values.title = title;
  effect(() => shouldThrow(card) && JSON.parse("{"));
  expect([await card.submit(), card.error.get(), card.pending.get()]).toEqual([result, undefined, false]);
  expect(logged.lines).toHaveLength(1);
});
