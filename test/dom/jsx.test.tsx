import { describe, expect, test } from "bun:test";
import {
  batch,
  boundary,
  computed,
  createElement,
  effect,
  Fragment,
  list,
  mount,
  onCleanup,
  onMount,
  portal,
  signal,
  text,
  when,
} from "signalbox";
import { jsxDEV } from "signalbox/jsx-dev-runtime";
import { jsx, jsxs } from "signalbox/jsx-runtime";
import { captured, tick } from "../support/helpers.js";

const html = (child) => (<div>{child}</div>).innerHTML;
const explode = (message = "boom") => {
  throw new Error(message);
};

describe("runtimes", () => {
  test("automatic, development and classic agree, and none writes a key", () => {
    const props = { id: "a", children: ["x", 1] };
    const nodes = [
      jsx("li", props, "k"),
      jsxs("li", { ...props, key: "k" }),
      jsxDEV("li", props, "k", true, { fileName: "a.tsx" }, undefined),
      createElement("li", { id: "a", key: "k" }, createElement(Fragment, null, "x", 1)),
      <li {...props} key="k" />,
    ];
    expect(nodes.map(html)).toEqual(nodes.map(() => '<li id="a">x1</li>'));
  });

  test("a component runs once, untracked, gets its props as they are, and always returns a node", () => {
    using _ = captured("warn");
    const value = signal(1);
    const given = [];
    const Show = (props) => given.push(props.value) && props.value.get();
    const view = <p>{() => <Show value={value} />}</p>;
    value.set(2);
    expect([view.textContent, given]).toEqual(["1", [value]]);
    const Echo = ({ children }) => children;
    for (const child of [null, "a", [1, 2], () => "b"]) expect(<Echo>{child}</Echo>).toBeInstanceOf(Node);
  });

  test("mistakes name themselves", () => {
    const Profile = async () => "late";
    const Missing = undefined;
    expect(() => <Profile />).toThrow("jsx(): <Profile> is async; load its data with resource()");
    expect(() => <Missing />).toThrow("jsx(): got undefined; expected a tag name or a component; check its import");
    expect(() => <p>{{ a: 1 }}</p>).toThrow("jsx(): got Object; expected text, a node");
    expect(() => <p>{() => Promise.resolve()}</p>).toThrow("jsx(): got Promise; expected text, a node");
    expect(() => mount("#nowhere", () => "a")).toThrow('mount(): got "#nowhere"; expected an element');
    expect(() => mount(null, () => "a")).toThrow("mount(): got null");
    expect(() => <input bind:value={computed(() => "a")} />).toThrow("expected a writable signal for bind:value");
    expect(() => <input bind:text={signal("")} />).toThrow(
      'got "bind:text"; expected bind:value, bind:checked or bind:group',
    );
    expect(() => when(true, <p />)).toThrow("when(): got HTMLParagraphElement; expected a function");
  });
});

describe("children", () => {
  test("nothing, text and nested arrays", () => {
    expect(html([null, undefined, true, false, 0, 1n, ["<b>", [<i />]]])).toBe("01&lt;b&gt;<i></i>");
  });

  test("live text is one node that changes in place", () => {
    const value = signal("a");
    const view = <p>{value}</p>;
    const node = view.firstChild;
    value.set(0);
    expect([view.childNodes.length, view.firstChild === node, view.textContent]).toEqual([1, true, "0"]);
  });

  test("a live child keeps its place through every kind of value", () => {
    const value = signal("text");
    const view = (
      <p>
        ({text(() => value.get())})[{value.map((current) => typeof current)}]
      </p>
    );
    const inner = signal("in");
    const steps = [
      [<b>1</b>, "1"],
      [null, ""],
      [<b>2</b>, "2"],
      ["3", "3"],
      [[4, <i>5</i>], "45"],
      [() => inner, "in"],
      [false, ""],
    ];
    for (const [next, expected] of steps) {
      value.set(next);
      expect(view.textContent).toBe(`(${expected})[${typeof next}]`);
    }
  });

  test("a live child owns what it makes", () => {
    const value = signal(0);
    const ended = [];
    const Item = ({ id }) => onCleanup(() => ended.push(id)) ?? id;
    const view = <p>{() => <Item id={value.get()} />}</p>;
    value.set(1);
    expect([view.textContent, ended]).toEqual(["1", [0]]);
  });

  test("a fragment that was hidden comes back whole, with what changed meanwhile", () => {
    const [open, items] = [signal(true), signal(["a"])];
    const content = <>({list(items, (item) => item)})</>;
    const view = <p>{when(open, () => content)}</p>;
    open.set(false);
    items.set(["a", "b"]);
    expect(view.textContent).toBe("");
    open.set(true);
    items.update((all) => [...all, "c"]);
    expect(view.textContent).toBe("(abc)");
  });

  test("the children of a template go in its content", () => {
    expect(
      (
        <template>
          <p />
        </template>
      ).content.childNodes.length,
    ).toBe(1);
  });
});

