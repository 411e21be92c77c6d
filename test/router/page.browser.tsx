// The router beside the rest of the page: other scripts, other links, scrolling panels and the browser's limits.

import {
  beforeLeave,
  closeModal,
  currentRoute,
  Link,
  memoryHistory,
  navigate,
  pathHistory,
  routes,
  searchParam,
  signal,
} from "signalbox";
import {
  afterPopstates,
  equal,
  eventually,
  nextFrame,
  pause,
  show,
  showFrame,
  watchScrollRetry,
} from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; frame-src 'self'";

const BASE = "/router/page";
let app;
const path = () => app.querySelector("h1")?.textContent;
const at = (shown, hash = `#${shown}`) => eventually(() => [path(), location.hash], [shown, hash]);
const tall = () => <div style={{ height: "3000px" }} />;
const view = () => [<h1>{() => currentRoute.get().path}</h1>, tall()];

function start(options, table) {
  app ??= show(null);
  return routes(app, { "/a": view, "/b": view, "*": view, ...table }, options);
}

/** Clicks `link` without letting the browser follow it. Returns whether the router intercepted the click. */
function intercepts(link) {
  let taken;
  const last = (event) => {
    taken = event.defaultPrevented;
    event.preventDefault();
  };
  addEventListener("click", last, { once: true });
  link.dispatchEvent(new MouseEvent("click", { bubbles: true, cancelable: true, composed: true }));
  return taken;
}

const linkIn = (child) => show(child).querySelector("a");
const panel = (child, id) => (
  <div id={id} style={{ height: "200px", overflow: "auto" }}>
    {child}
  </div>
);

async function scrollsLikeThePage(scroller) {
  await navigate("/a");
  scroller().scrollTop = 700;
  await navigate("/b");
  equal(scroller().scrollTop, 0);
  scroller().scrollTop = 300;
  history.back();
  await eventually(() => [path(), scroller().scrollTop], ["/a", 700]);
  history.forward();
  await eventually(() => [path(), scroller().scrollTop], ["/b", 300]);
}

/** A case that reloads the page under `hooks`, and checks whether the browser was told to ask first. */
const unloading = (shouldAsk, ...hooks) => [
  () => {
    start();
    for (const hook of hooks) beforeLeave(hook);
    // With no action by the user, a browser shows no prompt.
    addEventListener("beforeunload", (event) => sessionStorage.setItem("asked", event.defaultPrevented));
  },
  "reload",
  () => equal(sessionStorage.getItem("asked"), String(shouldAsk)),
];

