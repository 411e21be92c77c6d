// An app behaves the same with and without the plugin, whatever the shapes of its modules.

import { expect, test } from "bun:test";
import { inBrowser } from "../support/browsers.js";
import { test as slowTest } from "../support/slow.js";
import { openApp, project } from "./app.js";

const HOME = "export function Home() { return <b>home</b>; }";
const ARROW = "export const Home = () => <b>home</b>;";

/** A module, and an expression that must be true of it as `m`. `data` and `library` are imported too. */
const SHAPES = [
  [`export { load } from "./data.js"; ${HOME}`, "m.load() === 'loaded' && m.load === data.load"],
  ['export { load as fetchIt, default } from "./data.js"; export const A = () => <i />;', "m.default() === 1"],
  [`import { load } from "./data.js"; export { load }; ${HOME}`, "m.load === data.load"],
  [`import { load } from "./data.js"; export const again = load; ${HOME}`, "m.again === data.load"],
  [`export * from "./data.js"; export * as all from "./data.js"; ${HOME}`, "m.load === m.all.load"],
  [
    `export { Link } from "signalbox"; export const Branch = when; ${HOME}`,
    "m.Link === library.Link && m.Branch === library.when",
  ],
  [`${HOME} export const tabs = [{ view: Home }];`, "m.tabs[0].view === m.Home"],
  [`${ARROW} export const views = { Home };`, "m.views.Home === m.Home"],
  [`${ARROW} export const titles = new Map([[Home, "Home"]]);`, "m.titles.get(m.Home) === 'Home'"],
  [`${HOME} export const isHome = (view) => view === Home;`, "m.isHome(m.Home)"],
  [`${HOME} export const pick = (on) => (on ? Home : null);`, "m.pick(true) === m.Home"],
  [`${HOME} export const current = signal(Home);`, "m.current.get() === m.Home"],
  [`${HOME} export const Card = () => <p />; Card.Body = Home;`, "m.Card.Body === m.Home"],
  [`${HOME} export default Home;`, "m.default === m.Home"],
  [`${HOME} export const Start = Home;`, "m.Start === m.Home"],
  [
    "export default function Page() { return <p />; } export const all = () => [...[Page]];",
    "m.all()[0] === m.default",
  ],
  [
    "const a = () => <p />, b = () => <i />; export { a as A, b as B }; export const both = [a, b];",
    "m.both[1] === m.B",
  ],
  [
    `${HOME} export function hear() { window.heard = true; } addEventListener("ping", hear);`,
    "(removeEventListener('ping', m.hear), dispatchEvent(new Event('ping')), !window.heard)",
  ],
  [`${HOME} export let count = 0; export const add = () => ++count;`, "m.add() === m.count"],
  [
    `${HOME} export let Shown = () => 1; export const swap = () => { Shown = () => 2; };`,
    "(m.swap(), m.Shown() === 2)",
  ],
  [`${HOME} export class Model { static make() { return new this(); } }`, "m.Model.make() instanceof m.Model"],
  [
    `${HOME} export function* Numbers() { yield 1; } export async function Later() {}`,
    "m.Numbers().next().value === 1 && m.Later() instanceof Promise",
  ],
  [`${HOME} export const { Left, right } = { Left: () => "left", right: 2 };`, "m.Left() === 'left' && m.right === 2"],
  [
    `${HOME} Home.title = "Start"; export enum Size { Small }`,
    "m.Home.title === 'Start' && Object.keys(m.Home).join() === 'title' && m.Size.Small === 0",
  ],
  [
    "export const tabs = []; const tab = (view) => tabs.push(view) && view; export const Home = tab(() => <b />);",
    "m.tabs[0] === m.Home",
  ],
  ["export const tabs = [{ view: () => <b /> }]; export const Home = tabs[0].view;", "m.tabs[0].view === m.Home"],
  [
    "const Root = () => <p />; export const Card = Object.assign(Root, { size: 1 }); export const all = [Root];",
    "m.all[0] === m.Card",
  ],
  [
    "const Page = () => <p />; export default Object.freeze(Page); export const all = [Page];",
    "m.all[0] === m.default",
  ],
  [`${HOME} export function Own() { return this; }`, "m.Own.call(data) === data && m.Own.bind(5)() == 5"],
];

function files(plugins) {
  const imports = SHAPES.map((_, index) => `import * as m${index} from "./m${index}.js";`);
  const checks = SHAPES.map(([, check], index) => `[${JSON.stringify(check)}, ((m) => ${check})(m${index})]`);
  return {
    "bunfig.toml": `[serve.static]\nplugins = ${JSON.stringify(plugins)}\n`,
    "data.ts": 'export const load = () => "loaded"; export default () => 1;',
    ...Object.fromEntries(SHAPES.map(([code], index) => [`m${index}.tsx`, code])),
    "app.tsx": `import * as data from "./data.js"; import * as library from "signalbox"; ${imports.join(" ")}
      window.results = [${checks}];
      mount("#app", () => <m6.Home />);`,
  };
}

