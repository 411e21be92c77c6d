import { afterEach, beforeEach, describe, expect, jest, spyOn, test } from "bun:test";
import fc from "fast-check";
import {
  beforeLeave,
  boundary,
  computed,
  currentRoute,
  effect,
  inject,
  key,
  Link,
  list,
  navigate,
  navigating,
  onCleanup,
  provide,
  reload,
  route,
  routes,
  scope,
  searchParam,
  signal,
  when,
} from "signalbox";
import { captured, holds, survivors, tick } from "../support/helpers.js";
import { explode, settle, slow } from "./support.js";

let app;
let ends;

function start(table, options, hash) {
  if (hash) history.replaceState(null, "", hash);
  ends.push(routes(app, table, options));
}

const shows = () => app.textContent;

beforeEach(() => {
  history.pushState(null, "", "#/");
  app = document.body.appendChild(<main />);
  ends = [];
});

afterEach(async () => {
  jest.useRealTimers();
  for (const end of ends) end();
  app.remove();
  await tick();
});

describe("views", () => {
  test("static beats param beats wildcard, segment by segment, and ties go to the first", async () => {
    const patterns = ["*", "/a/*", "/:x/b", "/a/:y", "/a/:z", "/:lang?/docs", "/docs", "/a/c"];
    start(Object.fromEntries(patterns.map((pattern) => [pattern, () => pattern])));
    const expected = {
      "/a/c": "/a/c",
      "/a/b": "/a/:y",
      "/q/b": "/:x/b",
      "/a/b/c": "/a/*",
      "/a": "/a/*",
      "/docs": "/docs",
      "/q": "*",
    };
    for (const [path, pattern] of Object.entries(expected))
      expect([await navigate(path), shows()]).toEqual([true, pattern]);
  });

  test("show at once, and follow a hash that other code sets", async () => {
    start({ "/": () => "home", "/a": () => "a" });
    navigate("a");
    expect([shows(), location.hash]).toEqual(["a", "#/a"]);
    location.hash = "#/nowhere";
    await tick();
    expect(shows()).toBe("Page not found.");
  });

  test("stay when only params or the query change", async () => {
    using _ = captured("warn");
    let builds = 0;
    start(
      {
        "/u/:id": (params, params$) => [
          ++builds,
          params.id,
          () => params$.get().id,
          () => currentRoute.get().query.get("q"),
        ],
      },
      {},
      "#/u/a?q=x",
    );
    await navigate("/u/b?q=x");
    await navigate("?q=y");
    expect(shows()).toBe("1aby");
  });

  test("end before they could see the next route", async () => {
    const seen = [];
    const view = (_, params$) => {
      const match = route("/u/:id");
      effect(() => seen.push(params$.get().id, match.get().id));
      onCleanup(() => seen.push(currentRoute.get().path));
    };
    start({ "/u/:id": view, "/about": () => "about" }, {}, "#/u/1");
    await navigate("/about");
    expect(seen).toEqual(["1", "1", "/u/1"]);
  });

  test("a wildcard layout stays, with a router of its own that has no say once it is left", async () => {
    let builds = 0;
    const layout = () => (
      <div
        ref={(inner) =>
          routes(inner, { "/site/:id": (_, p$) => [++builds, () => p$.get().id], "*": { redirect: "/site/1" } })
        }
      />
    );
    start({ "/site/*": layout, "/": () => "home" });
    await navigate("/site");
    expect([shows(), location.hash]).toEqual(["11", "#/site/1"]);
    await navigate("/site/2");
    expect(shows()).toBe("12");
    await navigate("/");
    expect([shows(), location.hash]).toEqual(["home", "#/"]);
  });

  test("one whose root has grown is removed whole", async () => {
    const items = signal([1]);
    start({ "/": () => list(items, (item) => <p>{item}</p>), "/a": () => "a" });
    items.set([1, 2, 3]);
    await navigate("/a");
    expect(app.innerHTML).toBe("a");
  });

  test("one that throws, or is async, is reported and does not wedge the router", async () => {
    using errors = captured("error");
    start({ "/": () => explode("boom"), "/async": async () => "late", "/a": () => "a" });
    expect(shows()).toBe("This page could not be shown: boom");
    await navigate("/async");
    expect(shows()).toContain("fetch its data in load");
    await navigate("/a");
    expect([shows(), errors.lines.length]).toEqual(["a", 2]);
  });

  test("a view or a clean-up may navigate", async () => {
    start({
      "/": () => "home",
      "/bounce": () => void navigate("/a", { replace: true }),
      "/a": () => onCleanup(() => navigate("/b")) ?? "a",
      "/b": () => "b",
    });
    await navigate("/bounce");
    expect([shows(), location.hash]).toEqual(["a", "#/a"]);
    expect(await navigate("/")).toBe(false);
    expect([shows(), location.hash]).toEqual(["b", "#/b"]);
  });

  test("those left behind are garbage-collected", async () => {
    const shared = signal(0);
    const references = [];
    const view = (_, params$, { data }) => {
      const node = (
        <p class={() => params$.get().id}>
          {shared}
          <Link href="/a/1" />
        </p>
      );
      references.push(new WeakRef(node), new WeakRef(data.get()));
      return node;
    };
    start({ "/a/:id": { view, load: () => ({}) }, "/b/:id": { view, load: async () => ({}) } }, { focus: false });
    for (let index = 0; index < 100; index++) await navigate(`/${"ab"[index % 2]}/${index}`);
    expect(references).toHaveLength(200);
    expect(await survivors(references)).toBeLessThan(12);
    shared.set(1);
  });

  test("a bad table is an error when it is given", () => {
    expect(() => start({ "/:id": { children: { "/:id": () => "" } } })).toThrow("a different name for each param");
    expect(() => start({ "/a/*/b": () => "" })).toThrow('routes(): got "/a/*/b"');
    expect(() => start({ "/a": undefined })).toThrow("routes(): got undefined; expected a view for /a");
    expect(() => routes("#none", {})).toThrow('routes(): got "#none"');
  });
});

