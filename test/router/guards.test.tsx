import { afterEach, describe, expect, jest, test } from "bun:test";
import fc from "fast-check";
import {
  batch,
  beforeLeave,
  currentRoute,
  defineRoute,
  effect,
  list,
  memoryHistory,
  navigate,
  navigating,
  notFound,
  onCleanup,
  redirect,
  reload,
  routes,
  searchParam,
  signal,
} from "signalbox";
import { captured, holds } from "../support/helpers.js";
import { app, explode, settle, slow } from "./support.js";

const at = (path, options) => ({ history: memoryHistory(path), ...options });
const layout =
  (name) =>
  (_, __, { outlet }) => [name, "[", outlet, "]"];

afterEach(() => jest.useRealTimers());

describe("a guard is never skipped", () => {
  test.each([
    ["reload", () => reload()],
    ["the same URL", () => navigate("/me")],
    ["a query", () => navigate("?page=2")],
    ["an anchor", () => navigate("#top")],
    ["a searchParam that a loader reads", () => searchParam("page").set("2")],
  ])("by %s", async (_, act) => {
    let signedIn = true;
    let loads = 0;
    const me = { guard: () => signedIn || "/login", load: ({ query }) => [loads++, query], view: () => "me" };
    using page = app({ "/me": me, "/login": () => "login" }, at("/me"));
    signedIn = false;
    await act();
    expect([page.shows(), loads]).toEqual(["login", 1]);
  });

  test("by retry, and false then leaves no page to stay on", async () => {
    let [signedIn, loads, retry] = [true, 0];
    const error = (_, again) => (retry = again) && "failed";
    const load = () => ++loads && explode("down");
    using page = app({ "/": { guard: () => signedIn, load, view: () => "", error } }, at("/"));
    signedIn = false;
    retry();
    expect([page.shows(), loads]).toEqual(["Page not found.", 1]);
  });

  test("by the loader of a router inside its view", async () => {
    const guard = slow();
    let loads = 0;
    const view = () => <p ref={(node) => routes(node, { "/me": { load: () => loads++, view: () => "inner" } })} />;
    using page = app({ "/me": { guard, view }, "/login": () => "login" }, at("/me"));
    guard.calls[0].resolve(true);
    await settle();
    const done = reload();
    guard.calls[1].resolve("/login");
    await done;
    expect([page.shows(), loads]).toEqual(["login", 1]);
  });

  test("by a signal in place of its value", () => {
    using _ = captured("error");
    using page = app({ "/": { guard: () => signal(false) || "/login", view: () => "secret" } }, at("/"));
    expect(page.shows()).toContain("call get() on a signal");
  });

  test("though a write to the query that nothing read asks none", () => {
    let asked = 0;
    using _ = app({ "/": { guard: () => ++asked, load: () => 1, view: () => "" } }, at("/"));
    searchParam("q").set("a");
    expect(asked).toBe(1);
  });

  test.each([
    [true, true, "page"],
    [true, false, "Page not found."],
    [false, true, "Page not found."],
    [undefined, false, "Page not found."],
  ])("when the table says %p and the lazy module %p", async (table, module, shows) => {
    const lazy = async () => ({ default: () => "page", guard: () => module });
    using page = app({ "/": { lazy, guard: table === undefined ? undefined : () => table } }, at("/"));
    await settle();
    expect(page.shows()).toBe(shows);
  });

  test("a lazy module's filters count beside the table's, in a default export that is a route too", async () => {
    const lazy = async () => ({ default: defineRoute("/:id", { filters: { id: /^1/ }, view: () => "page" }) });
    using page = app({ "/:id": { lazy, filters: { id: /2$/ } } }, at("/"));
    const seen = [];
    for (const path of ["/12", "/22", "/11"]) seen.push((await navigate(path)) && page.shows());
    expect(seen).toEqual(["page", "Page not found.", "Page not found."]);
  });
});

