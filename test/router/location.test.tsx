import { afterEach, beforeEach, describe, expect, jest, spyOn, test } from "bun:test";
import fc from "fast-check";
import {
  batch,
  beforeLeave,
  computed,
  currentRoute,
  debounce,
  hashHistory,
  href,
  Link,
  matches,
  memoryHistory,
  mount,
  navigate,
  pathHistory,
  reload,
  route,
  routes,
  scope,
  searchParam,
  signal,
  when,
} from "signalbox";
import { holds } from "../support/helpers.js";
import { app, explode, settle, slow } from "./support.js";

const at = (path, options) => ({ history: memoryHistory(path), ...options });
const ANY = { "*": () => () => currentRoute.get().path };

beforeEach(() => history.pushState(null, "", "/"));
afterEach(() => {
  jest.useRealTimers();
  jest.restoreAllMocks();
  history.pushState(null, "", "/");
});

describe("histories", () => {
  test("two at once are an error that loses nothing; a router that names none follows the page's", () => {
    using first = app(ANY, at("/a"));
    using second = app(ANY);
    for (const history of [hashHistory(), memoryHistory(), memoryHistory, window.history]) {
      expect(() => routes(second.element, ANY, { history })).toThrow("the one history that all routers on the page");
    }
    navigate("/b");
    expect([first.shows(), second.shows(), location.hash]).toEqual(["/b", "/b", ""]);
  });

  test("a navigation ends with its router, and never reaches the next history", async () => {
    const stop = beforeLeave(async () => true);
    {
      using _ = app({ "/": () => "", "/slow": { load: slow(), view: () => "" } }, at("/"));
      navigate("/slow");
      await settle();
    }
    await settle();
    stop();
    expect([location.hash, currentRoute.get().path]).toEqual(["", "/"]);
  });

  test("a redirect's param may spell the base", () => {
    history.pushState(null, "", "/blog/t/blog");
    using page = app({ "/t/:tag": { redirect: "/:tag" }, ...ANY }, { history: pathHistory("/blog") });
    expect(page.shows()).toBe("/blog");
  });

  test("mounting again may bring another, and the same base is the same history", () => {
    const element = <div />;
    const render = (path) => () => <p ref={(node) => routes(node, ANY, at(path))} />;
    mount(element, render("/a"));
    const end = mount(element, render("/b"));
    expect(element.textContent).toBe("/b");
    end();
    expect(pathHistory("/app/")).toBe(pathHistory("app"));
    expect(() => pathHistory("https://example.com/app")).toThrow('pathHistory(): got "https://example.com/app"');
  });

  test("what was reading the location follows the history in use", () => {
    const seen = [];
    const stop = currentRoute.subscribe(({ path }) => seen.push(path));
    const bar = <p />;
    const end = mount(bar, () => <Link href="/x" />);
    {
      history.pushState(null, "", "/app/a");
      using _ = app(ANY, { history: pathHistory("/app") });
      seen.push(bar.firstElementChild.getAttribute("href"));
    }
    expect([...seen, bar.firstElementChild.getAttribute("href")]).toEqual(["/", "/a", "/app/x", "/", "#/x"]);
    stop();
    end();
  });

  test.each(["/", "/app", "/my app/v1"])("navigate and Link never leave the base %s", (base) => {
    using page = app(ANY, { history: pathHistory(base) });
    const piece = fc.constantFrom(
      "/",
      "\\",
      "..",
      ".",
      "%2e%2E",
      "app",
      "-two",
      "\t",
      "?",
      "#",
      "example.com",
      "https:",
      "@",
    );
    const prefix = new URL(`${base}/`.replace("//", "/"), location.origin).href;
    holds(
      fc.property(fc.array(piece, { maxLength: 7 }), (pieces) => {
        navigate(pieces.join(""));
        expect(location.href).toStartWith(prefix);
        const { path } = currentRoute.get();
        expect([page.shows(), new URL(href(`${path === "/" ? "" : "/x"}/`), location.href).href]).toEqual([
          path,
          expect.stringContaining(prefix),
        ]);
      }),
      500,
    );
  });

  test("a path that the base only begins is not under it", () => {
    using page = app(ANY, { history: pathHistory("/app") });
    const seen = ["/apple", "/app/a", href("/app/a")].map(
      (path) => navigate(path) && [page.shows(), location.pathname],
    );
    expect(seen).toEqual([
      ["/apple", "/app/apple"],
      ["/a", "/app/a"],
      ["/app/a", "/app/app/a"],
    ]);
  });

  test.each([
    ["throws", () => explode("too many")],
    ["drops them", () => {}],
  ])("the URL catches up with a browser that %s at its limit, with every entry", (_, refuse) => {
    jest.useFakeTimers();
    using page = app(ANY);
    const spies = ["pushState", "replaceState"].map((name) => spyOn(history, name).mockImplementation(refuse));
    for (const path of ["/a", "/b"]) navigate(path);
    for (let count = 0; count < 250; count++) navigate(`/c${count}`, { replace: true });
    jest.advanceTimersByTime(5000);
    expect([page.shows(), location.hash]).toEqual(["/c249", ""]);
    for (const spy of spies) spy.mockRestore();
    jest.advanceTimersByTime(350);
    expect(location.hash).toBe("#/c249");
    history.back();
    expect(page.shows()).toBe("/a");
  });
});