describe("layouts", () => {
  test("stay mounted, see their own params, and may have an empty outlet", async () => {
    let builds = 0;
    const view = (_, params$, { outlet }) => [++builds, () => JSON.stringify(params$.get()), outlet];
    start(
      { "/o/:org": { view, children: { ":repo": ({ org, repo }) => org + repo } }, "(g)": { view, children: {} } },
      {},
      "#/o/a/b",
    );
    expect(shows()).toBe('1{"org":"a"}ab');
    await navigate("/o/c");
    expect(shows()).toBe('1{"org":"c"}');
    await navigate("/");
    expect(shows()).toBe("Page not found.");
  });

  test("the outlet is under whatever provide, when or boundary it is placed in", async () => {
    const NAME = key("name");
    const [open, bad] = [signal(false), signal(false)];
    const view = (_, __, { outlet }) =>
      when(open, () =>
        boundary(
          () => provide(NAME, "inner", () => <p>{outlet}</p>),
          () => "caught",
        ),
      );
    let builds = 0;
    start({ "/": { view, children: { "/": () => [++builds, inject(NAME), () => bad.get() && explode()] } } });
    for (const value of [true, false, true]) open.set(value);
    expect(shows()).toBe("2inner");
    bad.set(true);
    expect(shows()).toBe("caught");
  });

  test("the outlet can be placed by plain DOM calls", async () => {
    start({
      "/": {
        view: (_, __, { outlet }) => <p ref={(node) => node.append(outlet)} />,
        children: { "/": () => "a", b: () => "b" },
      },
    });
    await navigate("/b");
    expect(app.innerHTML).toBe("<p>b</p>");
  });

  test("any child that matches the layout's own path shows there", async () => {
    const view = (_, __, { outlet }) => outlet;
    start({
      "/a": { view, children: { ":page?": () => "optional" } },
      "/b": { view, children: { "(g)": { children: { "*": () => "wild" } } } },
    });
    expect([(await navigate("/a")) && shows(), (await navigate("/b")) && shows()]).toEqual(["optional", "wild"]);
  });

  test("titles come from the innermost route that has one", async () => {
    document.title = "App";
    start({
      "/": () => "",
      "/u": {
        title: "Users",
        children: { "/": () => "", ":id": { load: () => 5, title: ({ id }, data) => id + data, view: () => "" } },
      },
    });
    const titles = [];
    for (const path of ["/u", "/u/a", "/"]) titles.push((await navigate(path)) && document.title);
    expect(titles).toEqual(["Users", "a5", "App"]);
  });

  test("a filter miss tries the next route", async () => {
    start({
      "/u/:id": { filters: { id: /^\d+$/g }, view: () => "id" },
      "/u/:name": { filters: { name: (name) => name !== "x" }, view: () => "name" },
      "*": () => "none",
    });
    const views = [];
    for (const path of ["/u/1", "/u/2", "/u/a", "/u/x"]) views.push((await navigate(path)) && shows());
    expect(views).toEqual(["id", "id", "name", "none"]);
  });
});