inBrowser("Chromium", (session) => {
  const open = (files) => openApp(session.browser, project(files));

  test.each([[[]], [["signalbox/hot"]]])("every shape of module works with the plugins %j", async (plugins) => {
    await using app = await open(files(plugins));
    await app.shows("home");
    expect(await app.page.evaluate("results")).toEqual(SHAPES.map(([, check]) => [check, true]));
    expect(app.problems).toEqual([]);
  });

  slowTest("a component that has a re-export beside it is still edited in place", async () => {
    await using app = await open({
      "app.tsx": 'import { Home } from "./home.js"; mount("#app", () => [<Home />, <input />]);',
      "data.ts": 'export const load = () => "loaded";',
      "home.tsx": `export { load } from "./data.js"; export { Link } from "signalbox"; ${HOME}`,
    });
    await app.page.fill("input", "draft");
    await app.edit("home.tsx", "home<", "two<");
    await app.shows("two");
    expect([await app.page.inputValue("input"), app.loads, app.problems]).toEqual(["draft", 1, []]);
  });

  slowTest(
    "what is made for import.meta.hot.data goes on through edits, and the module's other effects end",
    async () => {
      await using app = await open({
        "app.tsx": 'import { User } from "./user.js"; mount("#app", () => <User />);',
        "id.ts": 'import { signal } from "signalbox"; export const id = (window.id = signal(1));',
        "user.tsx": `import { resource } from "signalbox"; import { id } from "./id.js";
        const user = (import.meta.hot.data.user ??= resource(id, async (id) => (count("fetch"), "user " + id)));
        if (!import.meta.hot.data.stop) import.meta.hot.data.stop = effect(() => void (id.get(), count("kept")));
        const unset = import.meta.hot.data.unset;
        effect(() => void (id.get() > 1 && count("own")));
        export const User = () => <p>one {user.data}</p>;`,
      });
      await app.shows("one user 1");
      await app.edit("user.tsx", "one", "two");
      await app.shows("two user 1");
      await app.page.evaluate("id.set(2)");
      await app.shows("two user 2");
      expect([await app.counts(), app.loads, app.problems]).toEqual([{ fetch: 2, kept: 2, own: 1 }, 1, []]);
    },
  );

  slowTest("a resource that is put there afterwards gets a warning", async () => {
    await using app = await open({
      "app.tsx": `import { resource } from "signalbox"; const user = resource(async () => 1);
        import.meta.hot.data.user = user; mount("#app", () => "up");`,
    });
    await app.shows("up");
    expect(app.problems).toEqual([expect.stringMatching(/app\.tsx keeps a resource in .*data\.user.* root\(\)/)]);
  });

  slowTest(
    "what is made between reading the data and storing a name in it ends, and a resource further down is told of",
    async () => {
      await using app = await open({
        "app.tsx": 'import { User } from "./user.js"; mount("#app", () => <User />);',
        "user.tsx": `import { resource } from "signalbox";
        const n = (window.n = import.meta.hot.data.n ?? signal(0));
        effect(() => void (n.get() && count("runs")));
        import.meta.hot.data.n = n;
        const kept = (import.meta.hot.data.kept ??= {});
        kept.user ??= resource(async () => 1);
        export const User = () => <p>one</p>;`,
      });
      await app.shows("one");
      await app.edit("user.tsx", "one", "two");
      await app.shows("two");
      await app.page.evaluate("n.set(1)");
      expect([await app.counts(), app.problems]).toEqual([{ runs: 1 }, [expect.stringContaining("data.kept.user")]]);
    },
  );

  slowTest("a modal and a popover stay so through an edit to the layout around them", async () => {
    await using app = await open({
      "app.tsx": `import { Layout } from "./layout.js";
        const page = () => <dialog id="inner"><input /><p popover="manual">tip</p></dialog>;
        routes("#app", { "/": { view: Layout, children: { "/": page } } });`,
      "state.ts": 'import { signal } from "signalbox"; export const isOpen = signal(false);',
      "layout.tsx": `import { isOpen } from "./state.js";
        export const Layout = (_, __, { outlet }) => <main>one <dialog id="own" bind:open={isOpen} />{outlet}</main>;`,
    });
    await app.page.evaluate('own.showModal(); inner.showModal(); document.querySelector("p").showPopover()');
    await app.page.fill("input", "draft");
    await app.edit("layout.tsx", "one", "two");
    await app.shows("two tip");
    const state = '[document.querySelectorAll(":modal, :popover-open").length, document.activeElement.value]';
    expect([await app.page.evaluate(state), app.loads, app.problems]).toEqual([[3, "draft"], 1, []]);
  });

  slowTest.each([
    ["a record that has other members", "hmr.imports = 1;"],
    [
      "no namespace",
      "const real = hmr.namespace; hmr.namespace = undefined; queueMicrotask(() => (hmr.namespace = real));",
    ],
  ])("with %s, edits reload the page, and one message says why", async (_, after) => {
    await using app = await open({
      "app.tsx": 'import { Part } from "./part.js"; import "./odd.js"; mount("#app", () => <Part />);',
      "part.tsx": "export const Part = () => <p>one</p>;",
      "odd.ts": `export const odd = 1; ${after}`,
    });
    await app.shows("one");
    expect(app.problems).toEqual([expect.stringContaining("signalbox/hot: edits will reload the page")]);
    await app.edit("part.tsx", "one", "two");
    await app.shows("two");
    expect(app.loads).toBe(2);
  });
});
