// Route data on a bad network: failed refreshes, saves, and loaders that need their layout's data.

import { describe, expect, spyOn, test } from "bun:test";
import {
  boundary,
  effect,
  HttpError,
  inject,
  key,
  loadError,
  memoryHistory,
  navigate,
  notFound,
  optimistic,
  provide,
  redirect,
  reload,
  routes,
  scope,
  searchParam,
  signal,
  store,
  when,
} from "signalbox";
import { captured, tick } from "../support/helpers.js";
import { app, explode, settle, slow } from "./support.js";

const at = (start, options) => ({ history: memoryHistory(start), error: (error) => `failed: ${error}`, ...options });
const showData = (_params, _params$, { data, outlet }) => [data, outlet];

/** A loader that throws `fails` while that is set, and else returns `answer(context)`. */
function flaky(answer) {
  const load = async (context) => {
    load.runs++;
    const result = answer(context);
    if (load.fails) throw load.fails;
    return result;
  };
  return Object.assign(load, { runs: 0 });
}

describe("keepOnError", () => {
  test("a view and its data outlast a failure for the same params, and no other", async () => {
    const load = flaky(({ params, query }) => `${params.id}${query.get("q") ?? ""}`);
    let builds = 0;
    const view = (_params, _params$, { data }) => ++builds && [data, when(loadError, (error$) => [" ", error$])];
    using page = app({ "/:id": { load, view } }, at("/1"));
    const seen = [];
    for (const [fails, act] of [
      [null, reload],
      ["down", reload],
      ["still", () => searchParam("q").set("x")],
      [null, () => searchParam("q").set("y")],
      ["again", () => navigate("?q=z")],
      ["other", () => navigate("/2")],
    ]) {
      load.fails = fails;
      await act();
      await settle();
      seen.push(page.shows());
    }
    expect([seen, builds, loadError.get()]).toEqual([
      ["1", "1 down", "1 still", "1y", "1y again", "failed: other"],
      1,
      undefined,
    ]);
  });

  test("false turns it off, and it leaves redirects and not-found alone", async () => {
    for (const [options, own, fails, shown] of [
      [{ keepOnError: false }, undefined, "down", "failed: down"],
      [{}, false, "down", "failed: down"],
      [{}, undefined, redirect("/login"), "login"],
      [{}, undefined, notFound(), "missing"],
    ]) {
      const load = flaky(() => "data");
      const table = { "/": { keepOnError: own, load, view: showData }, "/login": () => "login", "*": () => "missing" };
      using page = app(table, at("/", options));
      await settle();
      load.fails = fails;
      await reload();
      expect(page.shows()).toBe(shown);
    }
  });

  test("a failure that nothing reads is logged, and the next page clears it", async () => {
    using logged = captured("error");
    const load = flaky(() => "data");
    using page = app({ "/": { load, view: showData }, "/b": () => "b" }, at("/"));
    await settle();
    load.fails = "unread";
    await reload();
    const stop = scope(() => effect(() => void loadError.get()));
    load.fails = "read";
    await reload();
    expect([page.shows(), loadError.get(), logged.lines]).toEqual(["data", "read", ["unread"]]);
    await navigate("/b");
    expect(loadError.get()).toBeUndefined();
    stop();
  });

  const refusal = new HttpError(401, undefined, "signed out");

  test.each([
    ["a new query", () => navigate("?id=2"), "down", "failed: down"],
    ["a searchParam write", () => searchParam("id").set("2"), "down", "failed: down"],
    ["a refusal by the server", reload, refusal, "failed: HttpError: signed out"],
  ])("after %s fails, the view stays only if something observes loadError", async (_name, act, fails, failed) => {
    for (const isObserved of [false, true]) {
      const load = flaky(({ query }) => `invoice ${query.get("id")}`);
      const view = (_params, _params$, { data }) => [data, isObserved && when(loadError, () => "!")];
      using page = app({ "/": { load, view } }, at("/?id=1"));
      await settle();
      load.fails = fails;
      await act();
      await settle();
      expect(page.shows()).toBe(isObserved ? "invoice 1!" : failed);
    }
  });

  /** A guarded layout with two pages. The layout shows `loadError` if `isObserved`. */
  function guarded({ isObserved = true, check = () => true, options } = {}) {
    const [guard, load] = [flaky(check), flaky(({ query }) => `data${query.get("q") ?? ""}`)];
    const view = (_params, _params$, { outlet }) => [<input />, outlet, isObserved && when(loadError, () => "!")];
    const children = { "/a": { load, view: showData }, "/b": () => "b" };
    return Object.assign(app({ "/": { guard, view, children } }, at("/a", options)), { guard, load });
  }

  test("a guard that fails on reload() keeps the page, runs no loader, and is tried again", async () => {
    const user = signal("Ada");
    using page = guarded({ check: () => !!user.get() });
    await settle();
    const input = page.element.querySelector("input");
    page.guard.fails = "offline";
    await reload();
    await reload();
    expect([page.shows(), loadError.get(), page.load.runs]).toEqual(["data!", "offline", 1]);
    page.guard.fails = undefined;
    await reload();
    expect([page.shows(), page.load.runs, page.element.querySelector("input") === input]).toEqual(["data", 2, true]);

    page.guard.fails = "offline";
    await reload();
    page.guard.fails = undefined;
    user.set(null);
    await settle();
    expect(page.shows()).toBe("Page not found.");
  });

  const user = signal("Ada");

  test.each([
    ["its signal has changed", { check: () => !!user.get() }, () => user.set("Bo"), "down"],
    ["it is asked about another page", {}, () => navigate("/b"), "down"],
    [
      "it is asked about a query that it reads",
      { check: ({ query }) => !query.has("x") },
      () => navigate("?x"),
      "down",
    ],
    ["the data is for another query and nothing says so", { isObserved: false }, () => navigate("?q=1"), "down"],
    ["the server has refused the user", {}, reload, refusal],
    ["keepOnError is false", { options: { keepOnError: false } }, reload, "down"],
  ])("a guard that fails takes the page away if %s", async (_name, setup, act, fails) => {
    using page = guarded(setup);
    await settle();
    page.guard.fails = fails;
    await act();
    await settle();
    expect(page.shows()).toBe(`failed: ${fails}`);
  });
});