describe("loaders", () => {
  test("run side by side after the guards, while the old view stays", async () => {
    const [guard, outer, inner] = [slow(), slow(), slow()];
    start({
      "/": () => "home",
      "/a": {
        load: outer,
        view: (_, __, { data, outlet }) => [data, outlet],
        children: { b: { guard, load: inner, view: (_, __, { data }) => data } },
      },
    });
    const done = navigate("/a/b");
    expect([outer.calls.length, navigating.get(), location.hash]).toEqual([0, true, "#/"]);
    guard.calls[0].resolve(true);
    await settle();
    inner.calls[0].resolve("in");
    await settle();
    expect([shows(), currentRoute.get().path, location.hash]).toEqual(["home", "/", "#/a/b"]);
    outer.calls[0].resolve("out");
    expect([await done, shows(), navigating.get(), outer.calls[0].context.signal.aborted]).toEqual([
      true,
      "outin",
      false,
      false,
    ]);
  });

  test("rerun for their own params, for a query they read, and on reload", async () => {
    const runs = [];
    const pairs = [];
    const view = (_, params$, { data }) => void effect(() => pairs.push(params$.get().id + data.get()));
    const load = async ({ params, query }) => runs.push("inner") && params.id + (query.get("q") ?? "");
    start({ "/o/:org": { load: () => runs.push("outer"), children: { ":id": { load, view } } } });
    for (const path of ["/o/x/1", "/o/x/2", "/o/x/2?q=a", "/o/x/2?q=a#top"]) await navigate(path);
    await reload();
    expect(runs).toEqual(["outer", "inner", "inner", "inner", "outer", "inner"]);
    expect(pairs).toEqual(["11", "22", "22a"]);
  });

  test("the latest navigation wins, and the one it overtook shows no error and leaves no entry", async () => {
    const [load, lazy] = [slow(), slow()];
    start({ "/": () => "home", "/load": { load, view: () => "load" }, "/lazy": { lazy }, "/b": () => "b" });
    const entries = history.length;
    const results = [navigate("/load"), navigate("/lazy"), navigate("/b")];
    load.calls[0].reject(new Error("aborted"));
    lazy.calls[0].reject(new Error("offline"));
    expect(await Promise.all(results)).toEqual([false, false, true]);
    await settle();
    expect([shows(), load.calls[0].context.signal.aborted, history.length - entries]).toEqual(["b", true, 1]);
  });

  test("pending shows after 100 ms in the route's place, is inherited, and can be opted out of", async () => {
    jest.useFakeTimers();
    const load = slow();
    const layout = (_, __, { outlet }) => ["[", outlet, "]"];
    start(
      {
        "/": () => "home",
        "/a": {
          view: layout,
          children: { ":id": { load, view: () => "done" }, quiet: { load, pending: null, view: () => "" } },
        },
      },
      { pending: () => "wait" },
    );
    navigate("/a/1");
    jest.advanceTimersByTime(99);
    expect(shows()).toBe("home");
    jest.advanceTimersByTime(1);
    expect(shows()).toBe("[wait]");
    load.calls[0].resolve();
    await settle();
    for (const path of ["/a/2", "/a/quiet"]) {
      navigate(path);
      jest.advanceTimersByTime(500);
      expect(shows()).toBe("[done]");
    }
  });

  test("a failure shows the nearest error view, which can retry", async () => {
    let retry;
    const [lazy, load] = [slow(), slow()];
    const error = (reason, again) => (retry = again) && reason.message;
    start({ "/": { error, view: (_, __, { outlet }) => ["[", outlet, "]"], children: { "/": { lazy } } } });
    lazy.calls[0].reject(new Error("offline"));
    await settle();
    expect(shows()).toBe("[offline]");
    retry();
    lazy.calls[1].resolve({ default: (_, __, { data }) => data, load, title: "Lazy" });
    await settle();
    load.calls[0].reject(new Error("500"));
    await settle();
    expect(shows()).toBe("[500]");
    retry();
    load.calls[1].resolve("data");
    await settle();
    expect([shows(), document.title, lazy.calls.length]).toEqual(["[data]", "Lazy", 2]);
  });

  test("an error view also takes a later error of the view's effects", () => {
    const bad = signal(false);
    start({ "/": () => () => bad.get() && explode("late") }, { error: (error) => error.message });
    bad.set(true);
    expect(shows()).toBe("late");
  });

  test("a failure does not wait for a router inside the view that it replaces", async () => {
    const failFor2 = async ({ params }) => params.id === "2" && explode("gone");
    const inner = {
      "/u/:id": { load: ({ params }) => params.id === "2" && new Promise(() => {}), view: () => "inner" },
    };
    start(
      { "/u/:id": { load: failFor2, view: () => <p ref={(node) => routes(node, inner)} /> } },
      { error: (error) => error.message },
    );
    for (const path of ["/u/1", "/u/2"]) await navigate(path);
    expect(shows()).toBe("gone");
  });

  test("are aborted when the router ends", async () => {
    const load = slow();
    start({ "/": { load, view: () => "" } });
    ends[0]();
    expect([load.calls[0].context.signal.aborted, navigating.get()]).toEqual([true, false]);
  });
});

