// A form's rows, its reset and its dialogs, with real keys and clicks.

import { animateExit, fieldErrors, form, signal, snapshot, when } from "signalbox";
import { equal, eventually, nextFrame, show } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'";

const PEOPLE = [
  { id: 1, name: "Ann" },
  { id: 2, name: "Bo" },
];
const values = (view) => [...view.querySelectorAll("input")].map(({ value }) => value);
const control = (field, props) => [<input bind:value={field} {...field.props} {...props} />, field.error];
const named = ({ items }) =>
  Object.fromEntries(items.map(({ name }, index) => [`items.${index}.name`, !name && "Empty"]));

async function reset(view, selector = "[type=reset]") {
  await user("click", view.querySelector(selector));
  await nextFrame();
}

function openDialog(content) {
  const dialog = show(<dialog>{content}</dialog>).firstChild;
  dialog.showModal();
  return dialog;
}

export const cases = {
  async "a row of strings keeps the focus and the caret while it is typed in, moved and autosaved"() {
    const order = form({ initial: { items: ["", ""] }, submit() {} });
    const items = order.array("items");
    const view = show(items.list((row) => control(row.field())));
    const input = view.children[1];
    await user("click", input);
    await user("type", "ac");
    await user("press", "ArrowLeft");
    items.move(1, 0);
    items.insert(0, "ac");
    order.reset(snapshot(order.values));
    await user("type", "b");
    equal([values(view), document.activeElement === input, input.name], [["ac", "abc", ""], true, "items.1"]);
  },

  "radios keep their checks while their rows are renamed"() {
    const order = form({ initial: { items: ["s", "m", "l"] }, submit() {} });
    const items = order.array("items");
    const radios = (field) =>
      ["s", "m", "l"].map((size) => <input type="radio" value={size} bind:group={field} {...field.props} />);
    const element = show(<form>{items.list((row) => radios(row.field()))}</form>).firstChild;
    for (const change of [() => items.move(0, 2), () => items.insert(0, "l"), () => items.remove(1)]) {
      change();
      equal(
        [...new FormData(element)],
        order.values.items.map((size, index) => [`items.${index}`, size]),
      );
    }
  },

  "with animateExit, only the removed row leaves"() {
    show(<style>{"p { transition: opacity 100s } p[data-leaving] { opacity: 0 }"}</style>);
    const items = form({ initial: { items: ["a", "a", "b"] }, submit() {} }).array("items");
    const view = show(items.list((row) => <p ref={animateExit}>{row.field()}</p>));
    items.remove(0);
    equal(
      [...view.children].map(({ inert }) => inert),
      [true, false, false],
    );
  },

  async "a reset button does what reset() does, with or without onreset"() {
    for (const hasHandler of [false, true]) {
      const order = form({ initial: { items: PEOPLE, isGift: true, note: "hi" }, validate: named, submit() {} });
      const [items, isGift] = [order.array("items"), order.field("isGift")];
      const view = show(
        <form onreset={hasHandler && order.reset}>
          {items.list((row) => control(row.field("name")))}
          {when(isGift, () => control(order.field("note")))}
          <button type="reset" />
        </form>,
      );
      for (const change of [() => items.remove(0), () => items.push({ name: "" }), () => (order.values.items = [])]) {
        change();
        isGift.set(false);
        await order.submit();
        await reset(view);
        equal([snapshot(order.values).items, values(view), view.textContent], [PEOPLE, ["Ann", "Bo", "hi"], ""]);
        equal([order.dirty.get(), order.error.get()], [false, undefined]);
      }
    }
  },

  async "a reset keeps what its handler writes, and does nothing if it is prevented"() {
    const card = form({ initial: { a: "", b: "" }, submit() {} });
    let onreset = (event) => event.preventDefault();
    const view = show(
      <form onreset={(event) => onreset(event)}>
        {["a", "b"].map((name) => control(card.field(name)))}
        <button type="reset" />
      </form>,
    );
    Object.assign(card.values, { a: "1", b: "2" });
    await reset(view);
    equal(values(view), ["1", "2"]);
    onreset = () => card.field("b").set("handler");
    await reset(view);
    equal(values(view), ["", "handler"]);
  },

  async "with fields in several elements, even one that has gone, a reset is for its own element"() {
    const validate = (draft) => ({ ...named(draft), title: !draft.title && "No title" });
    const order = form({ initial: { title: "", items: PEOPLE }, validate, submit() {} });
    const [items, isFirstShown] = [order.array("items"), signal(true)];
    const view = show([
      when(isFirstShown, () => <form>{[control(order.field("title")), <button id="first" type="reset" />]}</form>),
      <form>{[items.list((row) => control(row.field("name"))), <button id="second" type="reset" />]}</form>,
    ]);
    items.remove(0);
    order.values.items[0].name = "";
    await order.submit();
    await reset(view, "#first");
    equal([values(view), view.textContent], [["", ""], "Empty"]);
    order.values.title = "kept";
    isFirstShown.set(false);
    await reset(view, "#second");
    equal(
      [snapshot(order.values), values(view), view.textContent],
      [{ title: "kept", items: PEOPLE }, ["Ann", "Bo"], ""],
    );
  },

  async "with an element for each row, a reset gives that row its own initial values"() {
    const order = form({ initial: { items: PEOPLE }, submit() {} });
    const items = order.array("items");
    const view = show(items.list((row) => <form>{[control(row.field("name")), <button type="reset" />]}</form>));
    items.remove(0);
    items.push({ name: "new" });
    for (const item of order.values.items) item.name = "typed";
    await reset(view);
    equal(values(view), ["Bo", "typed"]);
    await reset(view.children[1]);
    equal(values(view), ["Bo", "new"]);
  },

  async "a Cancel button closes its dialog, and nothing is validated or saved"() {
    for (const [method, props] of [
      [undefined, { formmethod: "dialog" }],
      ["dialog", { formnovalidate: true }],
      ["dialog", { formmethod: "DIALOG" }],
    ]) {
      const calls = [];
      const card = form({ initial: {}, validate: () => void calls.push("validate"), submit: () => calls.push("save") });
      const buttons = [<button>Save</button>, <button value="cancel" {...props} />];
      const dialog = openDialog(
        <form method={method} onsubmit={card.submit}>
          {buttons}
        </form>,
      );
      await user("click", buttons[1]);
      equal([dialog.open, dialog.returnValue, calls], [false, "cancel", []]);
    }
  },

  async "any other dialog submit saves, and closes the dialog only if that succeeds"() {
    for (const [method, formmethod] of [["dialog"], [undefined, "dialog"]]) {
      const outcomes = [
        () => Promise.reject("down"),
        () => Promise.reject(fieldErrors({ a: "No" })),
        () => card.reset(),
      ];
      const card = form({ initial: {}, submit: () => outcomes.shift()() });
      const button = <button value="ok" formmethod={formmethod} />;
      const dialog = openDialog(
        <form method={method} onsubmit={card.submit}>
          {button}
        </form>,
      );
      for (const left of [2, 1, 0]) {
        await user("click", button);
        await eventually(() => [outcomes.length, card.pending.get(), dialog.open], [left, false, left > 0]);
      }
      equal(dialog.returnValue, "ok");
    }
  },

  async "a slow save does not close a dialog that has been opened again"() {
    const { promise, resolve } = Promise.withResolvers();
    const card = form({ initial: {}, submit: () => promise });
    const dialog = openDialog(
      <form method="dialog" onsubmit={card.submit}>
        {<button />}
      </form>,
    );
    await user("click", "button");
    await new Promise((closed) => [dialog.addEventListener("close", closed), dialog.close()]);
    dialog.showModal();
    resolve();
    await nextFrame();
    equal([card.pending.get(), dialog.open], [false, true]);
  },

  async "the order of ticks or of options makes no form dirty, but that of rows does"() {
    const card = form({ initial: { boxes: ["a", "b"], picks: ["b", "a"] }, submit() {} });
    const view = show([
      ["a", "b"].map((value) => <input type="checkbox" value={value} bind:group={card.field("boxes")} />),
      <select multiple bind:value={card.field("picks")}>
        {["a", "b"].map((value) => (
          <option value={value}>{value}</option>
        ))}
      </select>,
    ]);
    await user("click", "input");
    equal(card.dirty.get(), true);
    await user("click", "input");
    view.lastChild.dispatchEvent(new Event("change"));
    equal([snapshot(card.values), card.dirty.get()], [{ boxes: ["b", "a"], picks: ["a", "b"] }, false]);
    card.reset();
    card.array("boxes").move(0, 1);
    equal(card.dirty.get(), true);
  },

  async "an invalid control outside its form gets the focus"() {
    const card = form({ initial: { a: "" }, validate: () => ({ a: "No" }), submit() {} });
    const view = show([
      <form>{<input name="a" />}</form>,
      <form id="card" onsubmit={card.submit}>
        {<button />}
      </form>,
      control(card.field("a"), { form: "card" }),
    ]);
    await user("click", "button");
    equal(document.activeElement === view.lastElementChild, true);
  },
};
