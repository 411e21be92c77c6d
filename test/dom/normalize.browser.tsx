// `normalize()` removes markers and merges texts. Wherever a live part is, it must go on, and disturb nothing around it.

import fc from "fast-check";
import { defineElement, list, mount, portal, signal, when } from "signalbox";
import { equal, pause, show } from "../support/kit.js";

const same = (item) => item;
const kinds = (root) => [...root.childNodes].flatMap((node) => [node.nodeType, ...kinds(node)]);

/** Live parts, each with the markup that it has for a number. */
const PARTS = [
  [(n) => <>{n}</>, (n) => `${n}`],
  [(n) => <>x{n}y</>, (n) => `x${n}y`],
  [
    (n) =>
      when(
        () => n.get() % 2,
        () => "odd",
      ),
    (n) => (n % 2 ? "odd" : ""),
  ],
  [
    (n) =>
      when(
        () => n.get() % 3,
        () => ["1", <b>{n}!</b>, n],
      ),
    (n) => (n % 3 ? `1<b>${n}!</b>${n}` : ""),
  ],
  [
    (n) =>
      list(
        n.map((count) => [111, 11, 1].slice(0, count % 4)),
        same,
        (id$) => id$.peek(),
      ),
    (n) => [111, 11, 1].slice(0, n % 4).join(""),
  ],
  [() => "1", () => "1"],
  [() => <hr />, () => "<hr>"],
];

/** Ways to put parts in an element. */
const PLACES = {
  JSX: (parts) => show(<p>{parts()}</p>).firstChild,
  mount(parts) {
    const target = show(null);
    mount(target, parts);
    return target;
  },
  portal(parts) {
    const target = show(null);
    for (const part of parts()) portal(() => part, target);
    return target;
  },
  append(parts) {
    const target = show(null);
    target.append(...parts());
    return target;
  },
  "append, off the page"(parts) {
    const target = document.createElement("div");
    target.append(...parts());
    return target;
  },
};

const step = fc.record({ normalizes: fc.boolean(), waits: fc.boolean(), next: fc.nat(12) });

const survives = (place) =>
  fc.asyncProperty(
    fc.array(fc.constantFrom(...PARTS), { minLength: 1, maxLength: 4 }),
    fc.nat(12),
    fc.array(step, { minLength: 1, maxLength: 5 }),
    async (parts, first, steps) => {
      const n = signal(first);
      const element = place(() => parts.map(([make]) => make(n)));
      for (const { normalizes, waits, next } of steps) {
        if (normalizes) element.normalize();
        if (waits) await Promise.resolve();
        n.set(next);
        equal(element.innerHTML.replaceAll("<!---->", ""), parts.map(([, markup]) => markup(next)).join(""));
      }
      await Promise.resolve();
      equal(element.innerHTML.includes("<!--"), false);
      element.remove();
    },
  );

export const cases = {
  ...Object.fromEntries(
    Object.entries(PLACES).map(([name, place]) => [
      `live parts placed by ${name} outlast it`,
      () => fc.assert(survives(place), { seed: 20261221, numRuns: 300 }),
    ]),
  ),

  "the page holds only elements and text"() {
    const n = signal(1);
    const view = show([<p>You have {n} items</p>, PARTS.map(([make]) => make(n))]);
    equal([...new Set(kinds(view))].sort(), [1, 3]);
  },

  "focus stays, and so does what other code has added"() {
    const name = signal("Ada");
    const label = show(
      <label>
        Hello, {name}: <input /> {name}
      </label>,
    ).firstChild;
    label.prepend(<i />);
    label.append(" (theirs)", <u />);
    label.control.focus();
    label.normalize();
    name.set("Bo");
    equal([label.innerHTML, document.activeElement], ["<i></i>Hello, Bo: <input> Bo (theirs)<u></u>", label.control]);
  },

  async "a fragment that is placed much later is followed too"() {
    const open = signal(false);
    const fragment = when(open, () => "b");
    await pause(0);
    const holder = show(null);
    holder.append("a", fragment, "c");
    await pause(0);
    equal(holder.innerHTML, "ac");
    holder.normalize();
    open.set(true);
    equal(holder.innerHTML, "abc");
  },

  "a target that is normalized while empty goes on, and one that is emptied stays empty"() {
    const seen = [(node) => node.normalize(), (node) => node.replaceChildren()].map((change) => {
      const [target, open] = [show(null), signal(false)];
      mount(target, () => when(open, () => "back"));
      change(target);
      open.set(true);
      return target.innerHTML;
    });
    equal(seen, ["back", ""]);
  },

  "ending a mount takes its text out of what was merged"() {
    const target = show(null);
    const end = mount(target, () => ["n=", signal(1)]);
    target.prepend("theirs ");
    target.normalize();
    end();
    equal(target.innerHTML, "theirs ");
  },

  async "slotted children stay in their slot"() {
    const [title, name] = [signal("Hi"), signal("Ada")];
    defineElement("x-panel", (_, { slot }) => (
      <p>
        {title}, {slot()}!
      </p>
    ));
    const panel = show(<x-panel>dear {name}</x-panel>).firstChild;
    panel.normalize();
    await pause(0);
    title.set("Bye");
    name.set("Bo");
    panel.append(" too");
    await pause(0);
    equal(panel.innerHTML, "<p>Bye, dear Bo too!</p>");
  },

  async "what other code or a portal has added to an element outlasts normalize() and the next update"() {
    const [on, text] = [signal(false), signal("a")];
    const [empty, full] = [
      <div>
        {when(on, () => (
          <i />
        ))}
      </div>,
      <p>x {text} y</p>,
    ];
    show([empty, full]);
    portal(() => <b />, empty);
    full.append(" more");
    document.body.normalize();
    on.set(true);
    text.set("b");
    equal([empty.innerHTML, full.innerHTML], ["<i></i><b></b>", "x b y more"]);
  },

  async "a mount goes on after normalize() with other changes, and stays away once its target is emptied"() {
    const changes = [
      [(target) => [target.normalize(), target.append("tail")], "xbtail"],
      [(target) => [target.normalize(), target.prepend("head")], "headxb"],
      [(target) => [target.prepend(<hr />), target.normalize(), target.firstChild.remove()], "xb"],
      ...["firstChild", "lastChild"].map((end) => [
        (target) => {
          while (target[end]) target[end].remove();
        },
        "",
      ]),
    ];
    for (const first of ["a", ""]) {
      for (const [change, expected] of changes) {
        const [text, target] = [signal(first), show(null)];
        mount(target, () => ["x", text]);
        change(target);
        await pause(0);
        text.set("b");
        equal(target.innerHTML, expected);
      }
    }
  },

  "text that is put before an empty live part, after normalize(), stays before it"() {
    const [text, target] = [signal(""), show(null)];
    mount(target, () => [text, <b />]);
    target.normalize();
    target.prepend("head");
    text.set("a");
    equal(target.innerHTML, "heada<b></b>");
  },
};
