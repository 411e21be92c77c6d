import { assert } from "chai";
import { defineElement, inject, key, list, onCleanup, provide, scope, signal, tryInject } from "signalbox";
import { equal, pause, show, warnings } from "../support/kit.js";

function fromHtml(markup) {
  const holder = show(null);
  holder.innerHTML = trustedTypes.createPolicy("test", { createHTML: (text) => text }).createHTML(markup);
  return holder.firstElementChild;
}

const card = (_, { slot }) => [<header>{slot("title")}</header>, <main>{slot()}</main>];

export const cases = {
  "any truthy shadow option makes a shadow root"() {
    for (const [index, shadow] of ["open", 1, "yes"].entries()) {
      const Element = defineElement(`x-shadow-${index}`, () => "inside", { shadow });
      equal(show(new Element()).firstChild.shadowRoot.textContent, "inside");
    }
  },

  "a custom element converts attributes by the types of its defaults"() {
    const lines = warnings();
    const props = { label: "none", maxItems: 1, open: false, rows: [] };
    defineElement("x-props", (signals) => () => JSON.stringify(Object.values(signals).map((value) => value.get())), {
      props,
    });
    const node = fromHtml('<x-props label="7" max-items="3" open rows="[1]"></x-props>');
    equal(node.textContent, '["7",3,true,[1]]');
    node.removeAttribute("label");
    node.setAttribute("max-items", "many");
    node.setAttribute("open", "false");
    node.rows = [2];
    equal([node.textContent, node.maxItems, lines.length], ['["none",1,false,[2]]', 1, 1]);
    equal(show(<x-props maxItems={4} open rows={signal([3])} />).textContent, '["none",4,true,[3]]');
  },

  "a property set before the tag is defined arrives on upgrade, over its attribute"() {
    const rows = signal([1]);
    const node = show(<x-grid rows={rows} size="1" prop:size={2} />).firstChild;
    defineElement("x-grid", (props) => [props.size, () => props.rows.get()], { props: { rows: [], size: 0 } });
    equal(node.textContent, "21");
    rows.set([3]);
    node.setAttribute("size", "4");
    equal(node.textContent, "43");
  },

  async "a custom element ends on removal, survives a move, and has one copy of its content"() {
    let alive = 0;
    let builds = 0;
    defineElement("x-life", (_, { slot }) => {
      alive++;
      onCleanup(() => alive--);
      return (
        <p>
          {++builds}
          {slot()}
        </p>
      );
    });
    const node = <x-life>child</x-life>;
    const home = show(null);
    scope(() => document.body.append(node))();
    node.remove();
    home.append(node);
    await pause(0);
    equal([node.innerHTML, alive], ["<p>1child</p>", 1]);
    node.remove();
    await pause(0);
    equal([node.innerHTML, alive], ["child", 0]);
    home.append(node);
    equal([node.innerHTML, alive], ["<p>2child</p>", 1]);
  },

  async "light slots take children from HTML, from JSX, and later"() {
    defineElement("x-light", card);
    const node = fromHtml('<x-light>a<b slot="title">t</b></x-light>');
    node.append("b");
    await pause(0);
    equal(node.innerHTML, '<header><b slot="title">t</b></header><main>ab</main>');
    node.replaceChildren("c");
    await pause(0);
    equal(node.innerHTML, "<header></header><main>c</main>");

    const items = signal([1]);
    const live = show(<x-light>{list(items, (item) => item)}</x-light>).firstChild;
    items.set([2, 3]);
    equal(live.lastElementChild.textContent, "23");
  },

  "shadow slots, styles and emit work"() {
    const heard = [];
    const setup = (props, context) => [
      card(props, context),
      <button onclick={() => context.emit("pickRow", context.host.localName)} />,
    ];
    defineElement("x-shadow", setup, { shadow: true, styles: "main { color: red }" });
    const outer = show(
      <main on:pickRow={({ detail }) => heard.push(detail)}>
        <x-shadow>
          a<b slot="title">t</b>
        </x-shadow>
      </main>,
    ).firstChild;
    const root = outer.firstChild.shadowRoot;
    root.querySelector("button").click();
    equal(
      [...root.querySelectorAll("slot")].map((slot) => slot.assignedNodes()[0].textContent),
      ["t", "a"],
    );
    equal(
      [heard, ...[root.querySelector("main"), outer].map((node) => getComputedStyle(node).color)],
      [["x-shadow"], "rgb(255, 0, 0)", "rgb(0, 0, 0)"],
    );
  },

  "a prop whose name starts with on arrives from JSX"() {
    defineElement("x-status", ({ online }) => online.map(String), { props: { online: false } });
    equal(show(<x-status online={signal(true)} />).textContent, "true");
  },

  "a bad or taken tag name is an error at once"() {
    defineElement("x-taken", card);
    assert.throws(
      () => defineElement("card", card),
      'defineElement(): got "card"; expected a lower-case name with a hyphen',
    );
    assert.throws(() => defineElement("x-taken", card), "not defined yet");
  },

  async "shadow takes the options of attachShadow"() {
    defineElement("x-focus", () => <input />, { shadow: { delegatesFocus: true } });
    let inner;
    defineElement("x-closed", () => (inner = <b />), { shadow: { mode: "closed" }, styles: "b { color: red }" });
    const [open, closed] = show([<x-focus />, <x-closed />]).children;
    open.focus();
    equal(
      [open.shadowRoot.activeElement.localName, closed.shadowRoot, getComputedStyle(inner).color],
      ["input", null, "rgb(255, 0, 0)"],
    );
  },

  "a scoped provide reaches an element that is made under it, and outlasts that scope"() {
    const [THEME, made] = [key("theme"), []];
    const early = provide(THEME, "early", () => <x-reads />);
    defineElement("x-reads", () => tryInject(THEME) ?? "none");
    defineElement("x-wraps", () => <x-reads />, { shadow: true });
    const markup = trustedTypes
      .createPolicy("markup", { createHTML: (text) => text })
      .createHTML("<x-reads></x-reads>");
    scope(() =>
      provide(THEME, "dark", () =>
        made.push(<x-reads />, <x-wraps />, document.createElement("x-reads"), <p innerHTML={markup} />),
      ),
    )();
    const view = show([early, made, <x-reads />]);
    equal(
      [...view.children].map((node) => (node.shadowRoot ?? node).textContent),
      ["early", "dark", "dark", "dark", "dark", "none"],
    );
  },

  async "a provide reaches an element in the provider's slot, in whatever order they are defined and parsed"() {
    const [THEME, USER] = [key("theme"), key("user")];
    const policy = trustedTypes.createPolicy("slots", { createHTML: (text) => text });
    let tags = 0;
    for (const shadow of [false, true]) {
      for (const order of ["define, then parse", "parse, then define", "the reader first"]) {
        const [Provider, Reader] = [`x-provider-${++tags}`, `x-reader-${tags}`];
        const provides = ({ theme }, { slot }) => [
          provide(THEME, theme.peek(), () => <p>{slot()}</p>),
          provide(THEME, "aside", () => slot("aside")),
        ];
        const steps = [
          () => defineElement(Provider, provides, { shadow, props: { theme: "" } }),
          () => defineElement(Reader, () => `${inject(THEME)}${tryInject(USER) ?? ""};`),
        ];
        const holder = show(null);
        const reader = `<${Reader}></${Reader}>`;
        const parse = () => {
          holder.innerHTML = policy.createHTML(
            `<${Provider} theme="a"><div>${reader}</div><${Provider} theme="b">${reader}</${Provider}><${Reader} slot="aside"></${Reader}></${Provider}>`,
          );
        };
        if (order === "the reader first") steps.reverse();
        for (const step of order.startsWith("define") ? [...steps, parse] : [parse, ...steps]) step();
        await pause(0);
        equal([shadow, order, holder.textContent], [shadow, order, "a;b;aside;"]);
        holder.firstChild.append(document.createElement(Reader));
        await pause(0);
        equal(holder.textContent.match(/a;/g).length, 2);

        const inner = () => [<Reader />, provide(THEME, "inner", () => <Reader />)];
        const view = show(
          provide(THEME, "outer", () => provide(USER, "!", () => <Provider theme="c">{inner()}</Provider>)),
        );
        equal(view.textContent, "c!;inner!;");
      }
    }
  },

  "what is provided reaches through a slot that is handed on, and follows a move to another provider"() {
    const NAME = key("name");
    const giver = ({ name }, { slot }) => provide(NAME, name.peek(), () => slot());
    defineElement("x-giver", giver, { shadow: true, props: { name: "" } });
    defineElement("x-outer", (_, { slot }) => <x-giver name="a">{slot()}</x-giver>, { shadow: true });
    defineElement("x-taker", () => inject(NAME));
    const view = show([
      <x-outer>
        <x-taker />
      </x-outer>,
      <x-giver name="b" />,
    ]);
    const taker = view.querySelector("x-taker");
    equal(taker.textContent, "a");
    view.querySelector("x-giver").append(taker);
    equal(taker.textContent, "b");
  },

  "a move keeps an element that has injected nothing, and the children of one that is set up again"() {
    const [THEME, TABS, runs] = [key("theme"), key("tabs"), []];
    defineElement("x-theme", ({ name }, { slot }) => provide(THEME, name.peek(), () => slot()), {
      props: { name: "" },
    });
    defineElement("x-tabs", (_, { slot }) => runs.push(inject(THEME)) && provide(TABS, "tabs", () => slot()));
    defineElement("x-tab", () => inject(TABS) + inject(THEME));
    defineElement("x-plain", () => void runs.push("plain"));
    const view = show([
      <x-theme name="a">
        <x-tabs>
          <x-tab />
        </x-tabs>
        <x-plain />
      </x-theme>,
      <x-theme name="b" />,
    ]);
    view.lastChild.append(...view.querySelectorAll("x-tabs, x-plain"));
    equal([runs, view.textContent], [["a", "plain", "b"], "tabsb"]);
  },
};
