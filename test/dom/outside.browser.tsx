// JSX on a page that translators, highlighters, drag libraries, other custom elements and the user also change.

import fc from "fast-check";
import { htmlElementAttributes } from "html-element-attributes";
import { html, LitElement } from "lit";
import Mark from "mark.js";
import { batch, createElement, defineElement, effect, field, list, mount, signal, store, when } from "signalbox";
import Sortable from "sortablejs";
import { svgElementAttributes } from "svg-element-attributes";
import { equal, eventually, pause, show, showFrame } from "../support/kit.js";
import { matchesFreshRender } from "./outside.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; frame-src 'self'";

const same = (item) => item;
const one = (child) => show(child).firstElementChild;
const focused = (node) => {
  one(node).focus();
  return node;
};

export const cases = {
  "after any outside changes, an update leaves the page as a fresh render would"() {
    fc.assert(matchesFreshRender(equal), { seed: 20261220, numRuns: 150 });
  },

  "markers show in no markup, and outlast normalize even where plain DOM calls placed them"() {
    const open = signal(false);
    const holder = show(null);
    holder.append(
      "a",
      when(open, () => "b"),
      "c",
    );
    document.body.normalize();
    open.set(true);
    equal([holder.innerHTML, one(<p>{when(false, () => "")}</p>).matches(":empty")], ["abc", true]);
  },

  "mark.js highlights and lets go, and updates go on"() {
    const [name, open] = [signal("banana"), signal(true)];
    const view = show([
      <h1>{name}</h1>,
      <p>
        Buy {name} {when(open, () => "and bandages")}
      </p>,
    ]);
    const marker = new Mark(view);
    marker.mark("an");
    equal(view.querySelectorAll("mark").length, 6);
    name.set("mango");
    equal(view.textContent, "mangoBuy mango and bandages");
    marker.mark("go");
    marker.unmark();
    batch(() => [name.set("fig"), open.set(false)]);
    equal(view.innerHTML, "<h1>fig</h1><p>Buy fig </p>");
  },

  async "SortableJS drags rows within a list and to another"() {
    const lists = { left: signal(["a", "b", "c"]), right: signal(["x"]) };
    let drops = 0;
    const onEnd = ({ from, to, oldIndex, newIndex }) => {
      const moved = lists[from.id].get()[oldIndex];
      lists[from.id].update((all) => all.toSpliced(oldIndex, 1));
      lists[to.id].update((all) => all.toSpliced(newIndex, 0, moved));
      drops++;
    };
    const row = (id$) => (
      <li id={id$} style={{ height: "40px" }}>
        {id$}
      </li>
    );
    const sortable = (node) => Sortable.create(node, { group: "g", forceFallback: true, onEnd });
    const view = show(
      Object.entries(lists).map(([id, items]) => (
        <ul id={id} ref={sortable}>
          {list(items, same, row)}
        </ul>
      )),
    );
    const agrees = () =>
      equal(
        [...view.children].map((node) => node.textContent),
        Object.values(lists).map((items) => items.get().join("")),
      );
    // Sortable polls the pointer and can miss a drop, so a drag that moved nothing is repeated.
    const drag = async (path, hasMoved) => {
      for (let tries = 0; tries < 5 && !hasMoved(); tries++) {
        const before = drops;
        await user("drag", path);
        await eventually(() => drops, before + 1);
        agrees();
      }
      equal(hasMoved(), true);
    };
    await drag(["#a", "#c"], () => lists.left.get()[0] === "b");
    await drag(["#b", "#x"], () => lists.right.get().length === 2);
    for (const items of Object.values(lists)) items.update((all) => all.toReversed());
    agrees();
  },

  async "typing in a contenteditable that shows its own signal"() {
    const text = signal("");
    const editor = focused(
      <div contenteditable oninput={({ currentTarget }) => text.set(currentTarget.textContent)}>
        {text}
      </div>,
    );
    await user("type", "abc");
    await user("press", "ArrowLeft");
    await user("type", "xy");
    equal([editor.textContent, text.get()], ["abxyc", "abxyc"]);
    await user("press", "Control+a");
    await user("press", "Backspace");
    await user("type", "de");
    equal(editor.textContent, "de");
    text.set("new");
    equal(editor.innerHTML, "new");
  },

  async "typing in a contenteditable whose text comes through a fragment or a branch"() {
    for (const wrap of [(text) => <>{text}</>, (text) => when(text, () => text), (text) => [text, signal("")]]) {
      const text = signal("x");
      const editor = focused(
        <div contenteditable oninput={({ currentTarget }) => text.set(currentTarget.textContent)}>
          {wrap(text)}
        </div>,
      );
      await user("press", "End");
      await user("press", "Backspace");
      await user("type", "abc");
      equal([editor.textContent, text.get()], ["abc", "abc"]);
    }
  },

  async "a bound contenteditable holds what was typed, however it is styled"() {
    const text = signal("Title");
    focused(<div contenteditable bind:value={text} style={{ textTransform: "uppercase" }} />);
    for (const key of ["End", "s", "Enter", "Enter", "x"]) await user("press", key);
    equal(text.get(), "Titles\n\nx");
  },

  async "a bound input has no default that would move its steps or show a password, even after a reset"() {
    const [number, secret, pick] = [signal(0.5), signal("secret"), signal("")];
    const form = (
      <form>
        <input type="number" bind:value={number} />
        <input type="password" bind:value={secret} />
        <select bind:value={pick}>
          <option>a</option>
        </select>
        <input type="range" value={2.5} />
      </form>
    );
    form.reset();
    equal(form.elements[1].value, "secret");
    await pause(0);
    number.set(2);
    equal([[...form.elements].map(({ value }) => value), form.checkValidity()], [["2", "secret", "", "2.5"], true]);
    equal(form.innerHTML.includes("secret"), false);
  },

  "a style string may hold a large data URL"() {
    const color = signal("red");
    const node = one(<p style={() => `--image: url(data:a;base64,${"A".repeat(2_000_000)}); color: ${color.get()}`} />);
    color.set("blue");
    equal([node.style.color, node.style.getPropertyValue("--image").length > 2_000_000], ["blue", true]);
  },

  async "bind:value on a contenteditable keeps lines and the caret"() {
    const text = signal("a");
    const editor = focused(<div contenteditable bind:value={text} />);
    await user("press", "End");
    await user("press", "Enter");
    await user("type", "bc");
    equal(text.get(), "a\nbc");
    text.set("<x>\ny");
    await user("type", "z");
    equal([editor.innerHTML, text.get()], ["&lt;x&gt;<br>yz", "<x>\nyz"]);
  },

  "style writes only the declarations that changed"() {
    for (const make of [
      (color) => ({ height: "50px", color }),
      (color) => `height: 50px; /* a; b */ color: ${color}; --x: ";"`,
    ]) {
      const color = signal("red");
      const area = one(<textarea style={() => make(color.get())} />);
      // As dragging its corner does.
      Object.assign(area.style, { width: "300px", height: "200px" });
      color.set("blue");
      equal([area.style.width, area.style.height, area.style.color], ["300px", "200px", "blue"]);
    }
  },

  "whatever the order of shorthands and longhands, style ends as if it were new"() {
    const value = fc.constantFrom("1px", "2px", "var(--x)", "nonsense", null);
    const names = ["margin", "marginTop", "marginLeft", "borderWidth", "borderTopWidth"];
    const computed = (node) => names.map((name) => getComputedStyle(node)[name]);
    const styles = fc.array(fc.record(Object.fromEntries(names.map((name) => [name, value])), { requiredKeys: [] }));
    const holder = one(<div style="--x: 7px" />);
    const property = fc.property(styles, (steps) => {
      const style = signal({});
      for (const step of steps) {
        if (step === steps[0]) holder.replaceChildren(<p style={style} />);
        style.set({ borderStyle: "solid", ...step });
        equal(computed(holder.firstChild), computed(holder.appendChild(<p style={style.get()} />)));
      }
    });
    fc.assert(property, { seed: 20261220, numRuns: 100 });
  },

  "a form with a control named style can be styled"() {
    const color = signal("red");
    const form = one(
      <form style={{ color }}>
        <input name="style" />
      </form>,
    );
    color.set("blue");
    equal(getComputedStyle(form).color, "rgb(0, 0, 255)");
  },

  async "a prop: or innerHTML value that the element has already is not written"() {
    const text = signal("ad");
    const editor = (props, read) =>
      focused(<div contenteditable {...props} oninput={({ currentTarget }) => text.set(currentTarget[read])} />);
    for (const name of ["textContent", "innerHTML"]) {
      text.set("ad");
      const node = editor({ [name === "innerHTML" ? name : `prop:${name}`]: text }, name);
      getSelection().collapse(node.firstChild, 1);
      await user("type", "bc");
      equal(node.textContent, "abcd");
    }
    equal((<p prop:tabIndex={-1} />).getAttribute("tabindex"), "-1");
  },

  "a constant value is also the default"() {
    const form = one(
      <form>
        <input value="Ada" />
        <textarea value="text" />
        <input type="checkbox" checked="" />
        <select value="b">
          <option>a</option>
          <option>b</option>
        </select>
        <select>
          <option>a</option>
          <option selected>b</option>
        </select>
        <input type="number" value={1.5} />
      </form>,
    );
    const values = () =>
      [...form.elements].map((control) => (control.type === "checkbox" ? control.checked : control.value));
    const before = values();
    equal(
      [before, form.checkValidity(), (<video muted />).defaultMuted],
      [["Ada", "text", true, "b", "b", "1.5"], true, true],
    );
    for (const control of form.elements) Object.assign(control, { value: control.options ? "a" : "9", checked: false });
    form.reset();
    equal(values(), before);
  },

  async "a reset takes bound signals back to their first values, and one-way controls to their signals"() {
    const state = store({ name: "Ada" });
    const [age, on, size, tags, pick, saved] = [
      signal(3),
      signal(true),
      signal(1),
      signal(["a"]),
      signal(2),
      signal("old"),
    ];
    let refuses = false;
    const render = () => (
      <form onreset={(event) => refuses && event.preventDefault()}>
        <input bind:value={field(state, "name")} />
        <input type="number" bind:value={age} />
        <input type="checkbox" bind:checked={on} />
        {[1, 2].map((value) => (
          <input type="radio" name="size" value={value} bind:group={size} />
        ))}
        {["a", "b"].map((value) => (
          <input type="checkbox" value={value} bind:group={tags} />
        ))}
        <select bind:value={pick}>
          {[1, 2].map((value) => (
            <option value={value} />
          ))}
        </select>
        <input value={saved} />
        <button type="reset">reset</button>
      </form>
    );
    const signals = () => [state.name, ...[age, on, size, tags, pick].map((value) => value.get())];
    const shadow = one(<div />).attachShadow({ mode: "open" });
    for (const [place, reset] of [
      [one, (form) => user("click", form.querySelector("button"))],
      [(form) => shadow.appendChild(form), (form) => form.reset()],
      [same, (form) => form.reset()],
    ]) {
      const form = place(render());
      const shown = () =>
        [...form.elements]
          .map((control) => (/check|radio/.test(control.type) ? +control.checked : control.value))
          .join();
      batch(() => [
        (state.name = "Bo"),
        age.set(null),
        on.set(false),
        size.set(2),
        tags.set(["b"]),
        pick.set(1),
        saved.set("new"),
      ]);
      refuses = true;
      await reset(form);
      equal([shown(), state.name], ["Bo,,0,0,1,0,1,1,new,", "Bo"]);
      refuses = false;
      await reset(form);
      equal([shown(), signals()], ["Ada,3,1,1,0,1,0,2,new,", ["Ada", 3, true, 1, ["a"], 2]]);
    }
  },

  async "a click that is called off leaves the check as its signal has it"() {
    const [on, pick] = [signal(false), signal("a")];
    const toggle = (event) => event.preventDefault() ?? on.update((value) => !value);
    const choose = (event) => event.preventDefault() ?? pick.set(event.target.id);
    const view = show([
      <input id="box" type="checkbox" checked={on} onclick={toggle} />,
      ["a", "b"].map((id) => (
        <input id={id} type="radio" name="r" checked={() => pick.get() === id} onclick={choose} />
      )),
    ]);
    const checks = () => [...view.children].map(({ checked }) => +checked).join("");
    for (const id of ["box", "b"]) await user("click", `#${id}`);
    await eventually(checks, "101");
    view.firstElementChild.click();
    await Promise.resolve();
    equal([checks(), on.get()], ["001", false]);
  },

  async "a bound radio learns that it lost its check, to a signal or to a plain radio"() {
    const [left, right] = [signal(true), signal(false)];
    show(
      [left, right]
        .map((side) => <input type="radio" name="side" bind:checked={side} />)
        .concat(<input id="plain" type="radio" name="side" />),
    );
    right.set(true);
    equal(left.get(), false);
    await user("click", "#plain");
    equal(right.get(), false);
  },

  async "a modal dialog closes for real, and bind:open follows the user"() {
    const [open, bound, expanded] = [signal(false), signal(false), signal(false)];
    const view = show([
      <dialog open={open} />,
      <dialog bind:open={bound}>
        <button />
      </dialog>,
      <details bind:open={expanded}>
        <summary>more</summary>
      </details>,
    ]);
    const [plain, dialog, details] = view.children;
    plain.showModal();
    open.set(true);
    open.set(false);
    equal(document.querySelector(":modal"), null);
    dialog.showModal();
    await eventually(() => bound.get(), true);
    await user("press", "Escape");
    await eventually(() => bound.get(), false);
    dialog.showModal();
    await eventually(() => bound.get(), true);
    bound.set(false);
    await user("click", "summary");
    await eventually(() => expanded.get(), true);
    expanded.set(false);
    equal([dialog.open, details.open], [false, false]);
  },

  async "a Lit element takes false, and bind:value gets its last key"() {
    const early = <lit-box zoomable={false} show-labels={false} />;
    class Box extends LitElement {
      static properties = {
        value: {},
        zoomable: { type: Boolean },
        showLabels: { type: Boolean, attribute: "show-labels" },
      };
      constructor() {
        super();
        Object.assign(this, { value: "", zoomable: true, showLabels: true });
      }
      render() {
        return html`<input .value=${this.value} @input=${({ target }) => (this.value = target.value)} />`;
      }
    }
    customElements.define("lit-box", Box);
    const [text, zoomable, heard] = [signal("a"), signal(false), []];
    const box = one(<lit-box zoomable={zoomable} bind:value={text} oninput={() => heard.push(text.get())} />);
    await box.updateComplete;
    equal([box.zoomable, early.zoomable, early.showLabels], [false, false, false]);
    zoomable.set(true);
    box.shadowRoot.querySelector("input").focus();
    await user("press", "End");
    await user("type", "bc");
    equal([box.zoomable, text.get(), heard], [true, "abc", ["ab", "abc"]]);
  },

  async "an element with styles works in an iframe, and back again"() {
    const setup = () => <b>text</b>;
    defineElement("x-shadowed", setup, { shadow: true, styles: "b { color: red }" });
    defineElement("x-open", setup, { styles: "x-open b { color: red }" });
    const frame = await showFrame();
    const nodes = [<x-shadowed />, <x-open />];
    for (const target of [frame.contentDocument.body, show(null)]) {
      mount(target, () => nodes);
      const { defaultView } = target.ownerDocument;
      const colors = nodes.map(
        (node) => defaultView.getComputedStyle((node.shadowRoot ?? node).querySelector("b")).color,
      );
      equal(colors, ["rgb(255, 0, 0)", "rgb(255, 0, 0)"]);
    }
  },

  "values mean what the standards say"() {
    class Fancy extends HTMLButtonElement {}
    customElements.define("x-b", Fancy, { extends: "button" });
    const text = one(
      <svg>
        <text xml:lang="fr" xml:space="preserve" />
      </svg>,
    ).firstChild;
    equal(
      [
        (<p translate={false} />).translate,
        (<form autocomplete={false} />).autocomplete,
        (<mo stretchy={false} />).getAttribute("stretchy"),
        (<x-tag accent={false} />).hasAttribute("accent"),
        text.matches(":lang(fr)"),
        text.getAttributeNS("http://www.w3.org/XML/1998/namespace", "space"),
        <button is="x-b" /> instanceof Fancy,
      ],
      // Not every engine has customised built-ins.
      [
        false,
        "off",
        "false",
        false,
        true,
        "preserve",
        document.createElement("button", { is: "x-b" }) instanceof Fancy,
      ],
    );
  },

  "every attribute that the browser reflects as a boolean takes true and false"() {
    let checked = 0;
    for (const table of [htmlElementAttributes, svgElementAttributes]) {
      for (const [key, names] of Object.entries(table)) {
        const tag = key === "*" ? "input" : key;
        const sample = createElement(tag);
        const keys = new Map();
        for (const name in sample) keys.set(name.toLowerCase(), name);
        for (const name of names) {
          const read = (node) => node[keys.get(name.toLowerCase())]?.baseVal ?? node[keys.get(name.toLowerCase())];
          // A script is async until it is parsed, whatever its attribute says.
          if (typeof read(sample) !== "boolean" || name === "async") continue;
          const values = [true, false].map((value) => read(createElement(tag, { [name]: value })));
          equal([tag, name, values], [tag, name, [true, false]]);
          checked++;
        }
      }
    }
    equal(checked > 50, true);
  },

  "a handler that an effect sets off with focus() is not tracked"() {
    const count = signal(0);
    const input = one(<input onfocus={() => count.set(count.get() + 1)} />);
    let runs = 0;
    effect(() => ++runs && input.focus());
    count.set(5);
    equal(runs, 1);
  },
};
