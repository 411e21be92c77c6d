// The recipes that use the network, in a real browser against a real server: slow, failing, offline, and two at once.

import { expect, test } from "bun:test";
import { until } from "../support/helpers.js";
import { inBrowser } from "../support/slow.js";
import { blocksOf, project, text, watchedTab } from "./pages.js";

inBrowser("Chromium", (session) => {
  /** Use with `await using`. Each request to the API waits until the test answers it. */
  async function open(heading, edit = (code) => code) {
    const [{ code }] = blocksOf(text("docs/recipes.md").split(`## ${heading}\n`)[1]);
    using folder = project({ "app.tsx": `/** @jsxImportSource signalbox */\n${edit(code)}` });
    const define = { "process.env.NODE_ENV": '"development"' };
    const { outputs } = await Bun.build({ entrypoints: [`${folder.path}/app.tsx`], define });
    const html =
      '<!doctype html><link rel="icon" href="data:,"><main id="app"></main><script type="module" src="/app.js"></script>';
    const waiting = [];
    const server = Bun.serve({
      hostname: "localhost",
      port: 0,
      idleTimeout: 0,
      routes: {
        "/": new Response(html, { headers: { "content-type": "text/html" } }),
        "/app.js": new Response(await outputs[0].text(), { headers: { "content-type": "text/javascript" } }),
        "/auth/*": new Response("<h1>Single sign-on</h1>", { headers: { "content-type": "text/html" } }),
      },
      fetch: ({ method, url }) =>
        new Promise((resolve) => waiting.push({ name: `${method} ${url.replace(/.*\/api/, "")}`, resolve })),
    });
    const tab = await watchedTab(session.browser, server.url.href);
    /** Waits for a request, and returns the function that answers it: with data, a Response, or a status. */
    async function next(name) {
      await until(() => waiting.some((request) => request.name === name), name);
      const [{ resolve }] = waiting.splice(
        waiting.findIndex((request) => request.name === name),
        1,
      );
      const headers = { "cache-control": "no-store" };
      return (answer) =>
        resolve(
          answer instanceof Response ? answer : Response.json(answer, { headers, status: answer > 0 ? answer : 200 }),
        );
    }
    const shown = () => tab.page.locator("#app").textContent();
    return {
      ...tab,
      waiting,
      next,
      answer: async (name, answer) => (await next(name))(answer),
      shows: (expected) =>
        until(async () => (await shown()) === expected).catch(async () => expect(await shown()).toBe(expected)),
      setOffline: (isOffline) => tab.page.context().setOffline(isOffline),
      async [Symbol.asyncDispose]() {
        await tab.page.close();
        server.stop(true);
        expect(tab.problems).toEqual([]);
      },
    };
  }

  test("an optimistic update counts each click once, and offline the page stays", async () => {
    await using app = await open("An optimistic update");
    await app.answer("GET /post", { likes: 0 });
    await app.shows("0 likes");
    await app.page.evaluate(() => {
      const button = document.querySelector("button");
      window.seen = [];
      new MutationObserver(() => seen.push(parseInt(button.textContent, 10))).observe(button, {
        subtree: true,
        characterData: true,
      });
    });
    await app.click("likes");
    await app.click("likes");
    await app.shows("2 likes");
    await app.answer("POST /post/likes", {});
    await app.answer("POST /post/likes", {});
    const overlapping = await app.next("GET /post");
    await app.click("likes");
    overlapping({ likes: 2 });
    await app.answer("POST /post/likes", 500);
    await app.answer("GET /post", { likes: 7 });
    await app.shows("7 likesThat was not saved.");
    await app.setOffline(true);
    await app.click("likes");
    await app.shows("7 likesThat was not saved.This may be out of date.");
    await app.setOffline(false);
    await app.click("likes");
    await app.answer("POST /post/likes", {});
    await app.answer("GET /post", { likes: 8 });
    await app.shows("8 likes");
    expect(await app.page.evaluate("seen")).toEqual([1, 2, 3, 2, 7, 8, 7, 8]);
  });

  test("a search asks once for a burst, shows the latest, and keeps its box when it fails", async () => {
    await using app = await open("A debounced search");
    await app.answer("GET /search?", ["all"]);
    await app.page.getByLabel("Search").pressSequentially("ab");
    const slow = await app.next("GET /search?q=ab");
    await app.page.keyboard.type("c");
    await app.answer("GET /search?q=abc", ["abc"]);
    slow(["ab"]);
    await app.shows("abc");
    await app.setOffline(true);
    await app.page.keyboard.type("d");
    await app.shows("The search failed.abc");
    await app.setOffline(false);
    await app.page.keyboard.type("e");
    await app.answer("GET /search?q=abcde", ["abcde"]);
    await app.shows("abcde");
  });

  test("polling waits for a slow answer, and goes on after a failure", async () => {
    await using app = await open("Polling", (code) => code.replace("1000", "20"));
    await app.answer("GET /queue", { waiting: 1 });
    const slow = await app.next("GET /queue");
    // The page runs its timers in order, so any poll that was due is sent before this request.
    await app.page.evaluate(() => void setTimeout(() => fetch("/api/sentinel"), 100));
    await app.answer("GET /sentinel", {});
    expect(app.waiting).toEqual([]);
    slow(500);
    await app.answer("GET /queue", 500);
    await app.shows("1 waiting");
    await app.answer("GET /queue", { waiting: 2 });
    await app.shows("2 waiting");
  });

  const TITLE = "Live updates over server-sent events";
  /** Answers the next request for events, and returns the stream's controller. */
  async function connect(app) {
    let stream;
    const start = (controller) => (stream = controller).enqueue('data: "ready"\n\n');
    await app.answer(
      "GET /events",
      new Response(new ReadableStream({ start }), { headers: { "content-type": "text/event-stream" } }),
    );
    return stream;
  }

  test("events make one fetch at a time, and a new connection catches up, also after a 502", async () => {
    await using app = await open(TITLE, (code) =>
      code.replace("tabs.postMessage", "window.messages = (window.messages ?? 0) + 1; $&"),
    );
    await app.answer("GET /notices", ["a"]);
    const stream = await connect(app);
    const slow = await app.next("GET /notices");
    for (const _ of [1, 2, 3]) stream.enqueue('data: "changed"\n\n');
    await until(() => app.page.evaluate("messages === 4"));
    slow(["a", "b"]);
    await app.shows("ab");
    await app.answer("GET /notices", 500);
    stream.close();
    await app.answer("GET /events", 502);
    await connect(app);
    await app.answer("GET /notices", ["a", "b", "c"]);
    await app.shows("abc");
    expect(app.waiting).toEqual([]);
  });

  test("eight tabs share one stream, and another tab takes it over", async () => {
    await using app = await open(TITLE);
    const stream = await connect(app);
    const tabs = [];
    const answering = setInterval(() => {
      for (const request of app.waiting.filter(({ name }) => name === "GET /notices")) {
        app.waiting.splice(app.waiting.indexOf(request), 1);
        request.resolve(Response.json([notice], { headers: { "cache-control": "no-store" } }));
      }
    }, 5);
    let notice = "a";
    const allShow = () => Promise.all(tabs.map((tab) => tab.getByText(notice).waitFor()));
    try {
      while (tabs.length < 7) {
        const [tab] = await Promise.all([
          app.page.waitForEvent("popup"),
          app.page.evaluate("void open(location.href)"),
        ]);
        tabs.push(tab);
      }
      await allShow();
      notice = "b";
      stream.enqueue('data: "changed"\n\n');
      await allShow();
      expect(app.waiting.filter(({ name }) => name === "GET /events")).toEqual([]);
      notice = "c";
      await app.page.goto("about:blank");
      await connect(app);
      await allShow();
    } finally {
      clearInterval(answering);
    }
  });

  test("TanStack Query follows its key, with no warning", async () => {
    await using app = await open("TanStack Query");
    await app.answer("GET /users/1", { name: "Ada" });
    await app.shows("AdaNext");
    await app.click("Next");
    const slow = await app.next("GET /users/2");
    await app.shows("pendingNext");
    await app.click("Next");
    await app.answer("GET /users/3", { name: "Cy" });
    slow({ name: "Bo" });
    await app.shows("CyNext");
    await app.click("Next");
    for (const _ of [1, 2]) await app.answer("GET /users/4", 500);
    await app.shows("errorNext");
  });

  test("a modal route opens the latest card, restores focus, and leaves the board when it fails", async () => {
    await using app = await open("A modal route");
    await app.click("Card 1");
    const slow = await app.next("GET /cards/1");
    await app.click("Card 2");
    await app.answer("GET /cards/2", { title: "Two" });
    slow({ title: "One" });
    await app.sees("Two");
    await app.click("Close");
    await app.shows("BoardCard 1Card 2");
    expect(await app.page.evaluate("[location.hash, document.activeElement.textContent]")).toEqual(["", "Card 2"]);
    await app.click("Card 1");
    await app.answer("GET /cards/1", 500);
    await app.shows("BoardCard 1Card 2That card could not be opened.");
  });

  test("a feed fills the window, stops at a failure, and Back shows the same rows with no request", async () => {
    await using app = await open("A feed");
    const page = (from, count, next = from + count) => ({
      items: Array.from({ length: count }, (_, index) => ({ id: from + index, title: `Post ${from + index}.` })),
      next,
    });
    const path = (from) => `GET /posts?tag=news&from=${from}`;
    const state = () => app.page.evaluate("[document.links.length, scrollY]");
    await app.answer(path(0), page(0, 2));
    const slow = await app.next(path(2));
    await app.click("Load more");
    slow(500);
    await app.page.getByText("The posts did not load.").waitFor();
    await app.click("Load more");
    await app.answer(path(2), page(1, 61));
    await app.page.getByText("Post 61.").scrollIntoViewIfNeeded();
    await app.answer(path(62), page(62, 60));
    await app.page.getByText("Post 70.").scrollIntoViewIfNeeded();
    const before = await state();
    await app.click("Post 70.");
    await app.sees("A post");
    await app.page.goBack();
    await until(async () => `${await state()}` === `${before}`);
    expect([before[0], before[1] > 1000, app.waiting]).toEqual([122, true, []]);
  });

  test("an upload shows its progress, and can fail, be cancelled and be tried again", async () => {
    await using app = await open("An upload with progress");
    const input = app.page.getByLabel("File");
    const pick = () => input.setInputFiles({ name: "a b.txt", mimeType: "text/plain", buffer: Buffer.alloc(1000) });
    await pick();
    const slow = await app.next("PUT /avatar");
    await app.page.waitForFunction('document.querySelector("progress").value === 1');
    expect(await input.isDisabled()).toBe(true);
    slow(500);
    await app.shows("The upload failed.");
    await pick();
    await app.next("PUT /avatar");
    await app.click("Cancel");
    await app.shows("");
    await app.setOffline(true);
    await pick();
    await app.shows("The upload failed.");
    await app.setOffline(false);
    await pick();
    await app.answer("PUT /avatar", {});
    await app.shows("");
  });

  test("a confirm dialog sends once, stays open after a failure, and closes after a success or Cancel", async () => {
    await using app = await open("A confirm dialog");
    const isClosed = () => app.page.locator("dialog").waitFor({ state: "detached" });
    const focused = () => app.page.evaluate("document.activeElement.textContent");
    await app.click("Delete");
    await app.click("Cancel");
    await isClosed();
    await app.click("Delete");
    await app.click("Yes");
    await app.page.keyboard.press("Enter");
    // Chromium takes the focus from a disabled button in the next frame.
    await until(async () => (await focused()) !== "Yes");
    await app.answer("DELETE /notes/7", 500);
    await app.page.getByRole("alert").waitFor();
    expect([app.waiting, await focused()]).toEqual([[], "Yes"]);
    await app.page.keyboard.press("Enter");
    await app.answer("DELETE /notes/7", {});
    await isClosed();
    await until(async () => (await focused()) === "Delete");
  });

  test("with a required field in the confirm dialog, Cancel closes it and Enter confirms", async () => {
    const field = '<input required aria-label="Reason" />';
    await using app = await open("A confirm dialog", (code) => code.replace("<p>{question}</p>", field));
    await app.click("Delete");
    await app.click("Cancel");
    await app.click("Delete");
    await app.page.getByLabel("Reason").pressSequentially("Old\n");
    await app.answer("DELETE /notes/7", {});
    await app.page.locator("dialog").waitFor({ state: "detached" });
    expect(app.waiting).toEqual([]);
  });

  test("a meta tag tracks its route, and takes over the server's tag", async () => {
    const serverTag = `document.head.insertAdjacentHTML("beforeend", '<meta name="description" content="server">');`;
    await using app = await open("Meta tags", (code) => serverTag + code);
    const tags = () => app.page.$$eval("meta[name]", (all) => all.map(({ content }) => content));
    await app.click("Ada");
    expect(await tags()).toEqual(["The profile of ada"]);
    await app.click("Bo");
    expect(await tags()).toEqual(["The profile of bo"]);
    await app.page.evaluate('location.hash = "#/"');
    await app.shows("Ada");
    expect(await tags()).toEqual([]);
  });

  test("single sign-on leaves the app, and Back skips the page that sent the user there", async () => {
    await using app = await open("Single sign-on", (code) => code.replace('({ name: "Ada" })', "(null)"));
    const home = app.page.url();
    for (const leave of [() => app.click("Account"), () => app.page.evaluate('location.hash = "#/account"')]) {
      await leave();
      await app.sees("Single sign-on");
      expect(app.page.url()).toBe(`${home}auth/start?next=%2Faccount`);
      await app.page.goBack();
      await app.shows("Account");
      expect(app.page.url()).toBe(home);
    }
  });
});
