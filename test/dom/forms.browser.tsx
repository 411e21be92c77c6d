import { batch, computed, effect, field, list, signal, store } from "signalbox";
import { equal, nextFrame, pause, show } from "../support/kit.js";

const options = (values) => values.map((value) => <option value={value}>{value}</option>);
const chosen = (select) => [...select.selectedOptions].map(({ value }) => value);
const focused = (node) => {
  show(node);
  node.focus();
  return node;
};

export const cases = {
  "the order of props never matters"() {
    const seen = [];
    const text = signal("");
    const range = <input value={150} max={200} type="range" />;
    const multiple = (
      <select value={["a", "c"]} multiple>
        {options(["a", "b", "c"])}
      </select>
    );
    const marked = (
      <select multiple>
        <option selected>a</option>
        <option selected>b</option>
      </select>
    );
    const radio = <input bind:group={signal("x")} value="x" type="radio" />;
    const input = <input oninput={{ capture: true, handleEvent: () => seen.push(text.get()) }} bind:value={text} />;
    input.value = "typed";
    input.dispatchEvent(new Event("input"));
    equal(
      [range.value, chosen(multiple), chosen(marked), radio.checked, seen],
      ["150", ["a", "c"], ["a", "b"], true, ["typed"]],
    );

    equal(
      [(<input type="range" max={1000} />).value, (<input type="range" value={150} prop:max={200} />).value],
      ["500", "150"],
    );

    const [value, max] = [signal(5), signal(10)];
    const live = <input type="range" value={value} max={max} />;
    batch(() => [value.set(50), max.set(100)]);
    equal(live.value, "50");
  },

  "read-only properties are attributes, and live state is a property"() {
    const view = show([
      <form id="f" />,
      <datalist id="x" />,
      <input list="x" />,
      <button form="f" />,
      <input type="checkbox" checked indeterminate />,
      <video muted />,
      <progress value={null} />,
    ]);
    const [form, datalist, input, button, box, video, progress] = view.children;
    equal(
      [input.list === datalist, button.form === form, box.checked, box.indeterminate, video.muted, progress.position],
      [true, true, true, true, true, -1],
    );
  },

  "undefined, null and 0 show as empty, empty and 0"() {
    const value = signal("a");
    const controls = [<input value={value} />, <input bind:value={value} />, <textarea bind:value={value} />];
    for (const [next, text] of [
      [undefined, ""],
      [0, "0"],
      [null, ""],
    ]) {
      value.set(next);
      equal(
        controls.map((control) => control.value),
        [text, text, text],
      );
    }
  },

  async "a select follows options that arrive later, by any route"() {
    const [values, picked] = [signal([]), signal("b")];
    const selects = [
      <select value="b">{list(values, (value) => options([value]))}</select>,
      <select bind:value={picked}>
        <optgroup>{() => options(values.get())}</optgroup>
      </select>,
      <select bind:value={picked}>
        {[0, 1].map((index) => (
          <option value={() => values.get()[index]} />
        ))}
      </select>,
    ];
    const byHand = <select bind:value={picked} />;
    values.set(["a", "b"]);
    equal([...selects.map(({ value }) => value), picked.get()], ["b", "b", "b", "b"]);
    byHand.append(...options(["a", "b"]));
    await pause(0);
    equal([byHand.value, (<select value="b">{options(["a", "b"])}</select>).value], ["b", "b"]);
  },

  async "a select returns the values it was given, and keeps the user's choice"() {
    const [one, many, values] = [signal(1), signal([]), signal([1, 2])];
    focused(<select bind:value={one}>{options([1, 2])}</select>);
    await user("press", "ArrowDown");
    const unbound = focused(<select value={1}>{() => options(values.get())}</select>);
    await user("press", "ArrowDown");
    values.set([1, 2, 3]);
    const multiple = focused(
      <select multiple bind:value={many}>
        {options(["a", "b"])}
      </select>,
    );
    await user("press", "ArrowDown");
    equal([one.get(), unbound.value, many.get()], [2, "2", ["a"]]);
    many.set(["a", "b"]);
    equal(chosen(multiple), ["a", "b"]);
  },

  async "numbers are numbers or null, and half-typed ones are left alone"() {
    const [number, range] = [signal(null), signal(50)];
    const input = focused(<input type="number" step="any" bind:value={number} />);
    await user("type", "-1.05e1");
    equal([number.get(), input.value], [-10.5, "-1.05e1"]);
    for (const _ of input.value) await user("press", "Backspace");
    focused(<input type="range" bind:value={range} />);
    await user("press", "ArrowRight");
    equal([number.get(), range.get()], [null, 51]);
  },

  async "the caret stays where it is, even when the text is transformed"() {
    const text = signal("AD");
    effect(() => text.set(text.get().toUpperCase()));
    const input = focused(<input bind:value={text} />);
    input.setSelectionRange(1, 1);
    await user("type", "bc");
    equal([input.value, input.selectionStart], ["ABCD", 3]);
  },

  async "input that an effect refuses is taken back"() {
    const [text, pick] = [signal("12"), signal("a")];
    effect(() => text.set(text.get().replace(/\D/g, "")));
    effect(() => pick.get() === "b" && pick.set("a"));
    const input = focused(<input bind:value={text} />);
    await user("type", "x");
    const radios = show(
      ["a", "b"].map((value) => <input type="radio" name="r" id={value} value={value} bind:group={pick} />),
    );
    await user("click", "#b");
    equal([input.value, [...radios.children].map(({ checked }) => checked)], ["12", [true, false]]);
  },

  "nothing is written during IME composition"() {
    const text = signal("");
    effect(() => text.set(text.get().toUpperCase()));
    const input = focused(<input bind:value={text} />);
    input.dispatchEvent(new CompositionEvent("compositionstart"));
    input.value = "ni";
    input.dispatchEvent(new InputEvent("input", { isComposing: true }));
    equal(input.value, "ni");
    input.dispatchEvent(new CompositionEvent("compositionend"));
    equal(input.value, "NI");
  },

  async "checkboxes and radios bind alone and in groups"() {
    const [agreed, size, extras, left, right] = [signal(false), signal(1), signal(["b"]), signal(true), signal(false)];
    const view = show([
      <input id="agree" type="checkbox" bind:checked={agreed} />,
      [1, 2].map((value) => <input id={`size${value}`} type="radio" value={value} bind:group={size} />),
      ["a", "b"].map((value) => <input id={value} type="checkbox" value={value} bind:group={extras} />),
      <input type="radio" name="side" bind:checked={left} />,
      <input id="right" type="radio" name="side" bind:checked={right} />,
    ]);
    const checks = () => [...view.children].map(({ checked }) => +checked).join("");
    equal(checks(), "0100110");
    for (const id of ["agree", "size2", "a", "b", "right"]) await user("click", `#${id}`);
    equal(
      [checks(), ...[agreed, size, extras, left, right].map((value) => value.get())],
      ["1011001", true, 2, ["a"], false, true],
    );
    batch(() => [agreed.set(false), size.set(1), extras.set(["a", "b"])]);
    equal(checks(), "0101101");
  },

  async "a binding that reruns with the same value leaves the user's click alone"() {
    const row = signal({ done: false, clicks: 0 });
    show(
      <p onclick={() => row.patch({ clicks: 1 })}>
        <input
          type="checkbox"
          checked={() => row.get().done}
          onchange={({ target }) => row.patch({ done: target.checked })}
        />
      </p>,
    );
    await user("click", "input");
    equal(row.get(), { done: true, clicks: 1 });
  },

  async "null and booleans are values like any other, and radios need no name"() {
    const values = [null, true, false];
    const picked = signal(false);
    const view = show([
      <select bind:value={picked}>{options(values)}</select>,
      values.map((value) => <input type="radio" id={`${value}`} value={value} bind:group={picked} />),
    ]);
    for (const [index, value] of values.entries()) {
      await user("click", `#${value}`);
      equal(
        [picked.get(), view.firstChild.selectedIndex, view.querySelectorAll("input:checked").length],
        [value, index, 1],
      );
    }
    view.firstChild.selectedIndex = 0;
    view.firstChild.dispatchEvent(new Event("change"));
    equal(picked.get(), null);
  },

  async "a signal that always notifies can reset an unbound input"() {
    const text = signal("", { equals: false });
    const input = focused(<input value={text} />);
    await user("type", "abc");
    text.set("");
    equal(input.value, "");
  },

  "dates and colours bind as text"() {
    for (const [type, first, second] of [
      ["date", "2026-01-02", "2026-03-04"],
      ["color", "#112233", "#445566"],
    ]) {
      const value = signal(first);
      const input = <input type={type} bind:value={value} />;
      equal(input.value, first);
      input.value = second;
      input.dispatchEvent(new Event("change"));
      equal(value.get(), second);
    }
  },

  async "a select with a button that shows the chosen option settles"() {
    for (const name of ["bind:value", "value"]) {
      const [pick, label] = [signal("b"), signal("Bee")];
      const select = show(
        <select {...{ [name]: pick }}>
          <button>
            <selectedcontent />
          </button>
          <option value="a">Ant</option>
          <option value="b">{label}</option>
        </select>,
      ).firstChild;
      pick.set("a");
      await pause(0);
      pick.set("b");
      label.set("Bumblebee");
      await nextFrame();
      const copy = "HTMLSelectedContentElement" in globalThis ? "Bumblebee" : "";
      equal([select.value, select.querySelector("selectedcontent").textContent], ["b", copy]);
    }
  },

  async "a choice whose value is null or undefined is missing, submits nothing, and comes back as it was"() {
    for (const nothing of [null, undefined]) {
      const id = signal(nothing);
      const form = show(
        <form>
          <select name="id" required bind:value={id}>
            <option value={nothing}>Choose one</option>
            <option value={7}>Seven</option>
          </select>
          <input type="radio" name="any" value={null} checked />
        </form>,
      ).firstChild;
      const [select] = form.elements;
      const state = () => [
        select.selectedIndex,
        select.validity.valueMissing,
        [...new FormData(form).values()],
        id.get(),
      ];
      equal(state(), [0, true, ["", ""], nothing]);
      select.focus();
      await user("press", "ArrowDown");
      equal(state(), [1, false, ["7", ""], 7]);
      await user("press", "ArrowUp");
      equal(state(), [0, true, ["", ""], nothing]);
    }
    const pick = signal("");
    const select = <select bind:value={pick}>{options([null, "", undefined])}</select>;
    equal(
      ["", null, undefined].map((value) => pick.set(value) ?? select.selectedIndex),
      [1, 0, 2],
    );
  },

  "outside a bound select, a value of undefined is a prop that was left out"() {
    const [value, isLate, pick] = [signal("x"), signal(false), signal(undefined)];
    const form = show(
      <form>
        <select name="constant">
          <option value={undefined}>Red</option>
        </select>
        <select name="live" value="Blue">
          <option>Green</option>
          <option value={() => undefined}>Blue</option>
        </select>
        <input type="checkbox" name="box" value={value} checked />
        <input type="radio" name="radio" value={() => undefined} checked />
        <select name="late" bind:value={pick}>
          {() => isLate.get() && <option value={undefined}>Choose</option>}
        </select>
        <select name="emptied" bind:value={signal(undefined)}>
          <option value={value}>Choose</option>
        </select>
      </form>,
    ).firstChild;
    value.set(undefined);
    isLate.set(true);
    equal(Object.fromEntries(new FormData(form)), {
      constant: "Red",
      live: "Blue",
      box: "on",
      radio: "on",
      late: "",
      emptied: "",
    });
  },

  "a group reads its array a fixed number of times, however many checkboxes it has"() {
    const ids = Array.from({ length: 300 }, (_, index) => index);
    const ways = {
      "one field":
        (state, shared = field(state, "picked")) =>
        () =>
          shared,
      "a field each": (state) => () => field(state, "picked"),
      "a signal":
        (state, shared = signal(state.raw())) =>
        () =>
          shared,
    };
    for (const [way, make] of Object.entries(ways)) {
      let reads = 0;
      const picked = new Proxy([...ids], {
        get(array, key) {
          if (key === "7") reads++;
          return array[key];
        },
      });
      const state = store({ picked, raw: () => picked });
      const bound = make(state);
      const form = (
        <form>
          {ids.map((id) => (
            <input type="checkbox" value={id} bind:group={bound()} />
          ))}
        </form>
      );
      const ticked = () => form.querySelectorAll(":checked").length;
      equal([way, ticked(), reads < 10], [way, 300, true]);
      bound().set([1]);
      equal(ticked(), 1);
      form.reset();
      equal(ticked(), 300);
    }
  },

  "a write to a radio looks at no radio of another name"() {
    const picks = Array.from({ length: 20 }, () => signal("a"));
    const [left, right] = [signal(true), signal(false)];
    const view = show([
      picks.map((pick, row) =>
        ["a", "b"].map((id) => <input type="radio" name={row} checked={() => pick.get() === id} />),
      ),
      [left, right].map((side) => <input type="radio" name="side" bind:checked={side} />),
    ]);
    let looks = 0;
    document.querySelectorAll = () => ++looks && [];
    Object.defineProperty(view.firstElementChild, "checked", { get: () => ++looks });
    picks[5].set("b");
    right.set(true);
    equal([looks, left.get(), view.children[11].checked], [0, false, true]);
  },

  async "a conversion leaves the text alone while it is typed, and shows its own spelling afterwards"() {
    const cents = signal(0);
    const price = computed(() => (cents.get() / 100).toFixed(2), {
      set: (text) => cents.set(Math.round(text * 100) || 0),
    });
    const input = focused(<input bind:value={price} />);
    await user("press", "Control+a");
    await user("type", "12.5");
    equal([input.value, cents.get()], ["12.5", 1250]);
    cents.set(300);
    equal(input.value, "3.00");
    await user("press", "Control+a");
    await user("type", "4");
    input.blur();
    equal([input.value, cents.get()], ["4.00", 400]);
  },

  "bind:files writes an array, and accepts one"() {
    const [a, b] = ["a", "b"].map((name) => new File([name], name));
    const files = signal([]);
    const form = (
      <form>
        <input type="file" multiple bind:files={files} />
      </form>
    );
    const [input] = form.elements;
    const names = () => [[...input.files], files.get()].map((all) => all.map(({ name }) => name).join(""));
    const chosen = new DataTransfer();
    for (const file of [a, b]) chosen.items.add(file);
    input.files = chosen.files;
    for (const type of ["input", "change"]) input.dispatchEvent(new Event(type));
    equal(names(), ["ab", "ab"]);
    files.update((all) => all.slice(1));
    equal(names(), ["b", "b"]);
    files.set([]);
    equal([names(), input.value], [["", ""], ""]);
    files.set([a]);
    form.reset();
    equal(names(), ["", ""]);
  },
};