describe("guards and redirects", () => {
  test("a guard covers its children and param changes, and false stays put", async () => {
    const lazy = slow();
    start(
      { "/u/:id": { guard: ({ params }) => params.id === "1", children: { "/": () => "user", secret: { lazy } } } },
      {},
      "#/u/1",
    );
    expect([await navigate("/u/2"), await navigate("/u/2/secret")]).toEqual([false, false]);
    expect([shows(), location.hash, lazy.calls.length]).toEqual(["user", "#/u/1", 0]);
  });

  test("false on first load is not found", () => {
    start({ "/": { redirect: "/admin" }, "/admin": { guard: () => false, view: () => "secret" }, "*": () => "404" });
    expect(shows()).toBe("404");
  });

  test("a slow guard leaves the old view alone, and a blocked navigation after a pending view brings that page back", async () => {
    jest.useFakeTimers();
    const [guard, lazy] = [slow(), slow()];
    let builds = 0;
    start({ "/": () => ++builds, "/a": { guard, view: () => "a" }, "/b": { lazy } }, { pending: () => "wait" });
    const first = navigate("/a");
    jest.advanceTimersByTime(100);
    guard.calls[0].resolve(false);
    expect([await first, shows()]).toEqual([false, "1"]);
    const second = navigate("/b");
    jest.advanceTimersByTime(100);
    expect(shows()).toBe("wait");
    lazy.calls[0].resolve({ default: () => "b", guard: () => false });
    expect([await second, shows(), location.hash]).toEqual([false, "2", "#/"]);
  });

  test("a write to the query that a guard refuses is undone", () => {
    jest.useFakeTimers();
    const tab = searchParam("tab");
    start({ "/": { guard: ({ query }) => query.get("tab") !== "x", view: () => tab } }, {}, "#/?tab=a");
    tab.set("x");
    jest.advanceTimersByTime(350);
    expect([shows(), location.hash]).toEqual(["a", "#/?tab=a"]);
  });

  test("beforeLeave may await reload, and navigate does not wait for a later page", async () => {
    start({
      "/": () => void beforeLeave(() => reload()),
      "/a": () => "a",
      "/b": () => "b",
      "/hangs": { load: slow(), view: () => "" },
    });
    expect(await navigate("/a")).toBe(true);
    const shown = navigate("/b");
    navigate("/hangs");
    expect(await shown).toBe(true);
  });

  test("redirects fill params, take one entry, and stop after 20 hops", async () => {
    using errors = captured("error");
    let hops = 0;
    start({
      "/": () => "",
      "/old/:id": { redirect: "/mid/:id?x=1" },
      "/mid/:id": { guard: ({ params }) => `/new/${params.id}`, view: () => "" },
      "/new/:id": ({ id }) => id,
      "/loop": { guard: () => ++hops && "/loop", view: () => "" },
    });
    const entries = history.length;
    expect([await navigate("/old/7"), shows(), location.hash, history.length - entries]).toEqual([
      true,
      "7",
      "#/new/7",
      1,
    ]);
    await navigate("/loop");
    expect([hops, errors.lines.length]).toEqual([21, 1]);
    expect(shows()).toContain("still redirecting after 20 hops");
  });

  test("beforeLeave refuses while its scope lives, and is not asked about anchors or searchParam", async () => {
    const asked = [];
    let allow = false;
    start({
      "/": () => void beforeLeave(async (to, from) => asked.push(from.path + to.path) && allow),
      "/:any": () => "away",
    });
    await navigate("#faq");
    searchParam("q").set("a");
    expect([await navigate("/a"), location.hash]).toEqual([false, "#/?q=a#faq"]);
    allow = true;
    expect([await navigate("/b"), await navigate("/c"), asked]).toEqual([true, true, ["//a", "//b"]]);
  });
});

