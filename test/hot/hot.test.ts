// Hot reload, proved by editing files under a real development server and browser.

import { describe, expect, test } from "bun:test";
import { cpSync, symlinkSync } from "node:fs";
import { SourceMap } from "node:module";
import { until } from "../support/helpers.js";
import { launch, root } from "../support/project.js";
import { inBrowser } from "../support/slow.js";
import { openApp, project } from "./app.js";

/** An entry file that mounts `body`, with the exports of part.tsx as `part`. */
const entry = (body, top = "") =>
  `import * as part from "./part.js"; ${top}; mount("#app", () => (count("app"), ${body}));`;

inBrowser("Chromium", (session) => {
  const open = (files, options) => openApp(session.browser, project(files), options);
  const expectCalm = (app) => expect([app.loads, app.problems], app.notes.join("\n")).toEqual([1, []]);

  describe("components", () => {
    test("only the edited one is made again: route, data, sibling state, focus and scroll stay", async () => {
      await using app = await open(
        {
          "app.tsx": `import { Title } from "./title.js"; import { Form } from "./form.js"; import { Away } from "./away.js";
            routes("#app", { "/away": () => <Away />, "/u/:id": {
              load: async () => (count("load"), "data"),
              view: (_, __, { data }) => <main><Title data={data} /><Form /></main> } });`,
          "title.tsx": "export function Title({ data }) { return <h1>one {data}</h1>; }",
          "away.tsx": "export const Away = () => <p>away</p>;",
          "form.tsx": `export const Form = () => (count("form"), <div style="height: 3000px; padding-top: 500px"><input /></div>);`,
        },
        { hash: "#/u/7" },
      );
      await app.page.fill("input", "draft");
      await app.page.evaluate("scrollTo(0, 400)");
      await app.edit("away.tsx", "away<", "far away<");
      await app.edit("title.tsx", "one", "two");
      await app.shows("two data");
      await app.edit("title.tsx", "two", "three");
      await app.shows("three data");
      expect(await app.page.evaluate("[location.hash, document.activeElement.value, scrollY, counts]")).toEqual([
        "#/u/7",
        "draft",
        400,
        { load: 1, form: 1 },
      ]);
      await app.page.evaluate('location.hash = "#/away"');
      await app.shows("far away");
      expectCalm(app);
    });

    test("of every form, and whatever they return", async () => {
      await using app = await open({
        "app.tsx": entry(
          `<p><part.Arrow /><part.Declared /><part.default /><part.Alias /><part.Many /><part.Text /><part.Live /><part.Nothing />
            {part.Arrow()}{when(() => true, part.Declared)}<barrel.Renamed /><barrel.Text /></p>`,
          'import * as barrel from "./barrel.js"',
        ),
        "barrel.ts": 'export { Arrow as Renamed } from "./part.js"; export * from "./part.js";',
        "part.tsx": `const Inner = () => <i>1</i>;
          export const Arrow = () => <b>a1</b>;
          export function Declared() { return <>d<Inner /></>; }
          export default () => <b>e1</b>;
          export { Declared as Alias };
          export const Many = () => [<b>m</b>, "1"];
          export const Text = () => "t1";
          export const Live = () => () => "l1";
          export const Nothing = () => 1 > 3 / 2 && "now";`,
      });
      await app.shows("a1d1e1d1m1t1l1a1d1a1t1");
      await app.edit("part.tsx", "1", "2");
      await app.shows("a2d2e2d2m2t2l2nowa2d2a2t2");
      expect(await app.counts()).toEqual({ app: 1 });
      expectCalm(app);
    });

    test("behave as in production: the same nodes, name, tracking and line numbers", async () => {
      await using app = await open({
        "app.tsx": entry(
          "<p>{element}{() => part.Twice(n)}</p>",
          `const n = (window.n = signal(1)); const element = (window.element = <part.Field />); window.part = part`,
        ),
        "part.tsx": `export const Field = () => <input />;
          export const Twice = (n) => n.get() * 2;
          export function Point(x) { this.x = x; }
          export function Check() {
            throw new Error("line five");
          }`,
      });
      await app.page.evaluate("n.set(4)");
      await app.shows("8");
      expect(
        await app.page.evaluate(`[element instanceof HTMLInputElement, element.parentNode.firstChild === element,
          part.Field.name, part.Twice.length, new part.Point(3).x, new part.Point() instanceof part.Point]`),
      ).toEqual([true, true, "Field", 1, 3, true]);
      const stack = await app.page.evaluate("try { part.Check() } catch (error) { error.stack }");
      const [, url, line, column] = /(http:.*):(\d+):(\d+)/.exec(stack);
      const map = new SourceMap(await (await fetch(`${url.replace(/index-(?=\w+\.js)/, "")}.map`)).json());
      expect(map.findEntry(line - 1, column - 1)).toMatchObject({
        originalSource: expect.stringContaining("part.tsx"),
        originalLine: 4,
      });
    });

    test("that are a row, a branch or a whole mount can still be moved and removed, whatever their new shape", async () => {
      await using app = await open({
        "app.tsx": `import { Outer } from "./outer.js"; import { Row } from "./row.js";
          const items = (window.items = signal([1, 2, 3]));
          const open = (window.shown = signal(true));
          const side = document.body.appendChild(document.createElement("aside"));
          window.unmount = mount(side, () => <Outer item="m" />);
          mount("#app", () => [
            <ul>{list(items, (item) => item, (item) => <Outer item={item} />)}</ul>,
            list(items, (item) => item, (item) => <><Row item="f" />{item}</>),
            when(open, () => <Row item="w" />),
          ]);`,
        "outer.tsx": 'import { Row } from "./row.js"; export const Outer = (props) => <Row {...props} />;',
        "row.tsx": "export const Row = ({ item }) => <li>a{item}</li>;",
      });
      const set = (items) => app.page.evaluate(`items.set([${items}])`);
      await app.edit("row.tsx", "<li>a{item}</li>", "<p>b{item}</p>");
      await app.shows("b1b2b3bf1bf2bf3bw");
      expect(await app.page.innerHTML("aside")).toBe("<p>bm</p>");
      await set([3, 1, 2]);
      await app.shows("b3b1b2bf3bf1bf2bw");
      await app.edit("row.tsx", "<p>b{item}</p>", "<><i>c</i>{item}</>");
      await app.shows("c3c1c2cf3cf1cf2cw");
      await set([2, 4, 3]);
      await app.edit("outer.tsx", "<Row {...props} />", "[<Row {...props} />, '!']");
      await app.shows("c2!c4!c3!cf2cf4cf3cw");
      await app.edit("row.tsx", "<><i>c</i>{item}</>", "<li>d{item}</li>");
      await app.shows("d2!d4!d3!df2df4df3dw");
      await set([3, 2]);
      await app.page.evaluate("shown.set(false); unmount()");
      await app.shows("d3!d2!df3df2");
      expect(await app.page.innerHTML("aside")).toBe("");
      expectCalm(app);
    });

    test("keep the children they were given, edited or not, with their focus and scroll", async () => {
      await using app = await open({
        "app.tsx": entry(
          `<part.Card><Leaf /><><Leaf />{n}</><input /><div id="pane" style="height: 9px; overflow: auto"><p style="height: 99px" /></div></part.Card>`,
          'import { Leaf } from "./leaf.js"; const n = (window.n = signal(1)); window.shown = signal(true)',
        ),
        "part.tsx": "export const Card = ({ children }) => <div>a{when(shown, () => children)}</div>;",
        "leaf.tsx": "export const Leaf = () => <b>x</b>;",
      });
      await app.page.fill("input", "draft");
      await app.page.evaluate(`pane.scrollTop = 20; document.activeElement.setSelectionRange(1, 3);
        document.activeElement.onblur = document.activeElement.onchange = () => count("blur")`);
      await app.edit("leaf.tsx", ">x<", ">y<");
      await app.shows("ayy1");
      await app.edit("part.tsx", ">a{", ">b{");
      await app.shows("byy1");
      expect(
        await app.page.evaluate(
          "[document.activeElement.value, document.activeElement.selectionEnd, pane.scrollTop, counts]",
        ),
      ).toEqual(["draft", 3, 20, { app: 1 }]);
      await app.page.evaluate("shown.set(false)");
      await app.edit("leaf.tsx", ">y<", ">z<");
      await app.page.evaluate("n.set(2); shown.set(true)");
      await app.shows("bzz2");
      expectCalm(app);
    });

    test("that return their child can start to wrap it, and stop again", async () => {
      await using app = await open({
        "app.tsx": entry("<part.Gate><b>child</b></part.Gate>"),
        "part.tsx": "export const Gate = ({ children }) => children;",
      });
      for (const [from, to, text] of [
        ["=> children", "=> <p>in {children}</p>", "in child"],
        ["<p>in {children}</p>", "<p>none</p>", "none"],
        ["<p>none</p>", "children", "child"],
      ]) {
        await app.edit("part.tsx", from, to);
        await app.shows(text);
      }
      expectCalm(app);
    });

    test("that return another's element follow edits to either", async () => {
      await using app = await open({
        "app.tsx": entry(
          "<p>{when(shown, () => gate)}</p>",
          'import { Leaf } from "./leaf.js"; window.shown = signal(true); const gate = <part.Gate><Leaf /></part.Gate>',
        ),
        "part.tsx": "export const Gate = ({ children }) => children;",
        "leaf.tsx": "export const Leaf = () => <b>1</b>;",
      });
      for (const [file, from, to, text] of [
        ["leaf.tsx", ">1<", ">2<", "2"],
        ["part.tsx", "=> children", "=> <i>in {children}</i>", "in 2"],
        ["leaf.tsx", ">2<", ">3<", "in 3"],
        ["part.tsx", "<i>in ", "<i>within ", "within 3"],
      ]) {
        await app.edit(file, from, to);
        await app.shows(text);
      }
      await app.page.evaluate("shown.set(false)");
      await app.shows("");
      expectCalm(app);
    });

    test("that plain DOM calls place, move and remove are still the ones on the page", async () => {
      await using app = await open({
        "app.tsx":
          'import { Toast } from "./part.js"; window.toast = <Toast />; window.spare = <Toast />; app.append(toast, "!");',
        "part.tsx": "export const Toast = () => <b>one</b>;",
      });
      await app.edit("part.tsx", "one", "two");
      await app.shows("two!");
      await app.page.evaluate("app.append(toast, spare)");
      await app.shows("!twotwo");
      await app.page.evaluate("toast.remove()");
      await app.shows("!two");
      expectCalm(app);
    });

    test("that are called inside a live child follow what their new version reads", async () => {
      await using app = await open({
        "app.tsx": entry("<p>{() => part.Label()}</p>", "window.n = signal(1)"),
        "part.tsx": "export const Label = () => <b>{0}</b>;",
      });
      await app.edit("part.tsx", "{0}", "{n.get()}");
      await app.shows("1");
      await app.page.evaluate("n.set(2)");
      await app.shows("2");
      expectCalm(app);
    });

    test("that return a link stay SVG inside SVG", async () => {
      await using app = await open({
        "app.tsx": entry("<svg><part.Label /></svg>"),
        "part.tsx": 'export const Label = () => <a href="#">one</a>;',
      });
      await app.edit("part.tsx", "one", "two");
      await app.shows("two");
      expect(await app.page.evaluate('document.querySelector("a") instanceof SVGAElement')).toBe(true);
    });

    test("end their effects and portals, keep their context, and get focus and a select's choice back", async () => {
      await using app = await open({
        "app.tsx": entry(
          'provide(KEY, "given", () => <p><part.Form /><select><part.Options /></select></p>)',
          'window.KEY = key("k"); window.n = signal(0)',
        ),
        "part.tsx": `export const Options = () => ["p", "q"].map((value) => <option value={value} />);
          export function Form() {
            effect(() => void (n.get(), count("effect")));
            const input = <input id="name" />;
            onMount(() => count(input.isConnected ? "placed" : "adrift"));
            return <div>one {inject(KEY)}{input}{portal(() => <dialog />)}</div>;
          }`,
      });
      await app.page.selectOption("select", "q");
      await app.page.focus("input");
      await app.edit("part.tsx", "one", "two");
      await app.shows("two given");
      await app.page.evaluate("n.set(1)");
      expect(await app.counts()).toEqual({ app: 1, effect: 3, placed: 2 });
      expect(await app.page.locator("dialog").count()).toBe(1);
      expect([await app.page.evaluate("document.activeElement.id"), await app.page.inputValue("select")]).toEqual([
        "name",
        "q",
      ]);
      expectCalm(app);
    });
  });

  describe("routes", () => {
    const files = {
      "app.tsx": `import { Shell } from "./shell.js";
        routes("#app", { "/a": { view: Shell, children: { "/b": {
          lazy: () => import("./layout.js"), children: { "/c": { lazy: () => import("./page.js") }, "/d": () => "d" } } } } });`,
      "shell.tsx": "export function Shell(_, __, { outlet }) { return <main>shell1 {outlet}</main>; }",
      "layout.tsx": 'export default (_, __, { outlet }) => ["layout1 ", outlet];',
      "page.tsx": `const draft = signal("");
        const fetchIt = async () => (count("load"), "data1");
        export const title = "title1";
        export const filters = { id: /x/ };
        export const guard = () => true;
        export const load = () => fetchIt();
        export default function Page(_, __, { data }) { return <h1>page1 {data}{draft}</h1>; }`,
    };

    test("views and layouts, lazy ones too, are made again with no loader run", async () => {
      await using app = await open(files, { hash: "#/a/b/c" });
      await app.shows("shell1 layout1 page1 data1");
      await app.edit("page.tsx", "page1", "page2");
      await app.shows("shell1 layout1 page2 data1");
      await app.edit("layout.tsx", "layout1", "layout2");
      await app.shows("shell1 layout2 page2 data1");
      await app.edit("shell.tsx", "shell1", "shell2");
      await app.shows("shell2 layout2 page2 data1");
      // A save that changes nothing.
      await app.edit("page.tsx", "page2", "page2");
      await app.edit("page.tsx", "page2", "page3");
      await app.shows("shell2 layout2 page3 data1");
      expect(await app.counts()).toEqual({ load: 1 });
      await app.page.evaluate('location.hash = "#/a/b/d"');
      await app.shows("shell2 layout2 d");
      await app.page.goBack();
      await app.shows("shell2 layout2 page3 data1");
      expectCalm(app);
    });

    test("a lazyView is made again with its data", async () => {
      await using app = await open({
        "app.tsx":
          'routes("#app", { "/": { load: () => (count("load"), "data"), lazyView: () => import("./page.js") } });',
        "page.tsx": "export default (_, __, { data }) => <h1>page1 {data}</h1>;",
      });
      await app.shows("page1 data");
      await app.edit("page.tsx", "page1", "page2");
      await app.shows("page2 data");
      expect(await app.counts()).toEqual({ load: 1 });
      expectCalm(app);
    });

    test("the page at an outlet keeps its state, unless the layout provides for it or drops it", async () => {
      await using app = await open({
        "app.tsx": `import { Shell } from "./shell.js"; window.KEY = key("k"); provide(KEY, "none");
          const page = () => (count("made"), onCleanup(() => count("ended")), <p>{inject(KEY)}<input /></p>);
          routes("#app", { "(all)": { view: Shell, children: { "/": page, "/b": () => "b" } } });`,
        "shell.tsx": `import { Frame } from "./frame.js";
          export const Shell = (_, __, { outlet }) => <Frame>s1 {outlet}</Frame>;`,
        "frame.tsx": "export const Frame = ({ children }) => <main>f1 {children}</main>;",
      });
      await app.page.fill("input", "draft");
      await app.edit("frame.tsx", "f1", "f2");
      await app.shows("f2 s1 none");
      await app.edit("shell.tsx", "s1", "s2");
      await app.shows("f2 s2 none");
      expect(await app.page.evaluate("[document.activeElement.value, counts]")).toEqual(["draft", { made: 1 }]);

      await app.edit("frame.tsx", "{children}", "{/* gone */}");
      await app.shows("f2 ");
      expect(await app.counts()).toEqual({ made: 1, ended: 1 });
      await app.edit("frame.tsx", "{/* gone */}", "{children}");
      await app.shows("f2 s2 none");
      await app.edit("frame.tsx", "{children}", '{provide(KEY, "one", () => <i>{children}</i>)}');
      await app.shows("f2 s2 one");
      await app.edit("frame.tsx", "one", "two");
      await app.shows("f2 s2 two");
      await app.page.evaluate('location.hash = "#/b"');
      await app.shows("f2 s2 b");
      const { made, ended } = await app.counts();
      expect(ended).toBe(made);
      expectCalm(app);
    });

    test("an edit to a route field reloads the page and says why", async () => {
      await using app = await open(files, { hash: "#/a/b/c" });
      await app.shows("shell1 layout1 page1 data1");
      await app.edit("page.tsx", "() => fetchIt()", '() => "data2"');
      await app.shows("shell1 layout1 page1 data2");
      await app.connected();
      await app.edit("page.tsx", "title1", "title2");
      await app.shows("title2", "title");
      expect(app.notes.filter((note) => note.startsWith("signalbox/hot"))).toEqual(
        ["load", "title"].map((name) => `signalbox/hot: reloaded the page, because ${name} of page.tsx has changed`),
      );
    });

    test("an edit to a module that a lazy page's loader imports runs the loader again, with no reload", async () => {
      await using app = await open({
        "app.tsx": 'routes("#app", { "/": { lazy: () => import("./page.js") } });',
        "data.ts": 'export const fetchIt = () => "one";',
        "page.tsx": `import { fetchIt } from "./data.js"; export const load = () => fetchIt();
          export default (_, __, { data }) => <p>{data}</p>;`,
      });
      await app.shows("one");
      await app.edit("data.ts", "one", "two");
      await app.shows("two");
      expectCalm(app);
    });
  });

  describe("modules", () => {
    test("the old run's effects end, with components or without", async () => {
      const watcher = (name) => `effect(() => void (n.get(), count("${name}")));`;
      await using app = await open({
        "app.tsx": entry("<part.View />", 'import "./state.js"'),
        "state.tsx": "export const n = (window.n = signal(0));",
        "plain.tsx": `import { n } from "./state.js"; ${watcher("plain")} export const word = "x";`,
        "part.tsx": `import { n } from "./state.js"; import { word } from "./plain.js"; ${watcher("part")}
          export const View = () => <p>a{word}</p>; // no final newline`,
      });
      await app.edit("part.tsx", ">a{", ">b{");
      await app.shows("bx");
      await app.edit("plain.tsx", '"x"', '"y"');
      await app.shows("by");
      await app.page.evaluate("counts = {}; n.set(1)");
      expect(await app.counts()).toEqual({ part: 1, plain: 1 });
      expectCalm(app);
    });

    test("one that exports a component and mounts it shows once", async () => {
      await using app = await open({
        "app.tsx": `export const Home = () => <h1>one</h1>; routes("#app", { "/": () => <Home /> });
          effect(() => () => count("ended"));`,
      });
      await app.edit("app.tsx", "one", "two");
      await app.shows("two");
      expect(await app.counts()).toEqual({ ended: 1 });
      expectCalm(app);
    });

    test("an edit to a module with other exports goes to its importers, and no further", async () => {
      await using app = await open({
        "app.tsx": entry("<p><part.View /><input /></p>"),
        "part.tsx": `import { Badge, format, n } from "./mixed.js";
          export const View = () => <b onclick={() => n.set(5)}><Badge />{format(3)}{n}</b>;`,
        "mixed.tsx": `export const n = signal(0); export const format = (value) => "$" + value;
          export const Badge = () => <i>v1:{n}</i>;`,
      });
      await app.page.fill("input", "draft");
      await app.edit("mixed.tsx", "v1", "v2");
      await app.shows("v2:0$30");
      await app.edit("mixed.tsx", '"$"', '"£"');
      await app.shows("v2:0£30");
      await app.page.click("b");
      await app.shows("v2:5£35");
      expect([await app.page.inputValue("input"), await app.counts()]).toEqual(["draft", { app: 1 }]);
      expectCalm(app);
    });

    test("a module can gain another export, and lose it again", async () => {
      await using app = await open({
        "app.tsx": entry("<p><part.View /></p>"),
        "part.tsx": 'import { Leaf } from "./leaf.js"; export const View = () => <Leaf />;',
        "leaf.tsx": "export const Leaf = () => <b>1</b>;",
      });
      for (const [from, to, text] of [
        ["1</b>;", "2</b>; export const n = 0;", "2"],
        ["2</b>", "3</b>", "3"],
        ["3</b>; export const n = 0;", "4</b>;", "4"],
        ["4</b>", "5</b>", "5"],
      ]) {
        await app.edit("leaf.tsx", from, to);
        await app.shows(text);
      }
      expectCalm(app);
    });

    test.each([
      ["a constant", 'export const used = "one";', "part.used"],
      ["a helper's result", 'export const used = () => "one";', "part.used()"],
      ["a store", 'export const used = store({ text: "one" });', "part.used.text"],
      ["a class", 'export class Used { text = "one"; }', "new part.Used().text"],
      ["a capitalised helper", 'export const Used = () => ({ text: "one" });', "part.Used().text"],
      ["a function's property", 'View.text = "one";', "part.View.text"],
    ])("%s that another module keeps does not go stale", async (_, code, use) => {
      await using app = await open({
        "app.tsx": entry("<p>{kept}<part.View /></p>", 'import { kept } from "./middle.js"'),
        "middle.ts": `import * as part from "./part.js"; export const kept = ${use};`,
        "part.tsx": `export const View = () => <b />; ${code}`,
      });
      await app.shows("one");
      await app.edit("part.tsx", "one", "two");
      await app.shows("two");
    });

    test("a value derived in a module that Bun skips does not go stale", async () => {
      await using app = await open({
        "app.tsx": entry("<part.View />"),
        "base.ts": "export const base = 1;",
        "derived.ts": 'import { base } from "./base.js"; export const double = base * 2;',
        "part.tsx": 'import { double } from "./derived.js"; export const View = () => <b>{double}</b>;',
      });
      for (const [from, to] of [
        [1, 4],
        [4, 6],
      ]) {
        await app.edit("base.ts", `${from}`, `${to}`);
        await app.shows(`${to * 2}`);
      }
      expectCalm(app);
    });

    test("an entry that accepts updates runs again for an object that it keeps, with no reload", async () => {
      await using app = await open({
        "app.tsx": entry("<p>{part.labels.text}<part.View /></p>", "import.meta.hot.accept()"),
        "part.tsx": 'export const View = () => <b />; export const labels = { text: "one" };',
      });
      await app.edit("part.tsx", "one", "two");
      await app.shows("two");
      expectCalm(app);
    });

    test("one with a top-level await owns nobody else's effects, and reloads the page", async () => {
      await using app = await open({
        "app.tsx": entry("<part.View />"),
        "part.tsx": 'await 0; effect(() => count("effect")); export const View = () => <b>one</b>;',
      });
      await app.edit("part.tsx", "one", "two");
      await app.shows("two");
      expect([app.loads, await app.counts()]).toEqual([2, { app: 1, effect: 1 }]);
    });

    test.each([
      ["defines an element", 'defineElement("x-a", () => null); export const View = () => <b>one</b>;', "one", "two"],
      ["loses an export", "export const View = () => <b>one</b>;", "View = () => <b>one", "Other = () => <b>two"],
    ])("one that %s reloads the page", async (_, code, from, to) => {
      await using app = await open({
        "app.tsx": entry("<View />", "const [View] = Object.values(part)"),
        "part.tsx": code,
      });
      await app.edit("part.tsx", from, to);
      await app.shows("two");
      expect(app.loads).toBe(2);
    });

    test("components from tags or a wrapper, in .ts and .jsx files, follow edits", async () => {
      await using app = await open({
        "app.tsx": entry("<p><Plain /><part.Framed /></p>", 'import { Plain } from "./plain.js"'),
        "plain.ts": 'import { tags } from "signalbox/tags"; export const Plain = () => tags.b("a1");',
        "frame.jsx": "export const frame = (Inner) => () => <i>f1<Inner /></i>;",
        "part.tsx": 'import { frame } from "./frame.jsx"; export const Framed = frame(() => "p1");',
      });
      await app.edit("plain.ts", "a1", "a2");
      await app.shows("a2f1p1");
      await app.edit("frame.jsx", "f1", "f2");
      await app.shows("a2f2p1");
      await app.edit("part.tsx", "p1", "p2");
      await app.shows("a2f2p2");
      expectCalm(app);
    });

    test("CommonJS, a hashbang, a byte-order mark, a cycle and a file read as text still work", async () => {
      await using app = await open({
        "app.tsx": entry(
          "<p>{old.text}{bang}{marked}{raw}<part.Tree depth={2} /></p>",
          `import old from "./old.js"; import { bang } from "./bang.js"; import { marked } from "./é marked.js";
            import raw from "./raw.ts" with { type: "text" }`,
        ),
        "old.js": 'module.exports = { text: "a" };',
        "bang.ts": '#!/usr/bin/env bun\nexport const bang = "b";',
        "é marked.ts": '\uFEFFexport const marked = "c"; export type Gone = 1; export interface Too {}',
        "raw.ts": "export {}",
        "part.tsx":
          'import { Branch } from "./branch.js"; export const Tree = ({ depth }) => <b>x<Branch depth={depth} /></b>;',
        "branch.tsx":
          'import { Tree } from "./part.js"; export const Branch = ({ depth }) => depth > 0 && <Tree depth={depth - 1} />;',
      });
      await app.shows("abcexport {}xxx");
      await app.edit("part.tsx", ">x<", ">y<");
      await app.shows("abcexport {}yyy");
      expectCalm(app);
    });
  });

  describe("mistakes", () => {
    const FAILED = "<View> failed: missing is not defined";

    test("a syntax error or a throw is mended by the next edit, and the neighbours keep their state", async () => {
      await using app = await open({
        "app.tsx": entry("<p><input /><part.View>kid</part.View></p>"),
        "part.tsx": "export const View = ({ children }) => <b>{1}{children}</b>;",
      });
      await app.page.fill("input", "draft");
      await app.edit("part.tsx", "{1}", "{1");
      await app.page.getByText("Build failed").waitFor();
      await app.edit("part.tsx", "{1", "{2}");
      await app.shows("2kid");
      for (const [index, mistake] of ["{missing}", "{() => missing}"].entries()) {
        await app.edit("part.tsx", `{${index + 2}}`, mistake);
        await app.shows(FAILED);
        await app.edit("part.tsx", mistake, `{${index + 3}}`);
        await app.shows(`${index + 3}kid`);
      }
      expect([app.loads, await app.page.inputValue("input")]).toEqual([1, "draft"]);
      expect(app.problems.filter((line) => line.startsWith("ReferenceError: missing"))).toHaveLength(2);
    });

    test.each([
      ["in JSX", 'mount("#app", () => <View />)', FAILED],
      ["given to mount", 'mount("#app", View)', FAILED],
      ["as a view", 'routes("#app", { "/": View })', FAILED],
      ["under an error view", 'routes("#app", { "/": () => <View /> }, { error: () => "error view" })', "error view"],
      ["under a boundary", 'mount("#app", () => <Safe />)', "fallback"],
    ])("one that throws from the start, %s, is mended with no reload", async (_, start, shown) => {
      await using app = await open({
        "app.tsx": `import { View } from "./part.js"; import { Safe } from "./safe.js"; ${start};`,
        "safe.tsx":
          'import { View } from "./part.js"; export const Safe = () => boundary(() => <View />, () => "fallback");',
        "part.tsx": "export const View = () => <b>{missing}</b>;",
      });
      await app.shows(shown);
      await app.edit("part.tsx", "{missing}", "mended");
      await app.shows("mended");
      expect(app.loads).toBe(1);
    });

    test("a read that goes stale is warned of by name, in a component or view that an edit has made again", async () => {
      await using app = await open({
        "app.tsx": 'import { Page } from "./part.js"; window.n = signal(1); routes("#app", { "/": Page });',
        "part.tsx": 'import { Count } from "./count.js"; export function Page() { return <p>{0}<Count /></p>; }',
        "count.tsx": "export function Count() { return <b>{0}</b>; }",
      });
      for (const file of ["part.tsx", "count.tsx"]) await app.edit(file, "{0}", "{n.get()}");
      await app.shows("11");
      await app.page.evaluate("n.set(2)");
      await until(() => app.problems.length === 2);
      // The code of an update, which is the app's alone, is in a blob.
      expect(app.problems.toSorted()).toEqual([
        expect.stringMatching(/^<Count> read .*\n +at blob:/),
        expect.stringMatching(/^the view of \/ read .*\n +at blob:/),
      ]);
    });

    test("a later error reaches its boundary, and an edit brings the component back", async () => {
      await using app = await open({
        "app.tsx": entry('boundary(() => <part.View />, () => "fallback")', "window.n = signal(0)"),
        "part.tsx": 'export const View = () => <b>{() => (n.get() ? missing : "fine")}</b>;',
      });
      await app.page.evaluate("n.set(1)");
      await app.shows("fallback");
      await app.edit("part.tsx", '"fine"', '"mended"');
      await app.shows("mended");
    });
  });

  test("the example keeps a search, its results and its focus through edits", async () => {
    const folder = project({});
    cpSync(`${root}/example`, folder.path, { recursive: true, filter: (path) => !path.includes(".sqlite") });
    for (const name of ["valibot", "@valibot"])
      symlinkSync(`${root}/node_modules/${name}`, `${folder.path}/node_modules/${name}`);
    cpSync(`${root}/bunfig.toml`, `${folder.path}/bunfig.toml`);
    await using app = await openApp(session.browser, folder, { DATABASE: ":memory:" });
    const searched = app.page.waitForResponse(/q=e/);
    await app.page.getByRole("searchbox").fill("e");
    await searched;
    let requests = 0;
    app.page.on("request", (request) => request.url().includes("/api/") && requests++);
    await app.edit("pages/list.tsx", "<h1>", "<h1>Edited ");
    await app.page.getByRole("heading", { name: "Edited" }).waitFor();
    await app.edit("parts.tsx", '"badges"', '"badges edited"');
    await app.page.locator(".edited").first().waitFor();
    expect([await app.page.evaluate("document.activeElement.value"), requests, app.loads]).toEqual(["e", 0, 1]);
  });
});

test("with development: false, the plugin adds nothing", async () => {
  using folder = project({
    "app.tsx": entry("<part.View />", 'import("./lazy.js").then(console.log)'),
    "part.tsx": 'export const View = () => <b>shown</b>; export const unused = "shaken out";',
    "lazy.tsx": "export default () => <i />;",
  });
  async function bundle() {
    using server = await launch(folder.path, ["bun", "server.ts"], { DEVELOPMENT: "false" });
    const [, path] = /src="([^"]+)"/.exec(await (await fetch(server.url)).text());
    // The minifier picks its short names by how often each letter is in the source.
    return (await (await fetch(new URL(path, server.url))).text()).replace(/(?<![\w$])[\w$]{1,2}(?![\w$])/g, "_");
  }
  const withPlugin = await bundle();
  folder.write("bunfig.toml", "");
  expect(withPlugin).toContain("shown");
  expect(withPlugin).toBe(await bundle());
});
