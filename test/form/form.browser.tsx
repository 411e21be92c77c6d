// `form` with real keys, focus and clicks.

import { fieldErrors, form } from "signalbox";
import * as v from "valibot";
import { equal, eventually, pause, show } from "../support/kit.js";

const validate = v.object({
  title: v.pipe(v.string(), v.minLength(3, "Short")),
  count: v.pipe(v.number("No number"), v.minValue(1, "Low")),
});

function Card({ card, id }) {
  const [count, title] = ["count", "title"].map(card.field);
  return (
    <form id={id} onsubmit={card.submit}>
      <fieldset disabled={card.pending}>
        <input bind:value={title} {...title.props} />
        {title.error}
        <input type="number" bind:value={count} {...count.props} />
        {count.error}
        <button />
      </fieldset>
    </form>
  );
}

const focus = () => `${document.activeElement.form?.id} ${document.activeElement.name}`;

export const cases = {
  async "a failed save returns the focus to the control that it disabled, unless the user has moved on"() {
    let save;
    const card = form({ initial: { title: "abc", count: 1 }, submit: () => (save = Promise.withResolvers()).promise });
    const [node, outside] = show([<Card id="own" card={card} />, <input />]).children;
    const title = node.querySelector("input");
    for (const expected of [title, outside]) {
      await user("click", title);
      await user("press", "Enter");
      await eventually(() => card.pending.get(), true);
      // Browsers differ in when a disabled control loses the focus.
      title.blur();
      if (expected === outside) await user("click", outside);
      save.reject(new Error("down"));
      await eventually(() => card.pending.get(), false);
      await pause(0);
      equal(document.activeElement === expected, true);
    }
  },

  async "a message comes with a blur, follows each key, and a submit goes to the first one"() {
    const sent = [];
    async function submit(values) {
      await pause(20);
      if (sent.push(values) === 1) throw fieldErrors({ title: "Taken" });
    }
    const make = () => form({ initial: { title: "", count: null }, validate, submit });
    const [other, card] = [make(), make()];
    const [, node] = show([<Card id="other" card={other} />, <Card id="own" card={card} />]).children;
    await other.submit();
    await user("click", node.querySelector("input"));
    await user("type", "ab");
    equal(node.textContent, "");
    await user("press", "Tab");
    equal([node.textContent, node.querySelector("input").getAttribute("aria-invalid")], ["Short", "true"]);
    await user("press", "Enter");
    equal([node.textContent, focus()], ["ShortNo number", "own title"]);
    await user("press", "End");
    await user("type", "c");
    await user("press", "Enter");
    equal([node.textContent, focus()], ["No number", "own count"]);
    await user("type", "2");
    await user("press", "Enter");
    await eventually(() => [node.textContent, focus()], ["Taken", "own title"]);
    await user("press", "End");
    await user("type", "d");
    equal(node.textContent, "");
    await user("press", "Enter");
    await eventually(() => [sent.at(-1), card.dirty.get()], [{ title: "abcd", count: 2 }, false]);
  },

  async "a message that a blur brings does not move a button from under its click"() {
    const card = form({ initial: { title: "", count: 1 }, validate, submit() {} });
    const title = card.field("title");
    let clicks = 0;
    const view = show([
      <input bind:value={title} {...title.props} />,
      <p style={{ height: title.error.map((message) => message && "200px") }}>{title.error}</p>,
      <button onclick={() => clicks++} />,
    ]);
    await user("click", "input");
    await user("click", "button");
    equal([clicks, view.textContent], [1, "Short"]);
  },

  async "a reset button goes back to the values that were loaded, edited or not"() {
    const card = form({ initial: { a: "", b: "" }, submit() {} });
    const inputs = ["a", "b"].map((name) => <input bind:value={card.field(name)} />);
    show(
      <form onreset={card.reset}>
        {inputs}
        <button type="reset">Reset</button>
      </form>,
    );
    card.reset({ a: "A", b: "B" });
    card.values.a = "edited";
    await user("click", "button");
    // Bindings finish a reset in a zero-delay timer, which was set before this one.
    await pause(0);
    equal(
      [{ ...card.values }, inputs.map(({ value }) => value), card.dirty.get()],
      [{ a: "A", b: "B" }, ["A", "B"], false],
    );
  },
};