describe("liveGuards", () => {
  /** Every kind of binding, each of which throws on null. */
  const greedy = (user) => () => {
    effect(() => user.get().name);
    return [() => user.get().name, list([1], () => <b title={() => user.get().name} />)];
  };

  test("false turns them off", () => {
    const user = signal(true);
    using page = app({ "/": { guard: () => user.get(), view: () => "in" } }, at("/", { liveGuards: false }));
    user.set(false);
    expect(page.shows()).toBe("in");
  });

  test("leave at once, without asking beforeLeave, while the layout around sees the change", () => {
    const user = signal({ name: "Ada" });
    const view = (_, __, { outlet }) => [() => user.get()?.name ?? "nobody", ":", outlet];
    const me = { guard: () => !!user.get() || "/login", view: () => [greedy(user)(), void beforeLeave(() => false)] };
    using page = app({ "/": { view, children: { me, login: () => "login" } } }, at("/me"));
    user.set(null);
    expect(page.shows()).toBe("nobody:login");
  });

  test("hold the view while an async guard thinks, and let it go on with its state if it passes", async () => {
    const user = signal({ name: "Ada" });
    const answer = slow();
    let builds = 0;
    const me = {
      guard: () => (user.get() ? answer() : answer().then(() => "/login")),
      view: () => [++builds, greedy(user)()],
    };
    using page = app({ "/me": me, "/login": () => "login" }, at("/me"));
    const seen = [];
    for (const next of [{ name: "Bo" }, null, undefined]) {
      answer.calls.at(-1).resolve(true);
      await settle();
      seen.push(page.shows());
      if (next !== undefined) user.set(next);
      seen.push(page.shows());
    }
    expect(seen).toEqual(["1Ada", "1Ada", "1Bo", "1Bo", "login", "login"]);
  });

  test("a layout that places the outlet anew does not make the refused view again", async () => {
    const user = signal({ name: "Ada" });
    const view =
      (_, __, { outlet }) =>
      () =>
        user.get() ? <b>{outlet}</b> : <i>{outlet}</i>;
    const children = {
      me: { guard: () => !!user.get() || "/login", view: greedy(user) },
      login: { lazy: async () => ({ default: () => "login" }) },
    };
    using page = app({ "/": { view, children } }, at("/me"));
    user.set(null);
    expect(page.shows()).toBe("");
    await settle();
    expect(page.shows()).toBe("login");
  });

  test("cover a navigation whose loader is still running", async () => {
    const user = signal({ name: "Ada" });
    const load = slow();
    const me = { guard: () => !!user.get() || "/login", load, view: greedy(user) };
    using page = app({ "/me": me, "/login": () => "login" }, at("/"));
    const done = navigate("/me");
    user.set(null);
    expect([await done, page.shows(), load.calls[0].context.signal.aborted]).toEqual([true, "login", true]);
  });

  test.each([
    ["in one batch", (signOut) => batch(() => [signOut(), navigate("/")])],
    ["first", (signOut) => [signOut(), navigate("/")]],
    ["while it asks", (signOut) => [navigate("/"), signOut()]],
  ])("a leave hook's dialog cannot keep a user who signs out %s", async (_, act) => {
    const user = signal({ name: "Ada" });
    const view = () => [greedy(user)(), void beforeLeave(() => new Promise(() => {}))];
    const login = { lazy: async () => ({ default: () => "login" }) };
    using page = app(
      { "/me": { guard: () => !!user.get() || "/login", view }, "/login": login, "/": () => "home" },
      at("/me"),
    );
    act(() => user.set(null));
    await settle();
    expect([page.shows(), navigating.get()]).toEqual(["home", false]);
  });

  test("a change that passes shows at once, though another page is loading", async () => {
    const user = signal({ name: "Ada" });
    const load = slow();
    using page = app(
      { "/me": { guard: () => !!user.get(), view: greedy(user) }, "/b": { load, view: () => "b" } },
      at("/me"),
    );
    const done = navigate("/b");
    user.set({ name: "Bo" });
    expect(page.shows()).toBe("Bo");
    load.calls[0].resolve();
    expect([await done, page.shows()]).toEqual([true, "b"]);
  });

  test.each(["pending", "error"])("hold the route's %s view too", async (field) => {
    jest.useFakeTimers();
    const user = signal({ name: "Ada" });
    const load = field === "error" ? () => explode("down") : slow();
    const me = { guard: () => !!user.get() || "/login", load, view: () => "", [field]: greedy(user) };
    using page = app({ "/me": me, "/login": { load: async () => {}, view: () => "login" } }, at("/me"));
    jest.advanceTimersByTime(100);
    expect(page.shows()).toBe("Ada");
    user.set(null);
    await settle();
    expect(page.shows()).toBe("login");
  });

  test("false is not found until the guard passes again, and a page that was left is not watched", async () => {
    const open = signal(true);
    let asked = 0;
    using page = app({ "/": { guard: () => ++asked && open.get(), view: () => "in" }, "/b": () => "b" }, at("/"));
    const seen = [false, true].map((value) => open.set(value) ?? page.shows());
    await navigate("/b");
    open.set(false);
    expect([...seen, asked]).toEqual(["Page not found.", "in", 3]);
  });

  test("a guard may fetch the user that it reads, but not change it for ever", async () => {
    using errors = captured("error");
    const user = signal(null);
    const table = {
      "/": { guard: async () => !!(user.get() ?? user.set(await "Ada") ?? true), view: () => user.map(String) },
      "/loop": { guard: async () => user.set({ was: await user.get() }) ?? true, view: () => "" },
    };
    using page = app(table, at("/"));
    await settle();
    expect(page.shows()).toBe("Ada");
    await navigate("/loop");
    expect([page.shows(), errors.lines.length]).toEqual([expect.stringContaining("keeps changing a signal"), 1]);
  });

  test("whatever the order of sign-ins, navigations and answers, no view meets null and the page ends right", async () => {
    jest.useFakeTimers();
    const action = fc.oneof(
      fc.record({ go: fc.constantFrom("/a/1", "/a/2", "/b", "/open", "/login"), both: fc.boolean() }),
      fc.record({ name: fc.constantFrom("Ada", "Bo", null) }),
      fc.record({ finish: fc.nat() }),
      fc.constantFrom({ wait: 100 }, { step: -1 }, { query: true }, { again: true }),
    );
    using errors = captured("error");
    await holds(
      fc.asyncProperty(fc.array(action, { maxLength: 25, size: "max" }), fc.boolean(), async (actions, isAsync) => {
        const open = [];
        const later = (value) => new Promise((resolve) => open.push(() => resolve(value)));
        const user = signal({ name: "Ada" });
        const guardResult = () => !!user.get() || "/login";
        const options = at("/a/1", { pending: () => "wait" });
        const children = { "/a/:id": { load: () => later(), view: greedy(user) }, "/b": greedy(user) };
        using page = app(
          {
            "(in)": { guard: () => (isAsync ? later(guardResult()) : guardResult()), children },
            "/open": () => "/open",
            "/login": { load: () => later(), view: () => "/login" },
          },
          options,
        );
        for (const { go, both, name, finish, wait, step, query, again } of actions) {
          if (go) batch(() => [both && user.set(null), navigate(go)]);
          if (name !== undefined) user.set(name && { name });
          if (finish !== undefined) open.splice(finish % (open.length || 1), 1)[0]?.();
          if (step) options.history.go(step);
          if (query) searchParam("q").update((text) => `${text}x`);
          if (again) reload();
          jest.advanceTimersByTime(wait ?? 0);
          await settle();
        }
        do {
          open.pop()?.();
          await settle();
        } while (open.length);
        const { path } = currentRoute.get();
        expect([page.shows(), navigating.get(), errors.lines]).toEqual([
          /^\/[ab]/.test(path) ? user.get().name : path,
          false,
          [],
        ]);
      }),
      600,
    );
  });
});