describe("a live guard that passes again", () => {
  function account(user, view = showData, answer = () => user.peek().name) {
    const [load, outer] = [flaky(answer), flaky(() => "outer:")];
    const children = { "/": { guard: () => !!user.get(), children: { "/": { load, view } } } };
    return Object.assign(app({ "/": { load: outer, view: showData, children } }, at("/")), { load, outer });
  }

  test("reruns the loaders under it and no others, and keeps the view", async () => {
    const user = signal({ name: "Ada" });
    const seen = [];
    using page = account(
      user,
      (_params, _params$, { data }) => void effect(() => seen.push([user.get().name, data.get()])),
    );
    await settle();
    user.set({ name: "Bo" });
    await settle();
    expect([seen.join(" "), page.load.runs, page.outer.runs]).toEqual(["Ada,Ada Bo,Bo", 2, 1]);
  });

  test("drops a load that began for the previous user", async () => {
    const [user, load] = [signal("Ada"), slow()];
    using page = app({ "/": { guard: () => !!user.get(), load, view: showData } }, at("/"));
    user.set("Bo");
    load.calls[0].resolve("Ada's");
    load.calls[1].resolve("Bo's");
    await settle();
    expect([page.shows(), load.calls[0].context.signal.aborted]).toEqual(["Bo's", true]);
  });

  test("does not keep the previous user's data when the loader fails", async () => {
    const user = signal({ name: "Ada" });
    using page = account(user, (_params, _params$, { data }) => [data, when(loadError, () => "!")]);
    await settle();
    page.load.fails = "down";
    await reload();
    user.set({ name: "Bo" });
    await settle();
    expect(page.shows()).toBe("outer:failed: down");
  });

  test("recreates a view that copied its data only if the data differs", async () => {
    const user = signal({ name: "Ada", token: 1 });
    let builds = 0;
    using page = account(user, (_params, _params$, { data }) => `${data.peek()} ${++builds}`);
    const seen = [];
    for (const next of [{ token: 2 }, { name: "Bo" }]) {
      await settle();
      user.patch(next);
      await settle();
      seen.push(page.shows());
    }
    expect(seen).toEqual(["outer:Ada 1", "outer:Bo 2"]);
  });

  test("reruns the loaders of a router inside its view, also for a store", async () => {
    const session = store({ name: "Ada" });
    const view = () => <div ref={(inner) => routes(inner, { "/": { load: () => session.name, view: showData } })} />;
    using page = app({ "/": { guard: () => !!session.name, view } }, at("/"));
    session.name = "Bo";
    await settle();
    expect(page.shows()).toBe("Bo");
  });

  test("does not loop with a loader that writes its signal", async () => {
    using logged = captured("error");
    for (const [changes, runs, errors] of [
      [false, 1, 0],
      [true, 21, 1],
    ]) {
      const user = signal({ name: "Ada", visits: 0 });
      using page = account(user, showData, async () => {
        await null;
        user.patch({ visits: user.peek().visits + +changes });
        return "done";
      });
      await tick();
      expect([page.shows(), page.load.runs, logged.lines.length]).toEqual(["outer:done", runs, errors]);
    }
  });
});

