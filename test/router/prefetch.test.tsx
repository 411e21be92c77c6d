import { afterEach, beforeEach, expect, jest, test } from "bun:test";
import {
  action,
  apiClient,
  currentRoute,
  form,
  Link,
  loadError,
  memoryHistory,
  navigate,
  navigating,
  notFound,
  onCaughtError,
  optimistic,
  redirect,
  reload,
  routes,
  searchParam,
  signal,
} from "signalbox";
import { captured } from "../support/helpers.js";
import { app, explode, settle, slow } from "./support.js";

beforeEach(() => void jest.useFakeTimers());
afterEach(() => void jest.useRealTimers());

async function wait(ms) {
  await settle();
  jest.advanceTimersByTime(ms);
  await settle();
}

const view = (_params, _params$, { data, outlet }) => [data, outlet];
/** A loader whose result says how many times it has run. */
function counting() {
  const load = () => `load ${++load.runs}`;
  return Object.assign(load, { runs: 0 });
}

/** Use with `using`: a prefetching router, and a link beside it. */
function open(table, options) {
  const router = app({ "/": () => "home", ...table }, { history: memoryHistory(), prefetch: true, ...options });
  const link = document.body.appendChild(<a href="#/" />);
  const send = (type, target = link) =>
    target.dispatchEvent(new MouseEvent(type, { bubbles: true, cancelable: true, composed: true }));
  return {
    ...router,
    link,
    send,
    async hover(path, ms = 200) {
      send("pointerout");
      link.setAttribute("href", `#${path}`);
      send("pointerover");
      await wait(ms);
    },
    click: () => [send("click"), settle()][1],
    [Symbol.dispose]: () => [router[Symbol.dispose](), link.remove()],
  };
}

test.each(["pointerover", "focusin", "touchstart"])(
  "%s runs the guards, imports and loaders, and the click reruns only the guards",
  async (type) => {
    const log = [];
    const step = (name, result) => async () => log.push(name) && result;
    const child = { load: step("load", "page"), lazyView: step("import", { default: view }) };
    const layout = { load: step("layout", "layout "), default: view };
    using router = open({ "/a": { guard: step("guard", true), lazy: async () => layout, children: { "/b": child } } });
    router.link.href = "#/a/b";
    router.send(type);
    await wait(20);
    expect([log, router.shows(), navigating.get()]).toEqual([["guard", "layout", "import", "load"], "home", false]);
    await router.click();
    expect([log.slice(4), router.shows()]).toEqual([["guard"], "layout page"]);
  },
);

test("a click joins a prefetch, whose loader is then aborted only with that navigation", async () => {
  const load = slow();
  using router = open({ "/:id": { load, view } });
  await router.hover("/a");
  await router.click();
  await wait(6000);
  load.calls[0].resolve("a");
  await settle();
  expect([router.shows(), load.calls.length, load.calls[0].context.signal.aborted]).toEqual(["a", 1, false]);
  await router.hover("/b");
  await router.click();
  await navigate("/");
  expect(load.calls.map(({ context }) => context.signal.aborted)).toEqual([false, true]);
});

test("a click during the prefetch's guard loads once", async () => {
  const [guard, load] = [slow(), counting()];
  using router = open({ "/a": { guard, load, view } });
  await router.hover("/a");
  await router.click();
  for (const call of guard.calls.toReversed()) await [call.resolve(true), settle()][1];
  expect([router.shows(), load.runs]).toEqual(["load 1", 1]);
});

test("a result is used once, and only for its params and query", async () => {
  let runs = 0;
  using router = open({ "/:id": { load: ({ params, query }) => `${params.id}${query} ${++runs}`, view } });
  await router.hover("/a?q=1");
  await router.hover("/a?q=1");
  const shown = [];
  for (const url of ["/a?q=2", "/b?q=1", "/a?q=1", "/", "/a?q=1"]) shown.push((await navigate(url)) && router.shows());
  expect(shown).toEqual(["aq=2 2", "bq=1 3", "aq=1 1", "home", "aq=1 4"]);
});

const user = signal("Ada");
const post = apiClient({ fetch: () => new Response() });

test.each([
  ["five seconds", () => wait(5000)],
  ["a sleep of the computer", () => jest.setSystemTime(Date.now() + 5000)],
  ["a write", () => post("POST /")],
  ["an action", () => action(() => {})()],
  ["a form's submit", () => form({ initial: {}, submit() {} }).submit()],
  ["an optimistic save", () => optimistic(signal(0), Number, () => {})],
  ["reload()", () => reload()],
  ["a change to its guard's signal", () => user.update((name) => `${name}!`)],
  ["a click on something else", ({ send }) => send("click", document.body)],
  ["a change of an input", ({ send }) => send("change", document.body)],
])("a result is not used after %s", async (_, change) => {
  using router = open({ "/a": { guard: () => !!user.get(), load: counting(), view } });
  await router.hover("/a");
  await change(router);
  await router.click();
  expect(router.shows()).toBe("load 2");
});