describe("props", () => {
  test("class takes strings, arrays and objects with live parts", () => {
    const on = signal(false);
    const view = <p className={["a", false, ["b"], { c: on, d: () => !on.get() }]} />;
    expect(view.className).toBe("a b d");
    on.set(true);
    expect(view.className).toBe("a b c");
    expect(html(<p class={null} />)).toBe("<p></p>");
  });

  test("elements with one class share nothing, keep the order of their attributes, and may have any number of classes", () => {
    const first = <p class="same" id="a" />;
    first.classList.add("theirs");
    expect(html([<p class="same" />, <p id="b" class="same" />])).toBe(
      '<p class="same"></p><p id="b" class="same"></p>',
    );
    const names = Array.from({ length: 600 }, (_, index) => `c${index % 300}`);
    const nodes = names.map((name) => <p class={name} />);
    expect([nodes.map(({ className }) => className), new Set(nodes).size]).toEqual([names, 600]);
  });

  test("attributes follow their values", () => {
    const value = signal("a");
    const view = <p title={value} />;
    const texts = ["", 0, true, false, "b", null, undefined].map(
      (next) => value.set(next) ?? view.getAttribute("title"),
    );
    expect(texts).toEqual(["", "0", "", null, "b", null, null]);
  });

  test("false is text where false is a value", () => {
    expect(
      html(
        <p
          draggable={false}
          aria-expanded={false}
          spellcheck={false}
          contentEditable={false}
          aria-busy
          data-on
          hidden={false}
        />,
      ),
    ).toBe(
      '<p draggable="false" aria-expanded="false" spellcheck="false" contenteditable="false" aria-busy="true" data-on="true"></p>',
    );
  });

  test("prop: and attr: force the choice, and custom elements get objects as properties", () => {
    const rows = signal([1]);
    const view = (
      <x-any rows={rows} label="a" prop:size={3} prop:none={null} attr:value="v" prop:format={() => String} />
    );
    expect([view.rows, view.size, view.none, view.format]).toEqual([[1], 3, null, String]);
    expect(view.getAttributeNames()).toEqual(["label", "value"]);
    rows.set(null);
    expect(view.rows).toBeNull();
  });

  test("what a property's setter reads is not tracked", () => {
    const writes = signal(0);
    customElements.define(
      "x-counting",
      class extends HTMLElement {
        set size(_) {
          writes.set(writes.get() + 1);
        }
      },
    );
    expect([(<x-counting prop:size={() => []} />).localName, writes.get()]).toEqual(["x-counting", 1]);
  });

  test("events take either case, exact names and listener objects", () => {
    const heard = [];
    const hear = (event) => heard.push(event.type);
    const view = (
      <p
        onclick={hear}
        onKeyDown={hear}
        on:myEvent={hear}
        oninput={{ handleEvent: hear, once: true }}
        onblur={undefined}
      />
    );
    for (const type of ["click", "keydown", "myEvent", "myevent", "input", "input"])
      view.dispatchEvent(new Event(type));
    expect(heard).toEqual(["click", "keydown", "myEvent", "input"]);
  });

  test("ref runs once, on the finished element", () => {
    const seen = [];
    const view = (
      <p ref={(element) => seen.push(element.outerHTML)} id="a">
        b
      </p>
    );
    expect([...seen, view.id]).toEqual(['<p id="a">b</p>', "a"]);
  });

  test("bind works without a browser too", () => {
    const [name, agreed, pick] = [signal("a"), signal(false), signal("y")];
    const form = (
      <form>
        <input bind:value={name} />
        <input type="checkbox" bind:checked={agreed} />
        <select bind:value={pick}>
          <option value="x" />
          <option value="y" />
        </select>
      </form>
    );
    const [input, box, select] = form.children;
    expect([input.value, select.value]).toEqual(["a", "y"]);
    input.value = "b";
    box.checked = true;
    select.value = "x";
    for (const control of form.children) control.dispatchEvent(new Event("change"));
    expect([name.get(), agreed.get(), pick.get()]).toEqual(["b", true, "x"]);
  });
});