describe("a save", () => {
  test("that is written to data outlasts an older load, and the loader runs again", async () => {
    const load = slow();
    let data;
    using page = app({ "/": { load, view: (_params, _params$, context) => (data = context.data) } }, at("/"));
    load.calls[0].resolve("first");
    await settle();
    const done = reload();
    data.set("saved");
    load.calls[1].resolve("older");
    await settle();
    expect(page.shows()).toBe("saved");
    load.calls[2].resolve("newer");
    await done;
    expect([page.shows(), load.calls.length]).toEqual(["newer", 3]);
  });

  test("runs only its own loader again, and those that asked for it; and if that fails the page stays", async () => {
    using logged = captured("error");
    const [outer, own, asker, bystander] = [() => "o", () => "d", ({ parent }) => parent(), () => "b"].map(flaky);
    let [guards, target] = [0];
    const view = (...args) => showData(...args, (target = args[2].data));
    const inner = { "/": { load: asker, view: showData, children: { "/": { load: bystander, view: showData } } } };
    const table = {
      "/": {
        guard: () => ++guards > 0,
        load: outer,
        view: showData,
        children: { "/": { load: own, view, children: inner } },
      },
    };
    using page = app(table, at("/"));
    await settle();
    await optimistic(
      target,
      () => "D",
      async () => {},
    );
    expect(page.shows()).toBe("oDdb");
    await settle();
    expect([page.shows(), guards, [outer, own, asker, bystander].map(({ runs }) => runs)]).toEqual([
      "oddb",
      1,
      [1, 2, 2, 1],
    ]);
    own.fails = asker.fails = "offline";
    await optimistic(
      target,
      () => "D",
      async () => {},
    );
    await settle();
    await settle();
    expect([page.shows(), loadError.get(), logged.lines[0]]).toEqual(["oDdb", "offline", "offline"]);
  });

  test("is not overtaken by leaving its page and coming back", async () => {
    let [likes, target] = [0];
    const save = slow();
    const view = (_params, _params$, { data }) => (target = data);
    using page = app({ "/": { load: async () => likes, view }, "/away": () => "away" }, at("/"));
    await settle();
    optimistic(target, (count) => count + 1, save);
    await navigate("/away");
    const back = navigate("/");
    await settle();
    expect([await back, page.shows()]).toEqual([true, "1"]);
    save.calls[0].resolve((likes += 5));
    await settle();
    expect(page.shows()).toBe("5");
  });

  test("may wait for the way back to its own page, and is undone there if it then fails", async () => {
    let target;
    const [send, load] = [slow(), flaky(() => 0)];
    const view = (_params, _params$, { data }) => (target = data);
    using page = app({ "/": { load, view }, "/away": () => "away" }, at("/"));
    using _ = captured("error");
    await settle();
    const save = async () => {
      await send();
      await navigate("/");
      load.fails = "offline";
      throw page.shows();
    };
    const saving = optimistic(target, (count) => count + 1, save).catch((shown) => shown);
    await navigate("/away");
    send.calls[0].resolve();
    expect([await saving, page.shows()]).toEqual(["1", "0"]);
  });

  test("stays through a write to a part of the query that its loader does not read", async () => {
    let target;
    const view = (_params, _params$, { data }) => (target = data);
    using page = app({ "/": { load: async ({ query }) => query.get("sort") ?? "none", view } }, at("/"));
    await settle();
    optimistic(target, (text) => `${text}!`, slow());
    const seen = [];
    for (const name of ["panel", "sort"]) {
      searchParam(name).set("x");
      await settle();
      seen.push(page.shows());
    }
    expect(seen).toEqual(["none!", "x"]);
  });

  test("whose refresh redirects asks the guards about the new address", async () => {
    let target;
    const load = flaky(() => 1);
    const children = { "/a": { load, view: (_, __, { data }) => (target = data) }, "/admin": () => "admin" };
    const guard = ({ path }) => path !== "/admin" || "/denied";
    using page = app({ "/": { guard, children }, "/denied": () => "denied" }, at("/a"));
    await settle();
    load.fails = redirect("/admin");
    await optimistic(target, Number, async () => {});
    await settle();
    expect(page.shows()).toBe("denied");
  });

  test("does not let go of a view that a live guard holds on its way out of the app", async () => {
    let target;
    const user = signal({ name: "Ada" });
    const leaves = ["assign", "replace"].map((name) => spyOn(location, name).mockImplementation(() => {}));
    const guard = () => !!user.get() || explode(redirect("http://localhost/sso", { external: true }));
    const view = (_, __, { data }) => (target = data) && (() => user.get().name);
    using page = app({ "/": { guard, load: async () => 1, view } }, at("/", { liveGuards: true }));
    await settle();
    await optimistic(target, Number, async () => user.set(null));
    await settle();
    for (const spy of leaves) spy.mockRestore();
    expect(page.shows()).toBe("Ada");
  });

  test("may wait for reload", async () => {
    let [likes, target] = [0];
    using page = app(
      { "/": { load: async () => likes, view: (_params, _params$, { data }) => (target = data) } },
      at("/"),
    );
    await settle();
    await optimistic(
      target,
      (count) => count + 1,
      () => (likes += 5) && reload(),
    );
    await settle();
    expect(page.shows()).toBe("5");
  });
});

