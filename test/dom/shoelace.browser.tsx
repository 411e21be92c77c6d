// Forms with Shoelace's controls, whose `form` is text and whose select has an event of its own.

import { signal } from "signalbox";
import { eventually, nextFrame, show } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; connect-src data:";

/** Imported lazily, since the test runner also imports this file, outside a browser. */
const load = () =>
  Promise.all([
    import("@shoelace-style/shoelace/dist/components/checkbox/checkbox.js"),
    import("@shoelace-style/shoelace/dist/components/input/input.js"),
    import("@shoelace-style/shoelace/dist/components/option/option.js"),
    import("@shoelace-style/shoelace/dist/components/select/select.js"),
  ]);

export const cases = {
  async "bound and live controls follow the user, their signals and a reset"() {
    await load();
    const [name, note, agreed] = [signal("Ada"), signal("a"), signal(false)];
    const view = show([
      <form id="order">
        <sl-input bind:value={name} />
        <sl-input value={note} />
      </form>,
      <sl-checkbox form="order" bind:checked={agreed}>
        I agree
      </sl-checkbox>,
    ]);
    const [input, live, box] = view.querySelectorAll("sl-input, sl-checkbox");
    await Promise.all([input.updateComplete, box.updateComplete]);
    input.focus();
    await user("press", "End");
    await user("type", "m");
    await user("click", box);
    note.set("b");
    await eventually(() => [name.get(), agreed.get(), live.value], ["Adam", true, "b"]);
    name.set("Bo");
    await eventually(() => input.shadowRoot.querySelector("input").value, "Bo");
    view.firstChild.reset();
    await eventually(
      () => [name.get(), input.value, live.value, agreed.get(), box.checked],
      ["Ada", "Ada", "b", false, false],
    );
  },

  async "a select follows its signal, and tells of a choice with sl-change"() {
    await load();
    const size = signal("s");
    const select = show(
      <sl-select value={size} on:sl-change={(event) => size.set(event.currentTarget.value)}>
        <sl-option value="s">Small</sl-option>
        <sl-option value="l">Large</sl-option>
      </sl-select>,
    ).firstChild;
    await eventually(() => select.displayLabel, "Small");
    await select.show();
    await nextFrame();
    await user("click", select.lastChild);
    await eventually(() => size.get(), "l");
    size.set("s");
    await eventually(() => select.displayLabel, "Small");
  },
};