describe("the location", () => {
  test("navigate never leaves the page", async () => {
    start({ "*": () => "" });
    for (const path of ["https://example.com/a", "//example.com", "javascript:alert(1)"]) await navigate(path);
    expect(location.href).toBe("http://localhost/#/javascript:alert(1)");
    expect(() => navigate(-1)).toThrow("navigate(): got -1");
  });

  test("route and currentRoute work with no router, observed or not", async () => {
    const match = route("/u/:id");
    const id = computed(() => match.get()?.id);
    expect(id.get()).toBeUndefined();
    location.hash = "#/u/1";
    expect(id.get()).toBe("1");
    const seen = [];
    ends.push(match.subscribe((params) => seen.push(params)));
    await navigate("/u/1?a");
    location.hash = "#/u/2";
    await tick();
    expect(seen).toEqual([{ id: "1" }, { id: "2" }]);
  });

  test("searchParam shows writes at once, coalesces them, and leaves the fallback out", () => {
    jest.useFakeTimers();
    const page = searchParam("page", "1");
    start(
      { "/": { load: ({ query }) => query.get("page"), view: (_, __, { data }) => [page, data] } },
      {},
      "#/?keep=a#top",
    );
    const writes = spyOn(history, "replaceState");
    for (let value = 2; value < 10; value++) page.set(String(value));
    expect([shows(), writes.mock.calls.length]).toEqual(["99", 1]);
    jest.advanceTimersByTime(350);
    expect(location.hash).toBe("#/?keep=a&page=9#top");
    page.set("1");
    jest.advanceTimersByTime(350);
    expect(location.hash).toBe("#/?keep=a#top");
    writes.mockRestore();
  });

  test("searchParam keeps every write with no router", () => {
    jest.useFakeTimers();
    for (const name of "abc") searchParam(name).set("1");
    jest.advanceTimersByTime(700);
    expect(location.hash).toBe("#/?a=1&b=1&c=1");
  });

  test("a Link with only a query keeps the path", async () => {
    start({ "*": () => <Link href="?page=2" /> });
    await navigate("/a");
    expect(app.innerHTML).toBe('<a href="#/a?page=2"></a>');
    await navigate("/b?page=2");
    expect(app.innerHTML).toBe('<a href="#/b?page=2" aria-current="page"></a>');
  });

  test("a late searchParam write does not cancel a navigation", async () => {
    const load = slow();
    start({ "/": () => "", "/a": { load, view: () => "a" } });
    const done = navigate("/a");
    searchParam("q").set("late");
    load.calls[0].resolve();
    expect([await done, location.hash]).toEqual([true, "#/a"]);
  });

  test("Link is current on its path and under it, and starts a lazy import", async () => {
    const lazy = slow();
    start({ "*": () => "", "/lazy": { lazy } });
    let links;
    ends.push(
      scope(
        () =>
          (links = [<Link href="/" />, <Link href="#/a" />, <Link href="/a" exact />, <Link href="/lazy" class="x" />]),
      ),
    );
    const current = async (path) =>
      (await navigate(path)) && links.map((link) => +(link.getAttribute("aria-current") === "page")).join("");
    expect([await current("/"), await current("/a?q"), await current("/a/b"), await current("/ab")]).toEqual([
      "1000",
      "0110",
      "0100",
      "0000",
    ]);
    for (const type of ["pointerenter", "focus"]) links[3].dispatchEvent(new Event(type));
    expect([lazy.calls.length, links[3].outerHTML]).toEqual([1, '<a href="#/lazy" class="x"></a>']);
  });

  test("two routers swap together, and the last one to end leaves no listener", async () => {
    const [added, removed] = [spyOn(globalThis, "addEventListener"), spyOn(globalThis, "removeEventListener")];
    const load = slow();
    const side = <aside />;
    start({ "/": () => <Link href="/a">1</Link>, "/a": () => "2" });
    ends.push(routes(side, { "/": () => "1", "/a": { load, view: () => "2" } }));
    const done = navigate("/a");
    expect(shows() + side.textContent).toBe("11");
    load.calls[0].resolve();
    await done;
    expect(shows() + side.textContent).toBe("22");
    for (const end of ends) end();
    expect(added.mock.calls.length).toBeGreaterThan(0);
    for (const call of added.mock.calls) expect(removed.mock.calls).toContainEqual(call);
    added.mockRestore();
    removed.mockRestore();
  });
});

