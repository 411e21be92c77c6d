import { beforeLeave, currentRoute, Link, navigate, onMount, routes, searchParam } from "signalbox";
import { afterPopstates, equal, eventually, nextFrame, pause, show } from "../support/kit.js";

let app;
const heading = () => app.querySelector("h1")?.textContent;
const at = (name, hash = `#/${name}`) => eventually(() => [heading(), location.hash], [name, hash]);

const page = (name, extra) => () => (
  <section>
    <h1>{name}</h1>
    <a id="to-b" href="#/b">
      b
    </a>{" "}
    <a id="to-faq" href="#faq">
      faq
    </a>
    {extra?.()}
    <div style={{ height: "2000px" }} />
    <h2 id="faq">FAQ</h2>
    <div style={{ height: "2000px" }} />
  </section>
);

function start(table, options) {
  app = show(null);
  return routes(app, { "/": page("home"), "/a": page("a"), "/b": page("b"), "/c": page("c"), ...table }, options);
}

async function walk(...paths) {
  for (const path of paths) await navigate(path);
}

async function blocksAndKeepsHistory(answer) {
  let allow = true;
  let asked = 0;
  let lastAnswer;
  const ask = () => {
    asked++;
    lastAnswer = answer(allow);
    return lastAnswer;
  };
  start({ "/a": page("a", () => void beforeLeave(ask)) });
  await walk("/a", "/c");
  history.back();
  await at("a");
  allow = false;
  const { length } = history;
  for (const move of [
    () => history.back(),
    () => history.forward(),
    () => user("click", "#to-b"),
    () => navigate("/b"),
  ]) {
    const before = asked;
    await move();
    await eventually(() => asked, before + 1);
    // The router acts on the answer before the next task. After Back or Forward, `at` also waits for the undo.
    await lastAnswer;
    await pause(0);
    await at("a");
  }
  equal(history.length, length);
  allow = true;
  history.forward();
  await at("c");
  history.go(-2);
  await at("home", "");
}

const slowly = { "/a": { load: () => pause(150), view: page("a"), pending: () => "…" } };
const faqIsAtTop = () => Math.abs(document.getElementById("faq").getBoundingClientRect().top) < 1;