describe("the location", () => {
  test("is right after its last observer or router has gone", () => {
    const match = route("/u/:id");
    const id = computed(() => match.get()?.id);
    location.hash = "#/u/1";
    id.subscribe(() => {})();
    location.hash = "#/u/2";
    expect(id.get()).toBe("2");
    {
      using _ = app(ANY);
      expect(id.get()).toBe("2");
    }
    location.hash = "#/u/3";
    const seen = [];
    id.subscribe((value) => seen.push(value))();
    expect(seen).toEqual(["3"]);
  });

  test("is not changed by what a caller does to it", async () => {
    using _ = app({ "/": () => void beforeLeave((to, from) => from.query.append("x", to) ?? false) }, at("/?page=1"));
    const { query } = currentRoute.get();
    expect(currentRoute.get().query).toBe(query);
    query.set("page", "2");
    expect(await navigate(`?${query}`)).toBe(false);
    expect([`${currentRoute.get().query}`, searchParam("page").get()]).toEqual(["page=1", "1"]);
  });

  test("state is a copy, makes an entry of its own, and must be plain data", () => {
    const options = at("/a");
    using _ = app(ANY, options);
    const state = { open: 1 };
    navigate("/a", { state });
    state.open = 2;
    expect(currentRoute.get().state).toEqual({ open: 1 });
    expect(() => navigate("/b", { state: { fn() {} } })).toThrow("navigate(): got Object; expected plain data");
    options.history.go(-1);
    expect(currentRoute.get()).toMatchObject({ path: "/a", state: undefined });
  });
});