test("after any navigations, Backs, blocked navigations and slow or failing loaders, URL and view agree and no scope leaks", async () => {
  const paths = ["/a/1", "/a/2", "/slow/1", "/slow/2", "/guarded", "/moved", "/b"];
  const action = fc.oneof(
    { weight: 3, arbitrary: fc.record({ go: fc.constantFrom(...paths), replace: fc.boolean() }) },
    fc.record({ step: fc.constantFrom(-1, 1) }),
    { weight: 2, arbitrary: fc.record({ finish: fc.nat(), well: fc.boolean() }) },
    fc.record({ leave: fc.constantFrom("yes", "no", "slow") }),
    fc.constantFrom({ wait: 100 }, { query: true }, { again: true }),
  );
  jest.useFakeTimers();
  using _failedReloads = captured("error");
  await holds(
    fc.asyncProperty(fc.array(action, { maxLength: 25, size: "max" }), async (actions) => {
      const open = [];
      const later = (good, bad) =>
        new Promise((resolve, reject) =>
          open.push((well) => (well ? resolve(good) : bad ? reject(bad) : resolve(false))),
        );
      let alive = 0;
      let leave = "yes";
      const counted = (child) => {
        alive++;
        onCleanup(() => alive--);
        return child;
      };
      const page = (name) => (_, params$) => counted(() => `/${name}${params$.get().id ? `/${params$.get().id}` : ""}`);
      const fallback = (text) => () => counted(() => text ?? currentRoute.get().path);
      // Room to go Back in, without reaching the entries of another run.
      for (let entry = 0; entry < 26; entry++) history.pushState({ signalbox: entry }, "", "#/b");
      const stopHook = beforeLeave(() => (leave === "slow" ? later(true) : leave === "yes"));
      const children = {
        "/a/:id": page("a"),
        "/slow/:id": { load: () => later(1, new Error()), view: page("slow") },
        "/guarded": { guard: () => later(true), view: page("guarded") },
        "/moved": { redirect: "/slow/2" },
      };
      const end = routes(
        app,
        { "(x)": { view: (_, __, { outlet }) => counted(outlet), children }, "/b": page("b"), "*": fallback() },
        { pending: fallback("pending"), error: fallback() },
      );
      const results = [];
      try {
        for (const { go, replace, step, finish, well, wait, query, again, ...rest } of actions) {
          if (go) results.push(navigate(go, { replace }));
          if (step) history.go(step);
          if (finish !== undefined) open.splice(finish % (open.length || 1), 1)[0]?.(well);
          if (query) searchParam("q").update((text) => `${text}x`);
          if (again) results.push(reload());
          leave = rest.leave ?? leave;
          jest.advanceTimersByTime(wait ?? 0);
          await settle();
        }
        do {
          open.pop()?.(true);
          await settle();
          jest.advanceTimersByTime(3000);
          await settle();
        } while (open.length);
        await Promise.all(results);
        const { path, query } = currentRoute.get();
        expect([shows(), location.hash, navigating.get()]).toEqual([
          path,
          `#${path}${query.size ? `?${query}` : ""}`,
          false,
        ]);
        expect(alive).toBeLessThanOrEqual(2);
      } finally {
        end();
        stopHook();
      }
      expect(alive).toBe(0);
    }),
    400,
  );
}, 60_000);