export const cases = {
  async "Back and Forward follow links, navigate and replace"() {
    start();
    await walk("/a");
    await user("click", "#to-b");
    await at("b");
    await navigate("/c", { replace: true });
    await navigate("/c");
    history.back();
    await at("a");
    history.forward();
    await at("c");
  },

  async "Back skips a redirect, and a page that was superseded"() {
    start({ "/old": { redirect: "/b" }, "/slow": { load: () => pause(500), view: page("slow") } });
    await walk("/a");
    for (const leave of [
      () => navigate("/old"),
      () => location.assign("#/old"),
      () => [navigate("/slow"), navigate("/b")],
    ]) {
      leave();
      await at("b");
      history.back();
      await at("a");
    }
  },

  async "Back reaches a first entry that is only an anchor"() {
    history.replaceState(null, "", "#faq");
    start();
    await walk("/b");
    history.back();
    await at("home", "#faq");
  },

  async "navigating to the current page cancels the one that is loading"() {
    start({ "/slow": { load: () => pause(200), view: page("slow") } });
    await walk("/slow", "/a");
    history.back();
    await eventually(() => location.hash, "#/slow");
    await walk("/a");
    navigate("/slow");
    await walk("/a");
    history.back();
    await at("slow");
  },

  async "a searchParam write during a load, or just after a blocked navigation, keeps its entry"() {
    const q = searchParam("q");
    const refused = () => pause(150).then(() => ({ default: page("no"), guard: () => false }));
    start({
      "/a": { load: ({ query }) => pause(20, query), view: page("a") },
      "/no": { lazy: refused, pending: () => "…" },
    });
    await walk("/a");
    navigate("/a?page=2");
    q.set("x");
    await walk("/b");
    history.back();
    await at("a", "#/a?q=x");
    await walk("/no");
    q.set("denied");
    await at("a", "#/a?q=denied");
  },

  "a blocked navigation leaves history intact": () => blocksAndKeepsHistory((allow) => allow),
  "a navigation that is blocked asynchronously leaves history intact": () =>
    blocksAndKeepsHistory((allow) => pause(20).then(() => allow)),

  async "a blocked hash from other code is undone, whether it pushed or replaced"() {
    let wasGuarded;
    const guard = () => {
      wasGuarded = true;
      return false;
    };
    start({ "/closed": { guard, view: page("closed") } });
    await walk("/a");
    for (const method of ["assign", "replace"]) {
      wasGuarded = false;
      location[method]("#/closed");
      await eventually(() => wasGuarded, true);
      await at("a");
    }
    history.back();
    await at("home", "");
  },

  async "Back pressed twice while blocked still ends where it began"() {
    let allow = false;
    const question = Promise.withResolvers();
    start({ "/c": page("c", () => void beforeLeave(() => question.promise.then(() => allow))) });
    await walk("/a", "/b", "/c");
    // The second Back comes before `beforeLeave` has answered.
    await afterPopstates(1, () => history.back());
    await afterPopstates(1, () => history.back());
    await afterPopstates(1, question.resolve);
    await at("c");
    // The second Back supersedes the router's undo, so the router has to try again.
    history.go = () => {
      delete history.go;
      history.back();
    };
    await afterPopstates(3, () => history.back());
    await at("c");
    allow = true;
    history.back();
    await at("b");
  },

  async "a new page starts at the top, and Back restores the scroll once the view is there"() {
    start(slowly);
    await walk("/a");
    scrollTo(0, 900);
    await walk("/b");
    equal(scrollY, 0);
    scrollTo(0, 300);
    history.back();
    await at("a");
    await eventually(() => scrollY, 900);
    history.forward();
    await eventually(() => [heading(), scrollY], ["b", 300]);
  },

  "a reload keeps the page, the scroll and the way back": [
    async () => {
      start(slowly);
      await walk("/b", "/a");
      scrollTo(0, 700);
    },
    "reload",
    async () => {
      start(slowly);
      await eventually(() => [heading(), scrollY], ["a", 700]);
      history.back();
      await at("b");
    },
  ],

  async "focus moves to a new page, but not on first load, for a query, or away from where the view put it"() {
    const focus = () => document.activeElement.id || document.activeElement.localName;
    start({
      "/auto": () => <input id="auto" autofocus />,
      "/own": page("own", () => <input id="own" ref={(node) => onMount(() => node.focus())} />),
      "/plain": () => <p>text</p>,
      "/u/:id": page("u"),
    });
    await pause(0);
    const seen = [focus()];
    for (const path of ["/auto", "/own", "/plain", "/u/1"]) seen.push((await navigate(path)) && focus());
    document.getElementById("to-b").focus();
    scrollTo(0, 500);
    await walk("/u/1?q=1");
    seen.push(focus(), scrollY);
    await walk("/u/2");
    equal([...seen, focus(), scrollY], ["body", "auto", "own", "p", "h1", "to-b", 500, "to-b", 0]);
  },

  async "scroll and focus can be left alone"() {
    start({}, { scroll: false, focus: false });
    document.body.style.minHeight = "5000px";
    scrollTo(0, 400);
    await walk("/a");
    equal([scrollY, document.activeElement.localName, history.scrollRestoration], [400, "body", "auto"]);
  },

  async "a plain anchor link scrolls and keeps the view"() {
    start();
    await walk("/a?q=1");
    const view = app.firstElementChild;
    await user("click", "#to-faq");
    await eventually(() => [location.hash, faqIsAtTop(), document.activeElement.id], ["#/a?q=1#faq", true, "faq"]);
    history.back();
    await eventually(() => [location.hash, scrollY], ["#/a?q=1", 0]);
    location.hash = "faq";
    await eventually(() => [location.hash, faqIsAtTop(), app.firstElementChild === view], ["#/a?q=1#faq", true, true]);
    await walk("/b#faq");
    equal(faqIsAtTop(), true);
  },

  async "a <base> tag sends nothing off the page"() {
    document.head.append(<base href="/elsewhere/" />);
    const here = location.href;
    start({
      "/b": page("b", () => (
        <Link id="link" href="/c">
          c
        </Link>
      )),
    });
    await walk("/a");
    await user("click", "#to-b");
    await at("b");
    equal(document.getElementById("link").href, `${here}#/c`);
    await user("click", "#link");
    await eventually(() => [heading(), location.href], ["c", `${here}#/c`]);
  },

  async "View Transitions are opt-in, and the latest of two wins"() {
    let transitions = 0;
    const original = document.startViewTransition;
    document.startViewTransition = (update) => ++transitions && original.call(document, update);
    const end = start();
    await walk("/a");
    end();
    start({}, { transition: true });
    equal(await Promise.all([navigate("/b"), navigate("/c")]), [false, true]);
    await walk("/c?q=1");
    equal([heading(), transitions], ["c", 2]);
  },

  async "fast typing into a searchParam stays under the limit on history calls, and Back finds all of it"() {
    const q = searchParam("q");
    start({ "/a": page("a", () => <input bind:value={q} />) });
    await walk("/a");
    for (let count = 0; count < 1000; count++) q.set(`${count}`);
    q.set("");
    app.querySelector("input").focus();
    await user("type", "50% & more");
    await walk("/b");
    history.back();
    await at("a", "#/a?q=50%25+%26+more");
    equal(app.querySelector("input").value, "50% & more");
  },

  async "odd hashes show what was meant"() {
    start({ "/s/:text": (_, params$) => <h1>{() => params$.get().text}</h1> });
    for (const [typed, text] of [
      ["100%", "100%"],
      ["a%2Fb", "a/b"],
      ["é ü", "é ü"],
      ["x".repeat(100_000), "x".repeat(100_000)],
    ]) {
      location.hash = `#/s/${typed}?q=50%25`;
      await eventually(() => [heading(), currentRoute.get().query.get("q")], [text, "50%"]);
    }
  },

  async "once the last router ends, links and scrolling are the browser's again"() {
    start()();
    show(
      <a id="plain" href="#faq">
        faq
      </a>,
    );
    await user("click", "#plain");
    await eventually(() => [location.hash, history.state, history.scrollRestoration], ["#faq", null, "auto"]);
  },

  ...Object.fromEntries(
    Object.entries({
      async "with one entry ahead"(begin) {
        begin();
        await walk("/a", "/b");
        history.back();
      },
      async "with two entries ahead"(begin) {
        begin();
        await walk("/a", "/b", "/c");
        history.go(-2);
      },
      async "with an entry ahead from before the router started"(begin) {
        for (const hash of ["#/a", "#/b"]) history.pushState(null, "", hash);
        history.back();
        await eventually(() => location.hash, "#/a");
        begin();
      },
      async "in a full history"(begin) {
        let lastUrl;
        addEventListener("hashchange", ({ newURL }) => (lastUrl = newURL));
        // WebKit limits `pushState` calls, but not hash changes.
        for (let count = 0; count < 105; count++) location.hash = `#/b?${count}`;
        await eventually(() => lastUrl, location.href);
        begin();
        await walk("/a");
      },
    }).map(([where, arrive]) => [
      `with no Navigation API, a new hash ${where} is a new entry`,
      async () => {
        globalThis.navigation = undefined;
        let allow = true;
        await arrive(() => start({ "/c": page("c", () => void beforeLeave(() => allow)) }));
        await at("a");
        // The browser may restore the scroll position as late as the next frame.
        await nextFrame();
        scrollTo(0, 800);
        location.hash = "#/c";
        await at("c");
        await eventually(() => scrollY, 0);
        scrollTo(0, 300);
        allow = false;
        await afterPopstates(2, () => history.back());
        await at("c");
        equal(scrollY, 300);
        allow = true;
        history.back();
        await eventually(() => [heading(), scrollY], ["a", 800]);
        history.forward();
        await eventually(() => [heading(), scrollY], ["c", 300]);
      },
    ]),
  ),

  async "location.replace after Back takes the place of its entry, and leaves the one ahead"() {
    start();
    await walk("/a", "/b");
    scrollTo(0, 500);
    history.back();
    await at("a");
    location.replace("#/c");
    await at("c");
    history.forward();
    await eventually(() => [heading(), scrollY], ["b", 500]);
    history.go(-2);
    await at("home", "");
  },

  async "the page that is showing can be asked for after its entry has been dropped"() {
    let hangs = false;
    let lastLoad;
    const slow = (name) => ({
      load() {
        lastLoad = name;
        return hangs && new Promise(() => {});
      },
      view: page(name),
    });
    start({ "/a": slow("a"), "/b": slow("b"), "/d": slow("d"), "/no": { guard: () => false, view: page("no") } });
    for (const [leave, comeBack, result] of [
      [() => navigate("/d"), "/c", true],
      [() => location.assign("#/d"), "/c", true],
      [() => navigate("/d"), "/no", false],
    ]) {
      hangs = false;
      await walk("/a", "/b", "/c");
      hangs = true;
      for (const hash of ["#/b", "#/a"]) {
        history.back();
        await eventually(() => location.hash, hash);
      }
      leave();
      await eventually(() => location.hash, "#/d");
      await eventually(() => lastLoad, "d");
      equal([await Promise.race([navigate(comeBack), pause(0).then(() => "stalled")]), location.hash], [result, "#/c"]);
    }
  },

  async "scroll positions are kept only for entries that a browser can still have"() {
    start({ "/n/:n": () => "n" });
    for (let count = 0; count < 1000; count++) await navigate(`/n/${count}`);
    dispatchEvent(new Event("pagehide"));
    const kept = JSON.parse(sessionStorage.getItem(`signalbox:scroll:${location.pathname}`));
    equal(kept.length > 40 && kept.length <= 101, true);
  },

  async "an anchor reveals its element, and names only an <a>"() {
    const heard = [];
    start({
      "/a": () => (
        <div onbeforematch={({ target }) => heard.push(target.localName)}>
          <h1>a</h1>
          <div style={{ height: "2000px" }} />
          <details>
            <summary id="title">t</summary>
            <details>
              <p id="deep">deep</p>
            </details>
          </details>
          <section hidden="until-found">
            <p id="found">found</p>
          </section>
          <input name="email" />
          <a name="old" style={{ display: "block" }}>
            old
          </a>
          <div style={{ height: "2000px" }} />
        </div>
      ),
    });
    const opened = () => app.querySelectorAll("[open]").length;
    const isAtTop = (selector) => Math.abs(app.querySelector(selector).getBoundingClientRect().top) < 1;
    await walk("/a#email");
    equal([scrollY, document.activeElement.localName], [0, "h1"]);
    await walk("#title");
    equal([opened(), isAtTop("#title")], [0, true]);
    await walk("#deep");
    equal([opened(), isAtTop("#deep")], [2, true]);
    await walk("#found");
    equal([heard, app.querySelector("[hidden]"), isAtTop("#found")], [["section"], null, true]);
    await walk("#old");
    equal(isAtTop("a"), true);
  },
};