test("nor after a change to the shown page's guard, or if a write was in flight", async () => {
  const save = slow();
  using router = open({ "/": { guard: () => !!user.get(), view }, "/:id": { load: counting(), view } });
  await router.hover("/a");
  user.set("Bo");
  await router.click();
  expect(router.shows()).toBe("load 2");
  action(save)();
  await router.hover("/b");
  save.calls[0].resolve();
  await settle();
  await router.click();
  expect(router.shows()).toBe("load 4");
});

test.each([
  ["refuses", () => false],
  ["redirects", () => "/login"],
  ["leaves the app", () => explode(redirect("https://example.com/", { external: true }))],
  ["throws", async () => explode("broken")],
  ["navigates", () => !!navigate("/login")],
])("a prefetch stops in silence at a guard that %s, and the click asks the guard again", async (_, refuse) => {
  using logged = captured("error");
  const stop = onCaughtError((error) => logged.lines.push(error));
  let guard = refuse;
  const [lazy, load] = [jest.fn(async () => ({ default: view })), counting()];
  using router = open({ "/a": { guard: () => guard(), lazy, load }, "/login": { load, view } });
  await router.hover("/a");
  stop();
  expect([lazy.mock.calls, load.runs, router.shows(), currentRoute.get().path]).toEqual([[], 0, "home", "/"]);
  guard = () => true;
  await router.click();
  expect([router.shows(), logged.lines]).toEqual(["load 1", []]);
});

test.each([
  ["fails", async () => explode("offline")],
  ["redirects", () => explode(redirect("/"))],
  ["finds nothing", () => notFound()],
  ["navigates", () => navigate("/b")],
])("a loader that %s in a prefetch shows nothing, and the click runs it again", async (_, first) => {
  using logged = captured("error");
  const loads = [first, () => "second"];
  using router = open({ "/a": { load: () => loads.shift()(), view }, "/b": () => "b" });
  await router.hover("/a");
  expect([router.shows(), loadError.get(), loads.length]).toEqual(["home", undefined, 1]);
  await router.click();
  expect([router.shows(), logged.lines]).toEqual(["second", []]);
});

test.each(["lazy", "lazyView"])("a failed import of %s is tried again by the click", async (field) => {
  const imports = [async () => explode("offline"), async () => ({ default: view })];
  using router = open({ "/a": { load: () => "a", [field]: () => imports.shift()() } });
  await router.hover("/a");
  await router.click();
  expect([router.shows(), imports.length]).toEqual(["a", 0]);
});

test("the shown layout neither loads nor renders again, and gives its data to a prefetched child", async () => {
  const [load, render] = [counting(), jest.fn(view)];
  const child = { load: async ({ params, parent }) => ` ${params.id} of ${await parent()}`, view };
  using router = open({ "/team": { load, view: render, children: { "/:id": child } } });
  await navigate("/team/a");
  await router.hover("/team/b");
  expect(router.shows()).toBe("load 1 a of load 1");
  await router.click();
  expect([router.shows(), render.mock.calls.length]).toEqual(["load 1 b of load 1", 1]);
  // The layout's old data must not outlive its view in a prefetch.
  await router.hover("/team/c");
  await navigate("/");
  await navigate("/team/c");
  expect(router.shows()).toBe("load 2 c of load 2");
});

test("a prefetched guard's signal does not disturb the page that is shown, which may be a not-found page", async () => {
  const [allowed, load] = [signal(true), counting()];
  using router = open({ "/:id": { guard: ({ params }) => params.id === "a" || allowed.get(), load, view } });
  await navigate("/a");
  await router.hover("/b");
  allowed.set(false);
  await settle();
  expect([router.shows(), load.runs]).toEqual(["load 1", 2]);
  await navigate("/no/page");
  await router.hover("/a");
  await router.click();
  expect([router.shows(), load.runs]).toEqual(["load 3", 3]);
});

test.each([
  [5, 1],
  [30, 4],
  [100, 7],
])("a sweep over 100 links, at %i ms each, sends at most %i requests", async (ms, most) => {
  const load = counting();
  using router = open({ "/:id": { load, view } });
  for (let id = 0; id < 100; id++) await router.hover(`/${id}`, ms);
  await wait(200);
  await router.click();
  expect([router.shows(), load.runs <= most]).toEqual([`load ${load.runs}`, true]);
});