describe("redirect and notFound", () => {
  test("not found shows the nearest * inside its layouts, whose loaders do not run again", async () => {
    let loads = 0;
    const gone = { load: async () => explode(notFound()), view: () => "no" };
    using page = app(
      {
        "(other)": { view: layout("other"), children: { "*": () => "other 404" } },
        "(shop)": {
          load: () => loads++,
          view: layout("shop"),
          children: {
            "/items/:id": gone,
            "/deep": { view: layout("deep"), children: { ":id": gone } },
            "*": () => "404",
          },
        },
        "/closed": { guard: () => explode(notFound()), children: { "*": () => "no" } },
      },
      at("/"),
    );
    const seen = [];
    for (const path of ["/items/1", "/deep/1", "/closed/x"]) {
      seen.push([await navigate(path), currentRoute.get().path, page.shows()]);
    }
    expect([...seen, loads]).toEqual([
      [true, "/items/1", "shop[404]"],
      [true, "/deep/1", "shop[404]"],
      [true, "/closed/x", "other[other 404]"],
      1,
    ]);
  });

  test("a loader's redirect aborts the loaders under it, and a loop of them stops", async () => {
    using errors = captured("error");
    const inner = slow();
    using page = app(
      {
        "/a": { load: async () => explode(redirect("/b")), children: { "/": { load: inner, view: () => "" } } },
        "/b": () => "b",
        "/loop": { load: () => explode(redirect("/loop")), view: () => "" },
      },
      at("/"),
    );
    await navigate("/a");
    expect([page.shows(), inner.calls[0].context.signal.aborted]).toEqual(["b", true]);
    await navigate("/loop");
    expect([page.shows(), errors.lines.length]).toEqual([expect.stringContaining("still redirecting"), 1]);
  });

  test("a slow loader that leads back to where the user was leaves no entry", async () => {
    jest.useFakeTimers();
    const [load, options] = [slow(), at("/", { pending: () => "wait" })];
    using page = app({ "/": () => "home", "/list": () => "list", "/item": { load, view: () => "" } }, options);
    await navigate("/list");
    const done = navigate("/item");
    jest.advanceTimersByTime(100);
    load.calls[0].reject(redirect("/list"));
    expect([await done, page.shows()]).toEqual([true, "list"]);
    options.history.go(-1);
    expect(page.shows()).toBe("home");
  });

  test("a redirect field may be relative and use params", () => {
    using _ = app({ "/a/b/:id": { redirect: "../../c/:id" }, "*": () => "" }, at("/a/b/7"));
    expect(currentRoute.get().path).toBe("/a/c/7");
  });

  test("thrown from a view, it says where it belongs", () => {
    using _ = captured("error");
    using page = app({ "/": () => explode(redirect("/b")) }, at("/"));
    expect(page.shows()).toContain("redirect(): throw it from a guard or a loader");
    expect(() => redirect(7)).toThrow("redirect(): got 7");
  });
});