describe("mount", () => {
  test("replaces the contents, and ends an earlier mount", () => {
    const target = <div>old</div>;
    const ended = [];
    const first = mount(target, () => onCleanup(() => ended.push(1)) ?? "one");
    const second = mount(target, <b>two</b>);
    first();
    expect([target.innerHTML, ended]).toEqual(["<b>two</b>", [1]]);
    second();
    expect(target.childNodes.length).toBe(0);
  });

  test("removes all of a live range that has grown", () => {
    const target = <div />;
    const items = signal([1]);
    const end = mount(target, () => list(items, (item) => <p>{item}</p>));
    items.set([1, 2, 3]);
    end();
    expect(target.childNodes.length).toBe(0);
  });

  test("keeps what its render puts there by portal", () => {
    const target = <div>old</div>;
    mount(target, () => (
      <main>
        {portal(
          () => (
            <dialog />
          ),
          target,
        )}
      </main>
    ));
    expect(target.innerHTML).toBe("<main></main><dialog></dialog>");
  });

  test("keeps the contents if render throws", () => {
    const target = <div>old</div>;
    expect(() => mount(target, explode)).toThrow("boom");
    expect(target.textContent).toBe("old");
  });
});

describe("when", () => {
  test("swaps only when truthiness flips, and no binding sees null", () => {
    const user = signal({ name: "Ada" });
    let builds = 0;
    let atCleanup;
    const truthy = (user$) => {
      builds++;
      onCleanup(() => (atCleanup = user$.get().name));
      return [() => user$.get().name, () => user.get().name];
    };
    const view = <p>{when(user, truthy, () => "nobody")}</p>;
    user.set({ name: "Bo" });
    expect([view.textContent, builds]).toEqual(["BoBo", 1]);
    user.set(null);
    expect([view.textContent, atCleanup]).toEqual(["nobody", "Bo"]);
  });

  test("nests with no wrapper", () => {
    const [a, b] = [signal(true), signal(false)];
    const view = (
      <p>
        {when(a, () =>
          when(
            () => b.get(),
            () => <i />,
          ),
        )}
        !
      </p>
    );
    b.set(true);
    expect(view.innerHTML).toBe("<i></i>!");
    a.set(false);
    expect(view.innerHTML).toBe("!");
  });
});

describe("boundary", () => {
  test("catches a throw in render, ends what was made, and retries", () => {
    let broken = true;
    let retry;
    let ended = 0;
    const render = () => onCleanup(() => ended++) ?? (broken ? explode() : "fine");
    const view = <p>{boundary(render, (error, again) => (retry = again) && error.message)}</p>;
    expect([view.textContent, ended]).toEqual(["boom", 1]);
    broken = false;
    retry();
    expect(view.textContent).toBe("fine");
  });

  test.each([
    ["a binding", (bad) => <b>{() => bad.get() && explode()}</b>],
    ["an effect", (bad) => void effect(() => bad.get() && explode())],
    ["a clean-up", (bad) => void effect(() => (bad.get() ? undefined : () => explode()))],
    ["a later branch", (bad) => when(bad, () => explode())],
    [
      "a later row",
      (bad) =>
        list(
          () => (bad.get() ? [1] : []),
          () => explode(),
        ),
    ],
    ["a portal", (bad) => portal(() => when(bad, () => explode()), <div />)],
    ["onMount", (bad) => when(bad, () => onMount(() => explode()))],
  ])("catches a later throw in %s", (_, render) => {
    const bad = signal(false);
    const view = (
      <p>
        {boundary(
          () => render(bad),
          (error) => error.message,
        )}
      </p>
    );
    bad.set(true);
    expect(view.textContent).toBe("boom");
  });

  test("a fallback that throws goes to the next boundary, and a second error is reported", () => {
    using errors = captured("error");
    const inner = () =>
      boundary(
        () => explode("a"),
        () => explode("b"),
      );
    expect(html(boundary(inner, (error) => error.message))).toBe("b");
    expect(
      html(
        boundary(
          () => [() => explode("c"), () => explode("d")],
          (error) => error.message,
        ),
      ),
    ).toBe("c");
    expect(errors.lines).toEqual(["Error: d"]);
  });
});

test("portal shows elsewhere and ends with its owner", () => {
  const open = signal(true);
  const target = <div>kept</div>;
  const view = <p>{when(open, () => portal(() => <b />, target))}</p>;
  expect([view.innerHTML, target.innerHTML]).toEqual(["", "kept<b></b>"]);
  open.set(false);
  expect(target.innerHTML).toBe("kept");
});

test("onMount runs once the nodes are in place, unless they ended first", async () => {
  const log = [];
  const Probe = ({ name }) => {
    const node = <p />;
    onMount(() => log.push(`${name} ${node.isConnected}`) && (() => log.push(`${name} ended`)));
    return node;
  };
  const target = document.body.appendChild(<div />);
  const open = signal(false);
  const end = mount(target, () => [<Probe name="root" />, when(open, () => <Probe name="branch" />)]);
  open.set(true);
  end();
  batch(() => mount(target, () => <Probe name="never" />)());
  target.append(
    <div>
      {when(true, () => (
        <Probe name="by hand" />
      ))}
    </div>,
  );
  await tick();
  expect(log).toEqual(["root true", "branch true", "branch ended", "root ended", "by hand true"]);
  target.remove();
});