describe("parent()", () => {
  const nested = (layout, child) => ({
    "/:team": {
      load: layout,
      view: showData,
      children: { "(group)": { children: { "/:id": { load: child, view: showData } } } },
    },
  });

  test("returns the nearest layout's data, and a loader that asked runs again with it", async () => {
    const layout = flaky(({ params, query }) => `${params.team}${query.get("q") ?? ""}`);
    const child = flaky(async ({ params, parent }) => {
      await Promise.resolve();
      return `>${await parent()}.${params.id}`;
    });
    using page = app(nested(layout, child), at("/a/1"));
    await settle();
    const seen = [];
    for (const path of ["/a/1", "/a/2", "/a/2?q=x", "/a/2?q=x#top", "/b/2"]) {
      await navigate(path);
      seen.push([page.shows(), layout.runs, child.runs]);
    }
    expect(seen).toEqual([
      ["a>a.1", 1, 1],
      ["a>a.2", 1, 2],
      ["ax>ax.2", 2, 3],
      ["ax>ax.2", 2, 3],
      ["b>b.2", 3, 4],
    ]);
  });

  test("a loader that asks late gets the layout's latest load", async () => {
    const [layout, child] = [slow(), slow()];
    const readsQuery = (context) => context.query && layout(context);
    using page = app(
      nested(readsQuery, (context) => child(context).then(context.parent)),
      at("/a/1"),
    );
    searchParam("q").set("x");
    child.calls[0].resolve();
    layout.calls[1].resolve("new");
    await settle();
    expect([page.shows(), child.calls.length]).toEqual(["newnew", 1]);
  });

  test("fails as the layout does, and is undefined with no layout", async () => {
    using page = app(
      {
        ...nested(
          async () => explode("down"),
          ({ parent }) => parent(),
        ),
        "/": { load: ({ parent }) => parent().then(String), view: showData },
      },
      at("/"),
    );
    await settle();
    expect(page.shows()).toBe("undefined");
    await navigate("/a/1");
    expect(page.shows()).toBe("failed: Error: down");
  });
});