test("nothing runs for a route or a Link that opts out, a link that the router leaves alone, or the shown page", async () => {
  const run = jest.fn(() => true);
  const route = { guard: run, load: run, view };
  const links = () => [
    <Link href="/a" prefetch={false} />,
    <a href="#/a" target="_blank" rel="noopener" />,
    <a href="#/a" download="" />,
    <a href="https://example.com/#/a" />,
    ...["/off", "/off/child", "/a/off", "/module", "/"].map((path) => <Link href={path} />),
  ];
  using router = open({
    "/": { load: run, view: links },
    "/a": { ...route, children: { "/off": { ...route, prefetch: false } } },
    "/off": { ...route, prefetch: false, children: { "/child": route } },
    "/module": { lazy: async () => ({ ...route, prefetch: false }) },
  });
  for (const link of router.element.children) await [router.send("pointerover", link), wait(200)][1];
  expect(run.mock.calls.length).toBe(1);
});

test.each([
  ["under Save-Data", { saveData: true }, true],
  ["without the option", undefined, undefined],
])("%s a hover sends nothing", async (_, connection, prefetch) => {
  const run = jest.fn(async () => ({ default: view }));
  Object.assign(navigator, { connection });
  using router = open({ "/": () => <Link href="/b" />, "/a": { load: run, view }, "/b": { lazy: run } }, { prefetch });
  if (prefetch) router.send("pointerenter", router.element.firstElementChild);
  await router.hover("/a");
  delete navigator.connection;
  expect(run.mock.calls).toEqual([]);
});

test("an unused prefetch is aborted after five seconds, or with its router", async () => {
  const load = slow();
  const aborted = () => load.calls.map(({ context }) => context.signal.aborted);
  {
    using router = open({ "/:id": { load, view } });
    await router.hover("/a");
    await wait(3000);
    await router.hover("/b");
    await wait(3000);
    expect(aborted()).toEqual([true, false]);
    await router.hover("/c", 0);
  }
  await wait(200);
  expect(aborted()).toEqual([true, true]);
});

test("a guard's write to the query waits for the click", async () => {
  using router = open({ "/a": { guard: () => !searchParam("page").set("2"), view } });
  await router.hover("/a");
  expect(`${currentRoute.get().query}`).toBe("");
});

test("a nested router obeys the guard and the opt-out of the route around it", async () => {
  const load = counting();
  function inner() {
    const element = <div />;
    routes(element, { "/:kind/:org/:id": { load, view } }, { prefetch: true });
    return element;
  }
  const guard = ({ params }) => params.org !== "secret";
  using router = open({ "/on/:org/*": { guard, view: inner }, "/off/*": { prefetch: false, view: inner } });
  const runs = [];
  for (const [start, hovered] of [
    ["/on/a/1", "/on/secret/1"],
    ["/on/a/1", "/on/b/1"],
    ["/off/a/1", "/off/a/2"],
  ]) {
    await navigate(start);
    const before = load.runs;
    await router.hover(hovered);
    runs.push(load.runs - before);
  }
  expect(runs).toEqual([0, 1, 0]);
});

test("a write while the click's guard waits discards the layout's result", async () => {
  const guard = slow();
  using router = open({ "/a": { load: counting(), view, children: { "/b": { guard, view } } } });
  await router.hover("/a/b");
  guard.calls[0].resolve(true);
  await settle();
  await router.click();
  await post("POST /");
  guard.calls[1].resolve(true);
  await settle();
  expect(router.shows()).toBe("load 2");
});

test("a result is not used once a signal that its loader read, or its layout's data, has changed", async () => {
  const account = signal("Ada");
  let layoutData;
  const layout = (_params, _params$, { data, outlet }) => (layoutData = data) && outlet;
  const child = { load: async ({ parent }) => `${account.get()} of ${await parent()}`, view };
  using router = open({ "/team": { load: () => "old", view: layout, children: { "/:id": child } } });
  await navigate("/team/a");
  await router.hover("/team/b");
  router.link.onclick = () => account.set("Bo");
  await router.click();
  expect(router.shows()).toBe("Bo of old");
  await router.hover("/team/c");
  layoutData.set("new");
  await router.click();
  expect(router.shows()).toBe("Bo of new");
});

test("a sweep slows down for guards that throw too", async () => {
  const guard = jest.fn(() => explode(redirect("/")));
  using router = open({ "/:id": { guard, view } });
  for (let id = 0; id < 100; id++) await router.hover(`/${id}`, 30);
  expect(guard.mock.calls.length).toBe(3);
});

test("a link that was hovered during a navigation is prefetched at the pointer's next move", async () => {
  const [first, load] = [slow(), counting()];
  using router = open({ "/a": { load: first, view }, "/b": { load, view } });
  navigate("/a");
  await router.hover("/b");
  first.calls[0].resolve();
  await settle();
  router.send("pointermove");
  await wait(20);
  expect(load.runs).toBe(1);
});

test("a link whose address changes under the pointer opens its new target", async () => {
  using router = open({ "/:id": { load: ({ params }) => params.id, view } });
  await router.hover("/a");
  router.link.setAttribute("href", "#/b");
  await router.click();
  expect(router.shows()).toBe("b");
});
