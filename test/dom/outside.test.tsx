import { expect, test } from "bun:test";
import aria from "aria-query";
import { createElement, effect, inject, key, list, mount, onCleanup, portal, provide, signal, when } from "signalbox";
import { holds, survivors } from "../support/helpers.js";
import { root, run } from "../support/project.js";
import { matchesFreshRender, translate } from "./outside.js";

test("after any outside changes, an update leaves the page as a fresh render would", () => {
  holds(
    matchesFreshRender((actual, expected) => expect(actual).toEqual(expected)),
    1000,
  );
});

test("a translated neighbour stays translated, and the stale translation goes", () => {
  const count = signal(1);
  const view = <p>Total: {count}</p>;
  translate(view);
  count.set(2);
  expect(view.innerHTML).toBe("<font>Total: </font>2");
});

test("what other code adds beside an only child stays, whatever that child becomes", () => {
  const child = signal("");
  const view = <p ref={(node) => node.append(<canvas />)}>{child}</p>;
  const seen = ["a", "b", <i />, "", "c"].map(
    (next) => child.set(next) ?? view.innerHTML.replace("<canvas></canvas>", "|"),
  );
  expect(seen).toEqual(["a|", "b|", "<i></i>|", "|", "c|"]);
});

test("what other code adds beside an only child stays when that child's text has been translated or highlighted", () => {
  const count = signal(1);
  const view = <p ref={(node) => node.append(<button>x</button>)}>{count}</p>;
  view.firstChild.replaceWith(createElement("font", null, "un"));
  count.set(2);
  expect(view.innerHTML).toBe("2<button>x</button>");
});

test("a widget's wrapper goes with its row, and what it puts beside the rows stays", () => {
  const ids = signal([1, 2]);
  const view = (
    <div>
      {list(ids, String, (id$) => (
        <i>{id$}</i>
      ))}
    </div>
  );
  const [first, second] = view.children;
  const wrapper = <b />;
  first.replaceWith(wrapper);
  wrapper.append(first);
  second.after(<hr />);
  const seen = [[0, 1, 2], [2, 1], [2]].map((next) => ids.set(next) ?? view.innerHTML.replace(/<\/?i>/g, ""));
  expect(seen.map((markup) => markup.replace("<hr>", ""))).toEqual(["0<b>1</b>2", "2<b>1</b>", "2"]);
  expect(seen.every((markup) => markup.includes("<hr>"))).toBe(true);
});

test("it runs on jsdom too", () => {
  const script = `
    const { window } = new (require("jsdom").JSDOM)("<body>");
    Object.assign(globalThis, { document: window.document, Document: window.Document });
    const { signal, tags, when } = await import("signalbox");
    const count = signal(0);
    const view = tags.p("Total: ", count, when(count, () => "!"));
    view.normalize();
    count.set(2);
    console.log(view.innerHTML);`;
  expect(run(root, "bun", "-e", script)).toBe("Total: 2!\n");
});

test("a node that JSX has placed elsewhere is not taken from there", () => {
  const [wide, node] = [signal(false), <i />];
  const shared = <>a{node}</>;
  const view = (
    <p>
      {() => wide.get() && shared}|{() => (wide.get() ? <b /> : shared)}
    </p>
  );
  const alone = <u />;
  const other = <p>{() => (wide.get() ? <b>{alone}</b> : alone)}</p>;
  const seen = [true, false].map((value) => wide.set(value) ?? view.innerHTML + other.innerHTML);
  expect(seen).toEqual(["a<i></i>|<b></b><b><u></u></b>", "|a<i></i><u></u>"]);
});

test("a node that was carried off goes when the branch around its place ends", () => {
  const [open, elsewhere] = [signal(true), <div />];
  const view = (
    <p>
      {when(open, () => (
        <b>{() => open.get() && <i />}</b>
      ))}
    </p>
  );
  elsewhere.append(view.querySelector("i"));
  open.set(false);
  expect(elsewhere.innerHTML).toBe("");
});

test("a mount's target that other code has emptied stays empty", () => {
  const [target, open] = [<div />, signal(false)];
  mount(target, () => when(open, () => "back"));
  target.textContent = "";
  open.set(true);
  expect(target.innerHTML).toBe("");
});

test("a second mount that throws leaves the first one's nodes, no longer live", () => {
  const [target, count] = [<div />, signal(1)];
  let ended = 0;
  mount(target, () => [onCleanup(() => ended++), <b>{count}</b>, when(count, () => ["n=", count])]);
  expect(() => mount(target, () => JSON.parse("{"))).toThrow(SyntaxError);
  count.set(2);
  expect([target.innerHTML, ended]).toEqual(["<b>1</b>n=1", 1]);
  mount(target, () => "third");
  expect(target.innerHTML).toBe("third");
});

test("a second mount ends the first before it renders", () => {
  const target = <div />;
  let heard = 0;
  const hear = () => heard++;
  function Page({ title }) {
    const before = document.title;
    document.title = title;
    addEventListener("ping", hear);
    onCleanup(() => {
      document.title = before;
      removeEventListener("ping", hear);
    });
    return portal(() => <i id="toast">{title}</i>);
  }
  document.title = "none";
  mount(target, () => <Page title="one" />);
  const end = mount(target, () => <Page title="two" />);
  dispatchEvent(new Event("ping"));
  expect([document.title, heard, document.querySelector("#toast").textContent]).toEqual(["two", 1, "two"]);
  end();
  expect([document.title, document.querySelector("#toast")]).toEqual(["none", null]);
});

test("a mount does not keep the nodes that it replaced", async () => {
  const targets = Array.from({ length: 50 }, () => <div />);
  const references = targets.map((target) => {
    mount(target, () => <p>{signal("old")}</p>);
    const reference = new WeakRef(target.firstChild);
    mount(target, () => <p>{signal("new")}</p>);
    return reference;
  });
  expect(await survivors(references)).toBeLessThan(10);
  expect(targets[0].textContent).toBe("new");
});

test("class keeps the names of other code, and joins className", () => {
  const names = signal("a b");
  const view = <p className="fixed" class={names} />;
  view.classList.add("theirs");
  const seen = ["b c", "", "a"].map((next) => names.set(next) ?? view.className.split(" ").sort().join(" "));
  expect(seen).toEqual(["b c fixed theirs", "fixed theirs", "a fixed theirs"]);
});

test.each([
  ["a function", (handler) => handler],
  ["an object", (handleEvent) => ({ handleEvent })],
])("a handler that is %s is neither tracked nor owned by the effect that sets it off", (_, wrap) => {
  const [count, again, NAME] = [signal(0), signal(0), key("name")];
  let ended = 0;
  provide(NAME, "app");
  const handler = () => {
    count.set(count.get() + 1);
    effect(() => () => ended++);
    expect(inject(NAME)).toBe("app");
  };
  const button = <button onclick={wrap(handler)} />;
  provide(NAME, "effect", () => effect(() => [again.get(), button.click()]));
  again.set(1);
  expect([count.get(), ended]).toEqual([2, 0]);
});

test("a handler's this is its element", () => {
  let self;
  const button = (
    <button
      onclick={function () {
        self = this;
      }}
    />
  );
  button.click();
  expect(self).toBe(button);
});

test("every ARIA state spells both booleans", () => {
  const names = aria.aria.keys().filter((name) => /boolean|tristate|token$/.test(aria.aria.get(name).type));
  expect(names.length).toBeGreaterThan(15);
  for (const value of [true, false]) {
    expect(names.map((name) => createElement("p", { [name]: value }).getAttribute(name))).toEqual(
      names.map(() => `${value}`),
    );
  }
});
