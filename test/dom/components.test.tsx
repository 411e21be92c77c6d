// What shared components are made with.

import { describe, expect, test } from "bun:test";
import {
  computed,
  createElement,
  effect,
  list,
  memoryHistory,
  mount,
  navigate,
  onMount,
  portal,
  read,
  Signal,
  signal,
  uniqueId,
  when,
} from "signalbox";
import { app } from "../router/support.js";
import { captured, tick } from "../support/helpers.js";

test("read returns the value of a signal, a function or a plain value, and tracks", () => {
  const [error, seen] = [signal(""), []];
  effect(() => void seen.push([error, () => error.get(), "plain", undefined].map(read)));
  error.set("bad");
  expect(seen).toEqual([
    ["", "", "plain", undefined],
    ["bad", "bad", "plain", undefined],
  ]);
});

test("uniqueId never repeats, and can go in a selector", () => {
  const ids = [undefined, undefined, "email", "", "1st", "items.0[a b]", "-2", "é"].map((prefix) => uniqueId(prefix));
  const page = (
    <div>
      {ids.map((id) => (
        <i id={id} />
      ))}
    </div>
  );
  expect(ids.map((id) => page.querySelector(`#${id}`))).toEqual([...page.children]);
  expect([new Set(ids).size, ids.filter((id) => !/^[a-z_][\w-]*$/i.test(id))]).toEqual([8, []]);
  expect(() => uniqueId(5)).toThrow("uniqueId(): got 5; expected a prefix");
});

test("a computed with set is a writable signal, whose setter is one untracked update", () => {
  const [first, last, seen] = [signal("Ada"), signal("Lovelace"), []];
  const name = computed(() => ({ first: first.get(), last: last.get() }), {
    set: (next) => [first.set(next.first), last.set(next.last), last.get()],
  });
  effect(() => void seen.push(Object.values(name.get()).join(" ")));
  effect(() => name.set({ first: "Grace", last: "Hopper" }));
  name.patch({ last: "Murray" });
  name.mutate((draft) => (draft.first = "G"));
  expect([seen, name instanceof Signal]).toEqual([["Ada Lovelace", "Grace Hopper", "Grace Murray", "G Murray"], true]);
  expect(() => computed(() => 1, { set: 5 })).toThrow("computed(): got 5; expected a function");
});

describe("a portal whose target the same render makes", () => {
  const Tools = ({ log }) =>
    portal(() => <b ref={(node) => log && onMount(() => log.push(node.parentNode.id))}>tools</b>, "#bar");

  test("in a layout, opened directly or made again", async () => {
    const log = [];
    const layout = (name) => ({
      view: (_params, _params$, { outlet }) => [outlet, <nav id="bar">{name}:</nav>],
      children: { "/": () => <Tools log={log} /> },
    });
    using page = app({ "/a": layout("a"), "/b": layout("b"), "/c": () => "c" }, { history: memoryHistory("/a") });
    expect(page.shows()).toBe("a:tools");
    await navigate("/b");
    expect([page.shows(), log]).toEqual(["b:tools", ["bar", "bar"]]);
    await navigate("/c");
    expect(page.shows()).toBe("c");
  });

  test("in a second mount, a branch, or nodes placed by hand", async () => {
    const target = document.body.appendChild(<div />);
    const Page = ({ name }) => [<p id="bar">{name}:</p>, <Tools />];
    const [flip, seen] = [signal(true), []];
    for (const step of [
      () => mount(target, () => <Page name="one" />),
      () =>
        mount(target, () =>
          when(
            flip,
            () => <Page name="two" />,
            () => <Page name="three" />,
          ),
        ),
      () => flip.set(false),
      () => mount(target, () => null) && target.append(<Page name="four" />),
    ]) {
      step();
      await tick();
      seen.push(target.textContent);
    }
    target.remove();
    expect(seen).toEqual(["one:tools", "two:tools", "three:tools", "four:tools"]);
  });

  test("is still an error if nothing makes it", () => {
    const message = 'portal(): got "#bar"; expected an element';
    expect(() => mount(<div />, () => <Tools />)).toThrow(message);
    expect(() => portal(() => "a", "#bar")).toThrow(message);
  });
});

describe("development warns", () => {
  const warningsOf = (run) => {
    using warned = captured("warn");
    run();
    return warned.lines;
  };
  const Row = () => <li />;

  test.each([
    ["a function", (all) => () => all.get().map((id) => <li key={id} />)],
    ["a computed", (all) => all.map((ids) => ids.map((id) => <Row key={id} />))],
    ["the classic runtime", (all) => () => all.get().map((id) => createElement("li", { key: id }))],
  ])("of a key in %s that runs again, and names list", (_, make) => {
    const all = signal([1]);
    expect(warningsOf(() => mount(<ul />, () => make(all)))).toEqual([]);
    expect(warningsOf(() => all.set([1, 2]))).toEqual([expect.stringMatching(/key does nothing.* list\(/)]);
  });

  test("but not of one in a list or a branch", () => {
    const all = signal([]);
    mount(<ul />, () => [
      list(all, (id) => <li key={id} />),
      when(
        () => all.get().length,
        () => <Row key="a" />,
      ),
    ]);
    expect(warningsOf(() => all.set([1, 2]))).toEqual([]);
  });

  test("of a signal that is spread as props", () => {
    const props = signal({ id: "a" });
    const lines = warningsOf(() => [<Row {...props} />, <p {...props.map(Object)} />, <p {...props.peek()} />]);
    expect(lines).toEqual([0, 1].map(() => expect.stringContaining("a signal was spread as props")));
  });

  test("of objects as the values of bound choices", () => {
    const lines = warningsOf(() => [
      <select bind:value={signal()}>
        <option value={{ id: 1 }} />
      </select>,
      <input type="checkbox" value={{ id: 1 }} bind:group={signal([])} />,
      <input type="radio" value={new Date()} bind:group={signal()} />,
    ]);
    expect(lines).toEqual(
      ["option", "input"].map((tag) => expect.stringContaining(`<${tag}> has an object as its value`)),
    );
  });
});

test("a portal's target may be in a portal that comes after it", () => {
  const view = document.body.appendChild(<div />);
  const end = mount(view, () => [
    portal(() => <b />, "#bar"),
    portal(() => <p id="bar" />, "#slot"),
    <div id="slot" />,
  ]);
  expect(view.innerHTML).toBe('<div id="slot"><p id="bar"><b></b></p></div>');
  end();
  view.remove();
});