describe("searchParam", () => {
  test.each([
    [1, "n=2.5", 2.5],
    [1, "n=0", 0],
    [1, "n=-1e3", -1000],
    ...["n=", "n=+", "n=2x", "n=0x10", "n=Infinity", "n=1e999", "n=1.2.3", ""].map((query) => [1, query, 1]),
    [false, "n=true", true],
    [false, "n", true],
    [true, "n=false", false],
    [true, "n=0", false],
    [true, "n=maybe", true],
    [false, "n=maybe", false],
    [[], "n=a&n=b,c", ["a", "b,c"]],
    [["x"], "", ["x"]],
    ["a", "n=", ""],
  ])("with the fallback %j reads ?%s as %j", (fallback, query, value) => {
    using _ = app(ANY, at(`/?${query}`));
    expect(searchParam("n", fallback).get()).toEqual(value);
  });

  test("returns what was written, and leaves the fallback out", () => {
    using _ = app(ANY, at("/?keep=1"));
    const kinds = [fc.string(), fc.integer(), fc.boolean(), fc.array(fc.string({ minLength: 1 }), { maxLength: 2 })];
    holds(
      fc.property(fc.oneof(...kinds.map((kind) => fc.tuple(kind, kind))), ([fallback, value]) => {
        navigate("/?keep=1");
        const param = searchParam("n", fallback);
        param.set(value);
        expect(param.get()).toEqual(value);
        param.set(fallback);
        expect(`${currentRoute.get().query}`).toBe("keep=1");
      }),
    );
    expect(() => searchParam("n", {})).toThrow("searchParam(): got Object");
  });

  test("writes in one batch are one write to the URL, and one run of the loader", () => {
    const loads = [];
    using _ = app({ "/": { load: ({ query }) => loads.push(`${query}`), view: () => "" } });
    const writes = spyOn(history, "replaceState");
    batch(() => [searchParam("q").set("a"), searchParam("page", 1).set(2)]);
    expect([location.hash, writes.mock.calls.length, loads]).toEqual(["#/?q=a&page=2", 1, ["", "q=a&page=2"]]);
  });

  test("a loader that reads the query late gets the latest", async () => {
    const wait = slow();
    const load = (context) => wait().then(() => context.query.get("q"));
    using page = app({ "/": { load, view: (_, __, { data }) => data } }, at("/?q=a"));
    searchParam("q").set("ab");
    for (const call of wait.calls) call.resolve();
    await settle();
    expect(page.shows()).toBe("ab");
  });

  test("a write mends an error view", () => {
    const filter = searchParam("f");
    using page = app({ "/": () => JSON.parse(filter.peek()) }, at("/?f=oops", { error: () => "error" }));
    filter.set("1");
    expect(page.shows()).toBe("1");
  });

  test("a write under a pending view starts again only the loaders that read the query", async () => {
    jest.useFakeTimers();
    const [outer, inner] = [slow(), slow()];
    const children = { "/": { load: (context) => inner(context.query && context), view: (_, __, { data }) => data } };
    using page = app({ "/a": { load: outer, children } }, at("/", { pending: () => "wait" }));
    const done = navigate("/a");
    jest.advanceTimersByTime(100);
    searchParam("q").set("x");
    const aborted = (load) => load.calls.map(({ context }) => context.signal.aborted);
    expect([page.shows(), aborted(outer), aborted(inner)]).toEqual(["wait", [false], [true, false]]);
    outer.calls[0].resolve();
    inner.calls[1].resolve("new");
    expect([await done, page.shows(), `${currentRoute.get().query}`]).toEqual([true, "new", "q=x"]);
  });
});

test.each([
  ["/posts?page=2", "/posts?page=2&sort=new", true],
  ["/posts?page=2", "/posts?page=3", false],
  ["/posts?page=2", "/posts", false],
  ["/posts", "/posts?page=3", true],
  ["?page=2", "/posts?sort=new&page=2", true],
  ["/posts?tag=a&tag=b", "/posts?tag=b&tag=a", true],
  ["/posts?tag=a", "/posts?tag=a&tag=b", false],
  ["#faq", "/posts#faq", true],
  ["#faq", "/posts", false],
  ["./edit", "/posts", false],
  ["https://example.com/posts", "/posts", false],
])("a Link to %s on %s is current: %p", (target, url, isCurrent) => {
  using page = app({ "*": () => <Link href={target} /> }, at(url));
  expect(page.element.firstElementChild.hasAttribute("aria-current")).toBe(isCurrent);
});