export const cases = {
  "a reload asks if a hook refuses": unloading(
    true,
    () => true,
    (to, from) => !(to.path === "" && from.path === "/"),
  ),
  "a reload asks if an async hook refuses": unloading(true, async () => false),
  "a reload asks if a hook has not answered": unloading(true, () => new Promise(() => {})),
  "a reload does not ask if the hooks allow it": unloading(
    false,
    () => {},
    async () => true,
    async () => await true,
  ),

  async "under real paths, the browser opens a plain link to a file that no page matches"() {
    start({ history: pathHistory(BASE) }, { "/users/:name": view, "/docs/*": view });
    const plain = (path) => <a href={BASE + path}>link</a>;
    const links = [
      [plain("/terms.txt"), false],
      [plain("/files/a.tar.gz?v=1#top"), false],
      [plain("/missing"), true],
      [plain("/v1.2/"), true],
      [plain("/missing?file=a.txt"), true],
      [plain("/users/ada.lovelace"), true],
      [plain("/docs/intro.md"), true],
      [<Link href="/terms.txt">link</Link>, true],
    ];
    for (const [link, isIntercepted] of links) equal(intercepts(show(link).firstChild), isIntercepted, link.href);
  },

  async "scroll: true scrolls for a new query, and under scroll: false, without moving focus"() {
    const link = show(
      <Link scroll href="?page=2">
        next
      </Link>,
    ).firstChild;
    start({ scroll: false });
    await navigate("/a");
    link.focus();
    for (const [go, top] of [
      [() => navigate("?page=1"), 900],
      [() => link.click(), 0],
      [() => link.click(), 0],
    ]) {
      scrollTo(0, 900);
      go();
      await nextFrame();
      equal([scrollY, document.activeElement === link], [top, true]);
    }
  },

  async "an entry whose replacement never loaded keeps its page"() {
    const load = ({ params }) => params.id === "2" && new Promise(() => {});
    const layout = (_params, _params$, { outlet }) => [view(), outlet];
    start({}, { "/b": { view: layout, children: { "/:id": { modal: true, load, view: () => "modal" } } } });
    await navigate("/b");
    navigate("/b/2", { replace: true });
    await navigate("/b/1");
    equal(await closeModal(), true);
    await at("/b");
  },

  async "with no router, the location follows navigate, links and Back, and an anchor scrolls"() {
    app = show([view(), <h2 id="faq">FAQ</h2>, tall()]);
    equal(await navigate("/a"), true);
    intercepts(linkIn(<a href="#faq" />));
    await eventually(() => [location.hash, scrollY > 2000], ["#/a#faq", true]);
    history.go(-2);
    await at("/", "");
  },

  async "after 250 quick replacements the URL catches up, and Back still works"() {
    start();
    for (const step of ["/a", "/b"]) await navigate(step);
    for (let count = 0; count < 250; count++) navigate(`/n${count}`, { replace: true });
    await at("/n249");
    history.back();
    await at("/a");
  },

  async "a write that Back overtook is there on Forward"() {
    const q = searchParam("q");
    start();
    for (const step of ["/a", "/b"]) await navigate(step);
    for (const text of ["x", "xy"]) q.set(text);
    history.back();
    await at("/a");
    history.forward();
    await at("/b", "#/b?q=xy");
    equal(q.get(), "xy");
  },

  async "another script's pushState is followed where the browser tells of it, and its state is kept"() {
    start();
    await navigate("/a");
    history.pushState({ theirs: 1 }, "", "#/b");
    if (globalThis.navigation) await at("/b");
    await navigate("/c");
    history.back();
    await at("/b");
    equal(history.state.theirs, 1);
    history.back();
    await at("/a");
  },

  async "entries that another script pushes in one go keep their order, and one for the same URL does not scroll"() {
    if (!globalThis.navigation) return;
    const scrollRetries = watchScrollRetry();
    let open = true;
    start({}, { "/a": { guard: () => open, view: () => [view(), <p id="faq" />, tall()] } });
    await navigate("/a#faq");
    scrollTo(0, 100);
    history.pushState({ dialog: 1 }, "");
    await scrollRetries(2);
    equal(scrollY, 100);
    for (const hash of ["#/b", "#/c"]) history.pushState(null, "", hash);
    history.back();
    await at("/b");
    open = false;
    await afterPopstates(2, () => history.back());
    await at("/b");
    open = true;
    history.back();
    await at("/a", "#/a#faq");
  },

  async "Back restores the scroll across a change of query"() {
    start();
    await navigate("/a");
    scrollTo(0, 900);
    await navigate("?page=2");
    scrollTo(0, 100);
    history.back();
    await eventually(() => scrollY, 900);
  },

  async "a history.state that cannot hold the router's index is kept, and a blocked Back to it is undone"() {
    let open = true;
    history.replaceState("theirs", "", "#/first");
    start({}, { "/first": { guard: () => open, view } });
    searchParam("q").set("1");
    equal(history.state, "theirs");
    await navigate("/a");
    history.replaceState([1], "");
    await navigate("/b");
    open = false;
    await afterPopstates(2, () => history.go(-2));
    await at("/b");
    open = true;
    history.back();
    await at("/a");
    equal(history.state, [1]);
    history.back();
    await at("/first", "#/first?q=1");
    equal(history.state, "theirs");
  },

  "the app's scrollRestoration is kept"() {
    history.scrollRestoration = "manual";
    const end = start({ scroll: false });
    const during = history.scrollRestoration;
    end();
    start()();
    equal([during, history.scrollRestoration], ["manual", "manual"]);
  },

  async "only a click that would open a link in this window is taken"() {
    start();
    const edited = (child) => <div contenteditable>{child}</div>;
    const links = [
      [true, <a href="#/a" />],
      [true, <a href="#/a" target="_SELF" />],
      [false, <a href="#/a" target="other" />],
      [false, edited(<a href="#/a" />)],
      [
        false,
        edited(
          <svg>
            <a href="#/a" />
          </svg>,
        ),
      ],
      [true, edited(<a href="#/a" contenteditable={false} />)],
      ...["https://example.com/a", "//example.com", "mailto:a@example.com", "tel:+1"].map((href) => [
        false,
        <Link href={href} />,
      ]),
    ];
    equal(
      links.map(([, child]) => intercepts(linkIn(child))),
      links.map(([taken]) => taken),
    );
    equal(linkIn(<Link href="mailto:a@example.com" />).href, "mailto:a@example.com");
    document.head.append(<base target="_blank" />);
    equal([intercepts(linkIn(<a href="#/a" />)), intercepts(linkIn(<a href="#/a" target="_self" />))], [false, true]);
  },

  async "a router in an iframe takes the clicks there"() {
    const frame = await showFrame();
    app = frame.contentDocument.body;
    start({}, { "/": () => <a href="#/b">on</a> });
    app.querySelector("a").click();
    await at("/b");
  },

  async "a text directive and an old #! link open their page"() {
    start();
    intercepts(linkIn(<a href="#/b:~:text=word" />));
    await at("/b");
    intercepts(linkIn(<a href="#!/a" />));
    await at("/a");
    location.hash = "#!/b";
    await eventually(path, "/b");
    location.hash = "#/c:~:text=word";
    await eventually(path, "/c");
  },

  async "with paths, a link is taken if it is under the base"() {
    start({ history: pathHistory(BASE) });
    const links = {
      [`${BASE}/a`]: "/a",
      [`${location.origin}${BASE}/b?x#:~:text=word`]: "/b",
      c: "/c",
      [BASE]: "/",
      "#/d": "/d",
      [`${BASE}-two/a`]: false,
      [`${BASE}/../a`]: false,
      [`https://example.com${BASE}/a`]: false,
    };
    for (const [href, expected] of Object.entries(links))
      equal([href, intercepts(linkIn(<a href={href} />)) && path()], [href, expected]);
    equal([intercepts(linkIn(<a href={`${BASE}/a`} rel="external" />)), location.pathname], [false, `${BASE}/d`]);
  },

  "with paths, a reload keeps the page, its state, the scroll and the way back": [
    async () => {
      start({ history: pathHistory(BASE) });
      await navigate("/a");
      await navigate("/deep/page?x=1", { state: { n: 1 } });
      scrollTo(0, 600);
    },
    "reload",
    async () => {
      start({ history: pathHistory(BASE) });
      await eventually(() => [path(), currentRoute.get().state, scrollY], ["/deep/page", { n: 1 }, 600]);
      history.back();
      await eventually(path, "/a");
    },
  ],

  async "a memory history touches neither the address, scroll nor focus, nor the page's own links"() {
    const before = [location.href, history.length, history.state, "auto", 500, document.body];
    Object.assign(document.body.style, { minHeight: "5000px", overflowAnchor: "none" });
    scrollTo(0, 500);
    start(
      { history: memoryHistory() },
      {
        "/a": () => (
          <h1 id="top-of-a">
            <a href="/b">b</a>
          </h1>
        ),
      },
    );
    await navigate("/a#top-of-a");
    equal(
      [
        intercepts(app.querySelector("a")),
        path(),
        intercepts(linkIn(<a href="/a" />)),
        intercepts(linkIn(<a href="#faq" />)),
      ],
      [true, "/b", false, false],
    );
    await pause(0);
    equal(
      [location.href, history.length, history.state, history.scrollRestoration, scrollY, document.activeElement],
      before,
    );
  },

  async "a target that scrolls starts at the top, and Back restores it"() {
    app = show(panel()).firstElementChild;
    start();
    await scrollsLikeThePage(() => app);
  },

  async "a scrolling element around the target starts at the top, and Back restores it"() {
    const around = show(panel(<main />)).firstElementChild;
    app = around.firstElementChild;
    start();
    await scrollsLikeThePage(() => around);
  },

  async "a layout's panel around its outlet scrolls like the page, while its sidebar stays"() {
    const layout = (_, __, { outlet }) => [panel(tall(), "side"), panel(outlet, "main")];
    app = show(null);
    routes(app, { "(shell)": { view: layout, children: { "/:page": view } } });
    await navigate("/c");
    document.getElementById("side").scrollTop = 150;
    await scrollsLikeThePage(() => document.getElementById("main"));
    equal(document.getElementById("side").scrollTop, 150);
  },

  async "scroll: false leaves the scroll for one navigation"() {
    start({}, { "/a": () => [view(), <Link id="on" href="/b" scroll={false} />] });
    scrollTo(0, 400);
    await navigate("/a", { scroll: false });
    intercepts(document.getElementById("on"));
    await nextFrame();
    equal([path(), scrollY], ["/b", 400]);
  },

  async "focus stays in a layout's input while only a param changes"() {
    const layout = (_, __, { outlet }) => [
      <input oninput={({ target }) => navigate(`/find/${target.value}`)} />,
      outlet,
    ];
    start(
      {},
      {
        "/find": {
          view: layout,
          children: {
            ":word?": {
              key: ({ word }) => word,
              load: ({ params }) => params.word === "ab" && JSON.parse("{"),
              error: view,
              view,
            },
            "all/of/it": view,
          },
        },
      },
    );
    await navigate("/find");
    app.querySelector("input").focus();
    await user("type", "abc");
    await at("/find/abc");
    equal(document.activeElement.localName, "input");
    await navigate("/find/all/of/it");
    equal(document.activeElement.localName, "h1");
  },

  async "a click whose propagation is stopped is taken all the same, unless its default is prevented"() {
    let asked = 0;
    start({ history: pathHistory(BASE) });
    beforeLeave(() => ++asked);
    const stop = (event) => event.stopPropagation();
    const prevent = (event) => event.preventDefault();
    const halt = (event) => event.stopImmediatePropagation();
    const both = (first, second) => (event) => first(event) ?? second(event);
    const ways = [
      [true, { onclick: stop }],
      [true, { onclick: { handleEvent: stop, capture: true } }],
      [true, { onclick: halt }],
      [false, { onclick: both(stop, prevent) }],
      [false, { onclick: stop, "on:click": prevent }],
      [false, { onclick: both(halt, prevent) }],
    ];
    for (const [index, [isTaken, props]] of ways.entries()) {
      const [before, times] = [path(), asked];
      const modal = show(
        <div {...props}>
          <Link href={`/${index}`}>go</Link>
        </div>,
      );
      await user("click", modal.querySelector("a"));
      await pause(0);
      equal([index, path(), asked - times], [index, isTaken ? `/${index}` : before, +isTaken]);
    }
  },

  async "a button with no type inside a link follows the link, but Enter in a field still submits"() {
    start();
    let submits = 0;
    show(
      <form onsubmit={(event) => ++submits && event.preventDefault()}>
        <input id="field" />
        <Link href="/a">
          <button id="cancel">
            <b>Cancel</b>
          </button>
        </Link>
      </form>,
    );
    const byKeyboard = () => document.getElementById("cancel").focus() ?? user("press", "Enter");
    const byScript = () => document.getElementById("field").focus() ?? document.getElementById("cancel").click();
    for (const cancel of [() => user("click", "#cancel b"), byKeyboard, byScript]) {
      await cancel();
      await at("/a");
      await navigate("/b");
    }
    equal(submits, 0);
    await user("click", "#field");
    await user("press", "Enter");
    await eventually(() => [submits, path()], [1, "/b"]);
  },

  async "a lazy page's own state is no route field, whatever it is called"() {
    const state = { modal: signal(false), keepOnError: signal(false), title: signal("x"), error: signal(), rest: "a" };
    start({}, { "/a": { lazy: async () => ({ default: view, ...state }) }, "/b": { modal: "yes", view } });
    for (const target of ["/a", "/b"]) {
      scrollTo(0, 500);
      await navigate(target);
      equal([scrollY, document.activeElement.textContent, document.title], [0, target, ""]);
    }
  },

  async "a control inside a link acts, and the link is not followed"() {
    start({ history: pathHistory(BASE) });
    const done = [];
    const note = (event) => void done.push(event.type);
    const inLink = (child) =>
      show(
        <form onchange={note} onreset={note} onsubmit={(event) => note(event) ?? event.preventDefault()}>
          <Link href="/b">{child}</Link>
        </form>,
      ).querySelector(".target");
    for (const child of [
      <input class="target" type="checkbox" />,
      <label>
        <b class="target">tick</b> <input type="radio" />
      </label>,
      <details ontoggle={note}>
        <summary class="target">more</summary>
      </details>,
      <button type="submit">
        <b class="target">send</b>
      </button>,
      <input class="target" type="reset" />,
    ]) {
      const before = done.length;
      await user("click", inLink(child));
      await eventually(() => done.length, before + 1);
    }
    equal([done, path()], [["change", "change", "toggle", "submit", "reset"], "/"]);
    await user(
      "click",
      inLink(
        <button class="target" type="button">
          plain
        </button>,
      ),
    );
    equal(path(), "/b");
  },
};