test("no pending view shows for a lazy layout while a guard inside it may refuse", () => {
  jest.useFakeTimers();
  const children = { "/": { guard: () => false, view: () => "" } };
  using page = app({ "/": () => "form", "/a": { lazy: slow(), children } }, at("/", { pending: () => "wait" }));
  navigate("/a");
  jest.advanceTimersByTime(100);
  expect(page.shows()).toBe("form");
});

test("a guard and a loader get the URL, and what they make ends with the page that needs it", async () => {
  const log = [];
  const note = (name) => (context) => {
    const { url } = context;
    log.push(`${name} ${url}`);
    onCleanup(() => log.push(`end ${name} ${url}`));
    context.params.id = "edited";
    return true;
  };
  using page = app({ "/:id": { guard: note("guard"), load: note("load"), view: ({ id }) => id } }, at("/a?b=c#d"));
  expect(page.shows()).toBe("a");
  await navigate("/");
  expect(log).toEqual(["guard /a?b=c#d", "load /a?b=c#d", "end guard /a?b=c#d", "end load /a?b=c#d"]);
});

test.each([
  [false, "form", "/"],
  [true, "next", "/next"],
])("an edit during the load asks beforeLeave again, which answers %p", async (answer, shown, path) => {
  jest.useFakeTimers();
  const [load, answers] = [slow(), [true, answer]];
  const view = () => [<p>form</p>, void beforeLeave(async () => answers.shift())];
  using page = app({ "/": view, "/next": { load, view: () => "next" } }, at("/", { pending: () => "wait" }));
  const arrival = navigate("/next");
  await settle();
  page.element.firstElementChild.dispatchEvent(new Event("input"));
  jest.advanceTimersByTime(100);
  expect(page.shows()).toBe("form");
  load.calls[0].resolve();
  expect([await arrival, page.shows(), currentRoute.get().path, answers]).toEqual([answer, shown, path, []]);
});
