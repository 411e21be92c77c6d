// Scroll and focus after a navigation: content that loads late, modal routes, swipes, and forms that navigate.

import { currentRoute, Link, navigate, onMount, pathHistory, resource, routes, signal, when } from "signalbox";
import { equal, eventually, nextFrame, pause, show, watchScrollRetry } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'";

const BASE = "/router/scroll-and-focus";
let app;
const heading = () => app.querySelector("h1")?.textContent;
const tall = (height = 3000) => <div style={{ height: `${height}px` }} />;
const focus = () => document.activeElement.id || document.activeElement.localName;

/** Starts a router whose `/late` page gets the rest of its content when the test calls `arrive`. */
function late(wrap = (child) => child) {
  const page = {
    scrollRetries: watchScrollRetry(),
    view() {
      const { data } = resource(() => new Promise((resolve) => (page.arrive = () => resolve(true))));
      return [<h1>late</h1>, tall(1200), when(data, () => [tall(), <h2 id="faq">FAQ</h2>, tall()])];
    },
  };
  app = show(wrap(<main />)).querySelector("main");
  routes(app, { "/": () => <h1>home</h1>, "/late": page.view });
  return page;
}

const dialog = (...children) => <dialog ref={(node) => onMount(() => node.showModal())}>{children}</dialog>;

async function leaveAndReturn(page, scroller) {
  await navigate("/late");
  page.arrive();
  await pause(0);
  scroller.scrollTop = 4000;
  await navigate("/");
  history.back();
  await eventually(heading, "late");
  await page.scrollRetries(3);
}

function board(start) {
  if (start) history.replaceState(null, "", `#${start}`);
  app = show(null);
  const close = () => navigate("/board");
  const card = (_params, params$) => (
    <dialog ref={(dialog) => onMount(() => dialog.showModal())} onclose={close}>
      <input id="note" />{" "}
      <Link id="next" href={() => `../${+params$.get().id + 1}`}>
        next
      </Link>
    </dialog>
  );
  routes(app, {
    "/": () => [<h1>home</h1>, tall()],
    "/board": {
      view: (_params, _params$, { outlet }) => [
        <h1>board</h1>,
        tall(1500),
        <Link id="open" href="/board/1">
          open
        </Link>,
        tall(),
        outlet,
      ],
      children: { "/:id": { modal: true, load: () => pause(10), view: card }, "/help": () => <p id="help">help</p> },
    },
  });
}

/** Submits `form` without leaving the page. Returns the new URL if the router intercepted the submit, or else false. */
function submits(form, submitter) {
  let isTaken;
  const last = (event) => {
    isTaken = event.defaultPrevented;
    event.preventDefault();
  };
  addEventListener("submit", last, { once: true });
  form.requestSubmit(submitter);
  const { path, query, anchor } = currentRoute.get();
  return isTaken && `${path}?${query}#${anchor}`;
}