describe("views", () => {
  test("key makes the view again, with those inside it", async () => {
    let builds = 0;
    const view = (params) => `${++builds}:${params.id ?? "new"}`;
    using page = app({ "/editor/:id?": { key: ({ id }) => [id], view }, "/own": { key: "mine", view } }, at("/"));
    const seen = [];
    for (const path of ["/editor/4", "/editor/4?tab", "/editor", "/own"])
      seen.push((await navigate(path)) && page.shows());
    expect(seen).toEqual(["1:4", "1:4", "2:new", "3:new"]);
  });

  test("written data lasts until the loader returns more, and the title and matches follow it", async () => {
    let data;
    const post = { load: () => "saved", title: (_, text) => text, view: (_, __, context) => (data = context.data) };
    using page = app({ "/u/:name": { title: "User", children: { "posts/:id": post } } }, at("/u/a%20b/posts/7"));
    data.set("edited");
    await navigate("?tab=1");
    expect([page.shows(), document.title, matches.get()]).toEqual([
      "edited",
      "edited",
      [
        { path: "/u/a%20b", params: { name: "a b" }, title: "User", data: undefined },
        { path: "/u/a%20b/posts/7", params: { name: "a b", id: "7" }, title: "edited", data: "edited" },
      ],
    ]);
    await reload();
    expect([page.shows(), document.title]).toEqual(["saved", "saved"]);
  });

  test("a title follows the signals that it reads, and is worked out again on each navigation", async () => {
    const language = signal("en");
    let visits = 0;
    using _ = app({ "*": { title: () => `${language.get()} ${visits}`, view: () => "" } }, at("/"));
    language.set("fr");
    expect(document.title).toBe("fr 0");
    visits++;
    await reload();
    expect(document.title).toBe("fr 1");
  });

  test("a router that ends restores the earlier title", async () => {
    document.title = "App";
    const open = signal(true);
    const inner = () => <p ref={(node) => routes(node, { "*": { title: "Inner", view: () => "" } })} />;
    const titles = [];
    {
      using _ = app({ "/a": { title: "Outer", view: () => when(open, inner) }, "/b": inner, "/": () => "" }, at("/a"));
      for (const act of [
        () => {},
        () => open.set(false),
        () => navigate("/b"),
        () => navigate("/"),
        () => navigate("/a"),
      ]) {
        await act();
        titles.push(document.title);
      }
    }
    expect([...titles, document.title]).toEqual(["Inner", "Outer", "Inner", "App", "Outer", "App"]);
  });

  test("a pending view that throws is replaced by the error view, and that by the page", async () => {
    jest.useFakeTimers();
    const load = slow();
    const route = { load, pending: () => explode("spinner"), error: (error) => error.message, view: () => "page" };
    using page = app({ "/": route }, at("/"));
    jest.advanceTimersByTime(100);
    expect(page.shows()).toBe("spinner");
    load.calls[0].resolve();
    await settle();
    expect(page.shows()).toBe("page");
  });
});

describe("a late searchParam write", () => {
  const outside = searchParam("q");

  test.each([
    ["created in the view", () => searchParam("q"), "/orders", ""],
    ["created at the top level", () => outside, "/orders", ""],
    ["created at the top level, on the same page", () => outside, "/users?tab=b", "ada"],
    ["created in a view that stays", () => searchParam("q"), "/users/7", "ada"],
  ])("to a signal %s", async (_name, create, path, expected) => {
    let type;
    const view = () => {
      const text = create();
      type = debounce((value) => text.set(value), 60_000);
    };
    using _page = app({ "/users/:id?": view, "/orders": () => "" }, { history: memoryHistory("/users") });
    type("ada");
    await navigate(path);
    type.flush();
    expect(outside.get()).toBe(expected);
    outside.set("now");
    expect(outside.get()).toBe("now");
  });

  test("applies if only its branch has gone", () => {
    const isOpen = signal(true);
    let text;
    const view = () => when(isOpen, () => void (text = searchParam("q")));
    using _page = app({ "/": view }, { history: memoryHistory() });
    isOpen.set(false);
    text.set("ada");
    expect(outside.get()).toBe("ada");
  });
});

test("a disposed router leaves no listener on the window", () => {
  using added = spyOn(globalThis, "addEventListener");
  using removed = spyOn(globalThis, "removeEventListener");
  app({ "*": () => void beforeLeave(() => false) })[Symbol.dispose]();
  const left = added.mock.calls.filter(
    ([type, fn]) => !removed.mock.calls.some((call) => call[0] === type && call[1] === fn),
  );
  expect(added.mock.calls.map(([type]) => type)).toContainValues(["keydown", "beforeunload"]);
  expect(left.map(([type]) => type)).toEqual([]);
});

test.each(["layout", "scope"])(
  "a late write from a page that has gone is ignored by a searchParam of a %s",
  async (where) => {
    let q, write;
    const people = () => {
      write = debounce((v) => q.set(v), 5);
      return <p>people</p>;
    };
    const table = {
      "/": {
        view: (_, __, { outlet }) => {
          if (where === "layout") q = searchParam("q", "");
          return <div>{outlet}</div>;
        },
        children: { "/people": people, "/orders": () => <p>orders</p> },
      },
    };
    using _page = app(table, { history: memoryHistory("/people") });
    const stop = scope(() => {
      if (where === "scope") q = searchParam("q", "");
    });
    write("ada");
    await navigate("/orders");
    await Bun.sleep(20);
    expect(currentRoute.get().query.get("q")).toBe(null);
    stop();
  },
);