test("a boundary around an outlet lets the next page show", async () => {
  for (const next of ["/in/b", "/in/a/2", "/in", "/out"]) {
    const bad = signal(false);
    const page = (_params, params$) => () => (bad.get() && params$.get().id === "1" ? explode("late") : "a");
    const inner = {
      view: (_params, _params$, { outlet }) => ["in:", outlet],
      children: { "/a/:id": page, "/b": () => "b" },
    };
    const view = (_params, _params$, { outlet }) =>
      boundary(
        () => <p>{outlet}</p>,
        () => "fallback",
      );
    using shown = app(
      { "/": { view, children: { "/in": inner, "/out": () => "out" } } },
      { history: memoryHistory("/in/a/1") },
    );
    bad.set(true);
    expect(shown.shows()).toBe("fallback");
    await navigate(next);
    expect(shown.shows()).toBe({ "/in/b": "in:b", "/in/a/2": "in:a", "/in": "in:", "/out": "out" }[next]);
  }
});

test("a boundary or a provide with nothing but the outlet in it covers the page", async () => {
  const [bad, NAME] = [signal(false), key("name")];
  const child =
    (_params, _params$, _context, name = inject(NAME)) =>
    () =>
      bad.get() ? explode("late") : name;
  const view = (_, __, { outlet }) =>
    boundary(
      () => provide(NAME, "inner", () => outlet),
      () => "fallback",
    );
  using page = app({ "/": { view, children: { "/": child } } }, { history: memoryHistory("/") });
  expect(page.shows()).toBe("inner");
  bad.set(true);
  expect(page.shows()).toBe("fallback");
});

test("a view that fails while its refresh is under way is not made again without data", async () => {
  const [load, bad] = [slow(), signal(false)];
  const view =
    (_, __, { data }) =>
    () =>
      bad.get() ? explode("late") : data.get().name;
  using page = app({ "/": { load, view } }, at("/"));
  load.calls[0].resolve({ name: "a" });
  await settle();
  reload();
  bad.set(true);
  bad.set(false);
  load.calls[1].reject("offline");
  await settle();
  expect(page.shows()).toBe("failed: offline");
});

test("an external redirect takes only http and https, and any other never leaves", async () => {
  for (const url of ["javascript:alert(1)", " JaVa\tScript:1", "data:text/html,a", "mailto:a@example.com", "http://"]) {
    expect(() => redirect(url, { external: true })).toThrow(/^redirect\(\): got .*; expected an http: or https: URL/);
  }
  using page = app(
    { "/": { guard: () => explode(redirect("https://example.com/")), view: () => "" }, "*": () => "here" },
    at("/"),
  );
  expect([page.shows(), location.host]).toEqual(["here", "localhost"]);
});