export const cases = {
  async "Back restores the scroll position once a resource has filled the page"() {
    const page = late();
    await leaveAndReturn(page, document.scrollingElement);
    page.arrive();
    await eventually(() => scrollY, 4000);
  },

  async "Back restores a panel's scroll position too, even if the user left again before the content loaded"() {
    const page = late((main) => (
      <div id="panel" style={{ height: "300px", overflow: "auto" }}>
        {main}
      </div>
    ));
    const panel = document.getElementById("panel");
    await leaveAndReturn(page, panel);
    history.forward();
    await eventually(heading, "home");
    history.back();
    await eventually(heading, "late");
    page.arrive();
    await eventually(() => panel.scrollTop, 4000);
  },

  async "a user who has scrolled meanwhile stays where they are"() {
    const page = late();
    await leaveAndReturn(page, document.scrollingElement);
    scrollTo(0, 50);
    page.arrive();
    await page.scrollRetries(8);
    equal(scrollY, 50);
  },

  async "an anchor is reached when its element comes, but not once the user is elsewhere"() {
    const page = late();
    await navigate("/late#faq");
    await page.scrollRetries(3);
    page.arrive();
    await eventually(
      () => [Math.abs(document.getElementById("faq")?.getBoundingClientRect().top) < 1, focus()],
      [true, "faq"],
    );
    await navigate("/");
    await navigate("/late#faq");
    await navigate("/late?q=1");
    page.arrive();
    await page.scrollRetries(8);
    equal(scrollY, 0);
  },

  async "the wait for content ends"() {
    const { setInterval } = globalThis;
    let step;
    globalThis.setInterval = (fn) => setInterval((step = fn), 100_000);
    let hasEnded = false;
    const page = late();
    await navigate("/late#faq");
    globalThis.clearInterval = () => (hasEnded = true);
    for (let steps = 0; steps < 400 && !hasEnded; steps++) step();
    page.arrive();
    await nextFrame();
    equal([hasEnded, scrollY], [true, 0]);
  },

  async "a modal route keeps the scroll, leaves focus to its dialog, and restores it"() {
    const scrollRetries = watchScrollRetry();
    board("/board");
    await pause(0);
    scrollTo(0, 1300);
    for (const close of [() => user("press", "Escape"), () => history.back(), () => navigate("/board")]) {
      await user("click", "#open");
      const top = scrollY;
      await eventually(() => [location.hash, focus()], ["#/board/1", "note"]);
      equal([top > 500, scrollY], [true, top]);
      await close();
      await eventually(() => app.querySelector("dialog") === null, true);
      await scrollRetries(6);
      await eventually(() => [location.hash, focus(), scrollY], ["#/board", "open", top]);
    }
  },

  async "from one modal to the next, and back to the page that opened the first"() {
    board("/board/help");
    await user("click", "#open");
    const top = scrollY;
    await eventually(focus, "note");
    await user("click", "#next");
    await eventually(() => [location.hash, scrollY], ["#/board/2", top]);
    await navigate("/board/help");
    equal([focus(), scrollY], ["open", top]);
  },

  async "a modal that comes with its layout, or is replaced by another page, is a new page"() {
    board();
    await pause(0);
    scrollTo(0, 700);
    await navigate("/board/1");
    equal([focus(), scrollY], ["note", 0]);
    scrollTo(0, 400);
    await navigate("/board");
    equal([focus(), scrollY], ["h1", 400]);
    await navigate("/board/1");
    await navigate("/board/help");
    equal([focus(), scrollY], ["help", 0]);
  },

  async "a swipe that the browser has animated gets no View Transition"() {
    let [transitions, isSwipe] = [0, true];
    document.startViewTransition = (update) => ({ ready: Promise.resolve(update(++transitions)) });
    Object.defineProperty(PopStateEvent.prototype, "hasUAVisualTransition", { get: () => isSwipe });
    app = show(null);
    routes(app, { "/": () => <h1>home</h1>, "/a": () => <h1>a</h1> }, { transition: true });
    await navigate("/a");
    history.back();
    await eventually(() => [heading(), transitions], ["home", 1]);
    isSwipe = false;
    history.forward();
    await eventually(() => [heading(), transitions], ["a", 2]);
  },

  ...Object.fromEntries(
    Object.entries({ "the hash": "#", "real paths": BASE }).map(([name, prefix]) => [
      `under ${name}, a GET form whose action is a route navigates`,
      async () => {
        app = show(null);
        const view = () => <h1>{() => currentRoute.get().query.get("q")}</h1>;
        const table = {
          "/": view,
          "/search": view,
          "/files/*": view,
          "/in": { view, children: { "*": view } },
          "*": view,
        };
        routes(app, table, { history: prefix === BASE ? pathHistory(BASE) : undefined });
        const form = (props, button) =>
          show(
            <form action={`${prefix}/search?old=1`} {...props}>
              <input name="q" value="a & é" />
              <input name="action" value="x" />
              <button name="by" value="date" {...button} />
            </form>,
          ).firstChild;
        const query = "q=a+%26+%C3%A9&action=x&by=date";
        const forms = [
          [{}, {}, `/search?${query}#`],
          [{ method: "GET", action: `${prefix}/files/a#top` }, {}, `/files/a?${query}#top`],
          [{ method: "post" }, { formmethod: "get", formaction: `${prefix}/` }, `/?${query}#`],
          [{ method: "post" }, {}, false],
          [{ target: "_blank" }, {}, false],
          [{}, { formtarget: "other" }, false],
          [{ rel: "external" }, {}, false],
          [{ action: `${prefix}/api/export` }, {}, false],
          [{ action: `${prefix}/in/unknown` }, {}, false],
          [{ action: "/elsewhere" }, {}, false],
          [{ action: null }, {}, false],
        ];
        equal(
          forms.map(([props, button]) => form(props, button)).map((node) => submits(node, node.lastChild)),
          forms.map(([, , url]) => url),
        );
        await navigate("/");
        equal(submits(form({ onsubmit: (event) => event.preventDefault() })), "/?#");
        const stopped = form({ onsubmit: (event) => event.stopPropagation() });
        stopped.firstChild.focus();
        await user("press", "Enter");
        await eventually(heading, "a & é");
        app
          .appendChild(
            <form>
              <input name="q" value="here" />
            </form>,
          )
          .requestSubmit();
        equal([currentRoute.get().path, heading()], ["/search", "here"]);
      },
    ]),
  ),

  async "Back waits for late content above a footer that is tall enough to scroll to"() {
    const scrollRetries = watchScrollRetry();
    const view = () => {
      const { data } = resource(() => pause(100).then(() => true));
      return [when(data, () => <p id="late">{tall()}</p>), tall(2500)];
    };
    routes(show(null), { "/": view, "/x": () => "x" });
    await eventually(() => !!document.getElementById("late"), true);
    scrollTo(0, 1000);
    await navigate("/x");
    history.back();
    await eventually(() => !!document.getElementById("late"), true);
    await scrollRetries(4);
    await eventually(() => Math.round(scrollY), 1000);
  },

  async "an anchor is followed through a smooth scroll, but not after the user has clicked"() {
    const scrollRetries = watchScrollRetry();
    document.documentElement.style.scrollBehavior = "smooth";
    const more = signal(false);
    const view = () => {
      const { data } = resource(() => pause(200).then(() => true));
      const button = (
        <button type="button" id="more" onclick={() => more.set(true)}>
          more
        </button>
      );
      return [tall(1500), when(data, () => tall()), <h2 id="faq">FAQ</h2>, button, when(more, () => tall())];
    };
    routes(show(null), { "/": () => "home", "/x": view });
    await navigate("/x#faq");
    await eventually(() => scrollY > 3000 && scrollY + innerHeight > document.documentElement.scrollHeight - 2, true);
    await scrollRetries(4);
    const top = scrollY;
    await user("click", "#more");
    await scrollRetries(12);
    equal(Math.abs(scrollY - top) < 2, true);
  },

  async "a layout with other params is another page, whether a modal opens or closes on the way"() {
    history.replaceState(null, "", "#/1");
    const children = { "/:card": { modal: true, view: () => dialog(<input />) } };
    routes(show(null), { "/:board": { view: (_, __, { outlet }) => [tall(), outlet], children } });
    const tops = [];
    for (const path of ["/1/a", "/1/b", "/2", "/3/a", "/4/a", "/4"]) {
      scrollTo(0, 900);
      await navigate(path);
      tops.push(Math.round(scrollY));
    }
    equal(tops, [900, 900, 0, 0, 0, 900]);
  },

  async "a modal inside another restores focus too"() {
    const modal = (content, children) => ({
      modal: true,
      view: (_, __, { outlet }) => dialog(<input />, content(), outlet),
      children,
    });
    const inner = modal(
      () => (
        <Link id="inner" href="/a/b">
          b
        </Link>
      ),
      { "/b": modal(String) },
    );
    const view = (_, __, { outlet }) => [
      <Link id="outer" href="/a">
        a
      </Link>,
      outlet,
    ];
    routes(show(null), { "/": { view, children: { "/a": inner } } });
    await user("click", "#outer");
    await user("click", "#inner");
    await navigate("/a");
    equal(focus(), "inner");
    await navigate("/");
    equal(focus(), "outer");
  },

  async "a form with no action is left to a later listener of the window, and may have a control called matches"() {
    app = show(null);
    routes(app, {
      "/": () => (
        <form>
          <input name="matches" value="1" />
        </form>
      ),
    });
    addEventListener("submit", (event) => event.preventDefault(), { once: true });
    app.querySelector("form").requestSubmit();
    equal(location.hash, "");
    await pause(0);
    app.querySelector("form").requestSubmit();
    await eventually(() => location.hash, "#/?matches=1");
  },

  async "a retry that removes the focused button focuses the new view"() {
    let isDown = true;
    app = show(<main />).querySelector("main");
    const load = async () => isDown && Promise.reject(new Error("down"));
    const error = (_, retry) => <button id="retry" onclick={retry} />;
    routes(app, { "/": { load, error, view: () => <h1>news</h1> } });
    await eventually(() => !!app.querySelector("button"), true);
    const first = app.querySelector("button");
    first.focus();
    first.click();
    await eventually(() => [first.isConnected, focus()].join(), "false,retry");
    isDown = false;
    app.querySelector("button").click();
    await eventually(focus, "h1");
  },

  async "the app's own scroll ends the wait for a page that has become shorter"() {
    const scrollRetries = watchScrollRetry();
    const height = signal(4000);
    routes(show(null), { "/": () => <p id="page">{() => tall(height.get())}</p>, "/x": () => "x" });
    await pause(0);
    scrollTo(0, 500);
    await navigate("/x");
    height.set(3900);
    history.back();
    await eventually(() => Math.round(scrollY), 500);
    height.set(3950);
    scrollTo(0, 2000);
    await scrollRetries(8);
    equal(Math.round(scrollY), 2000);
  },
};
