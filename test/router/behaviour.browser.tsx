// What the router does on every history. These run in each browser, and in happy-dom from behaviour.test.ts.

import {
  beforeLeave,
  currentRoute,
  hashHistory,
  href,
  Link,
  matches,
  memoryHistory,
  navigate,
  notFound,
  pathHistory,
  redirect,
  reload,
  routes,
  searchParam,
  signal,
  when,
} from "signalbox";
import { equal, eventually, pause, show } from "../support/kit.js";

export const BASE = "/router/behaviour";

/** For each history: `link` is a URL's expected href, `bar` its expected address, and `read` the actual address. */
const HISTORIES = {
  hash: () => ({
    history: hashHistory(),
    link: (url) => `#${url}`,
    bar: (url) => `#${url}`,
    read: () => location.hash,
  }),
  path: () => ({
    history: pathHistory(BASE),
    link: (url) => BASE + url,
    bar: (url) => BASE + url,
    read: () => location.pathname + location.search + location.hash,
  }),
  memory() {
    const { href: start } = location;
    const history = memoryHistory();
    return { history, link: (url) => `#${url}`, bar: () => start, read: () => location.href, go: history.go };
  },
};

const BEHAVIOURS = {
  async "href, links, Back and Forward"({ start, at, go, link }) {
    const user$ = (_, params$) => [
      <h1>{() => `user ${params$.get().id}`}</h1>,
      <a id="plain" href={href("/u/:id", { id: "a b" }, { q: "é" })}>
        plain
      </a>,
      <Link id="relative" href="../8">
        relative
      </Link>,
    ];
    start({ "/u/:id": user$ });
    equal(href("/u/:id", { id: 7 }), link("/u/7"));
    navigate(href("/u/:id", { id: 7 }));
    await at("user 7", "/u/7");
    equal(document.getElementById("relative").getAttribute("href"), link("/u/8"));
    await user("click", "#plain");
    await at("user a b", "/u/a%20b?q=%C3%A9");
    await user("click", "#relative");
    await at("user 8", "/u/8");
    await navigate("/a", { replace: true });
    go(-2);
    await at("user 7", "/u/7");
    go(2);
    await at("a", "/a");
    for (const [path, url] of [
      ["./x?y#z", "/a/x?y#z"],
      ["..", "/a"],
      ["../../../b", "/b"],
      ["a", "/a"],
      ["#!/b", "/b"],
    ]) {
      await navigate(path);
      await at(url.includes("x") ? "404" : url.slice(1), url);
    }
  },

  async "redirects keep the rest of the URL and take no entry"({ start, at, go, page }) {
    const throws = (make) => () => {
      throw make();
    };
    start({
      "/old/:id": { redirect: "/new/:id" },
      "/own": { redirect: "/new/1?own=1" },
      "/new/:id": page("new"),
      "/guard": { guard: () => href("/b"), view: page("no") },
      "/thrown": { guard: throws(() => redirect("/b")), view: page("no") },
      "/loader": { load: () => pause(5).then(throws(() => redirect("/b"))), view: page("no") },
      "/returned": { guard: () => redirect("/b"), view: page("no") },
      "/missing": { load: throws(notFound), view: page("no") },
    });
    await navigate("/a");
    for (const [path, heading, url] of [
      ["/old/7?ref=mail#faq", "new", "/new/7?ref=mail#faq"],
      ["/own?ref=mail#faq", "new", "/new/1?own=1#faq"],
      ["/guard?x", "b", "/b"],
      ["/thrown", "b", "/b"],
      ["/loader", "b", "/b"],
      ["/returned", "b", "/b"],
      ["/missing?x=1", "404", "/missing?x=1"],
    ]) {
      equal(await navigate(path), true);
      await at(heading, url);
      go(-1);
      await at("a", "/a");
    }
    // One that leads back to the page it came from leaves no second entry for that page.
    await navigate("/b");
    await navigate("/loader");
    await at("b", "/b");
    go(-1);
    await at("a", "/a");
  },

  async "a blocked Back leaves history intact"({ start, at, go, page }) {
    let [asked, allow, open] = [0, true, true];
    start({
      "/guarded": { guard: () => open, view: page("guarded") },
      "/edit": page("edit", () => void beforeLeave(async () => ++asked && allow)),
    });
    for (const path of ["/guarded", "/edit", "/b"]) await navigate(path);
    go(-1);
    await at("edit", "/edit");
    for (const [delta, mayLeave] of [
      [-1, false],
      [1, false],
      [-1, true],
    ]) {
      [asked, allow, open] = [0, mayLeave, false];
      go(delta);
      await eventually(() => asked, 1);
      // The router acts on the answer before the next task, and `at` waits for the browser to undo the move.
      await pause(0);
      await at("edit", "/edit");
    }
    go(1);
    await at("b", "/b");
  },

  async "searchParam and state follow the entry"({ start, at, go, page }) {
    const [number, tags] = [searchParam("page", 1), searchParam("tag", [])];
    start({
      "/list": page("list", () => (
        <Link id="next" href="/b" state={{ from: "list" }} replace>
          next
        </Link>
      )),
    });
    await navigate("/list", { state: { n: 1 } });
    number.set(2);
    tags.set(["a", "b"]);
    await navigate("/list?page=x");
    equal([number.get(), tags.get(), currentRoute.get().state], [1, [], undefined]);
    await user("click", "#next");
    await at("b", "/b");
    equal(currentRoute.get().state, { from: "list" });
    go(-1);
    await at("list", "/list?page=2&tag=a&tag=b");
    equal([number.get(), tags.get(), currentRoute.get().state], [2, ["a", "b"], { n: 1 }]);
  },

  async "signing out leads to the login page and back, and no binding meets null"({ start, at, page }) {
    const account = signal({ name: "Ada" });
    const names = [];
    const secret = () => (
      <h1>{() => names.push(account.get().name) && when(account, () => () => account.get().name)}</h1>
    );
    const next = searchParam("next", "/");
    start(
      {
        "/me": { guard: ({ url }) => !!account.get() || href("/login", {}, { next: url }), view: secret, title: "Me" },
        "/login": { guard: () => !account.get() || next.peek(), load: () => pause(20), view: page("login") },
      },
      { liveGuards: true },
    );
    await navigate("/me?tab=1");
    account.set(null);
    await at("login", "/login?next=%2Fme%3Ftab%3D1");
    account.set({ name: "Bo" });
    await at("Bo", "/me?tab=1");
    equal([names, matches.get().map(({ title }) => title)], [["Ada", "Bo"], ["Me"]]);
  },

  async "reload asks the guards before any loader"({ start, at, page }) {
    let signedIn = true;
    let loads = 0;
    start({ "/me": { guard: () => signedIn || "/a", load: () => loads++, view: page("me") } });
    await navigate("/me");
    signedIn = false;
    await reload();
    await at("a", "/a");
    equal(loads, 1);
  },
};

async function check(behaviour, make) {
  const { history: own, link, bar, read, go = (delta) => history.go(delta) } = make();
  const app = show(null);
  const page = (name, extra) => () => [<h1>{name}</h1>, extra?.()];
  let end;
  try {
    await behaviour({
      page,
      link,
      go,
      start(table, options) {
        const common = { "/": page("home"), "/a": page("a"), "/b": page("b"), "*": page("404") };
        end = routes(app, { ...common, ...table }, { history: own, ...options });
      },
      at: (heading, url) => eventually(() => [app.querySelector("h1")?.textContent, read()], [heading, bar(url)]),
    });
  } finally {
    end?.();
    app.remove();
  }
  equal(href("/a"), "#/a");
}

export const cases = Object.fromEntries(
  Object.entries(HISTORIES).flatMap(([name, make]) =>
    Object.entries(BEHAVIOURS).map(([title, behaviour]) => [`${name}: ${title}`, () => check(behaviour, make)]),
  ),
);
