// The preload table, and how many round trips a first load and a click take.

import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import fc from "fast-check";
import { matchRoute } from "signalbox";
import { project } from "../docs/pages.js";
import { build, MODES, serverWith } from "../support/apps.js";
import { ENGINES, inBrowser } from "../support/browsers.js";
import { holds, until } from "../support/helpers.js";
import { serveFolder } from "../support/project.js";
import { isFull } from "../support/tiers.js";

const TABLE = `[signalbox.preload]
  "*" = ["/api/me"]
  "/issues/:id" = ["./issue.tsx", "/api/team", "/api/issues/:id"]`;

const appWith = (options = "") => `import * as box from "signalbox";
  Object.assign(window, { fetchJson: box.fetchJson, fetchCache: box.fetchCache, apiClient: box.apiClient, action: box.action });
  const issue = { load: ({ params }) => box.apiClient()("GET /api/issues/:id", { params }), lazyView: () => import("./issue.js") };
  box.routes("#app", {
    "/": () => <box.Link href="/open/7">Open</box.Link>,
    "/open/:id": issue,
    "/other": { lazy: () => import("./other.js") },
    "/issues": { guard: async () => !!(await box.fetchJson("/api/me")), load: () => box.fetchCache("/api/team"), children: { "/:id": issue } },
  }, { prefetch: true, ${options} });`;

const FILES = {
  "index.html": `<!doctype html><html><head><meta charset="utf-8"><link rel="icon" href="data:,"><link rel="stylesheet" href="./style.css"></head>
    <body><main id="app"></main><script type="module" src="./app.tsx"></script></body></html>`,
  "style.css": "h1 { color: teal }",
  "app.tsx": appWith(),
  "issue.tsx": 'import { Title } from "./title.js"; export default (_, __, { data }) => <Title>{data}</Title>;',
  "other.tsx": 'import { Title } from "./title.js"; export default () => <Title>Other</Title>;',
  "title.tsx": "export const Title = ({ children }) => <h1>{children}</h1>;",
  "server.ts": serverWith('...serveShell(shell, "/*")'),
  "bunfig.toml": TABLE,
};

/**
 * Use with `using`: a proxy in front of `server` that answers `/api/` itself, with the request's path. While `isHolding`,
 * each request waits for `release`.
 */
function gate(server, headers = {}) {
  const waiting = [];
  const proxy = Bun.serve({
    hostname: "localhost",
    port: 0,
    async fetch(request) {
      const { pathname, search } = new URL(request.url);
      self.paths.push(pathname + search);
      if (self.isHolding && pathname.match(/\.js$|^\/api\//)) await new Promise((resolve) => waiting.push(resolve));
      if (pathname.startsWith("/api/")) return Response.json(pathname, { headers: { "cache-control": "no-store" } });
      const response = await fetch(new URL(pathname, server.url));
      const type = response.headers.get("content-type") ?? "";
      return new Response(await response.bytes(), {
        status: response.status,
        headers: { ...headers, "content-type": type },
      });
    },
  });
  const self = {
    url: proxy.url.href,
    paths: [],
    isHolding: false,
    calls: () => self.paths.filter((path) => path.startsWith("/api/")),
    /** Waits until `count` requests are held at once, answers them, and holds any later request for good. */
    async release(count) {
      await until(() => waiting.length >= count, `${count} requests at once`);
      for (const resolve of waiting.splice(0)) resolve();
    },
    [Symbol.dispose]: () => void proxy.stop(true),
  };
  return self;
}

/** Returns what the page's inline script starts at `address`. */
function startedAt(html, address) {
  const started = [];
  const location = new URL(address, "http://host");
  const document = {
    baseURI: location.href,
    createElement: () => ({}),
    head: { append: ({ href }) => started.push(href) },
  };
  const fetch = async (url) => started.push(url.replace("http://host", ""));
  const globals = { location, document, fetch, globalThis: {}, setTimeout() {} };
  new Function(...Object.keys(globals), /<script>(.*?)<\/script>/s.exec(html)[1])(...Object.values(globals));
  return started;
}

async function htmlFor(files) {
  using folder = project({ ...FILES, ...files });
  expect(build(folder, "index.html")).toMatchObject({ exitCode: 0 });
  return await folder.read("dist/index.html");
}

test("the script matches a path as the router does, and encodes its params", async () => {
  const patterns = ["/", "/a", "/a/:x", "/:x?/a/:y?", "/é.%2A/:x", "/(group)/a/*"];
  const namesOf = (pattern) => pattern.match(/:\w|\*/g) ?? [];
  const lines = patterns.map((pattern, index) => {
    const urls = [`/${index}`, ...namesOf(pattern).map((name) => `/${index}/is/${name}/`)];
    return `"${pattern}" = ${JSON.stringify(urls)}`;
  });
  const html = await htmlFor({ "bunfig.toml": `[signalbox.preload]\n${lines.join("\n")}` });
  const segment = fc.constantFrom("a", "a", "", "b c", "é.*", "%C3%A9.*", "x%2Fy", "%3F%23%26", "100%", "<1>", "$1");
  await holds(
    fc.property(fc.array(segment, { maxLength: 3 }), fc.constantFrom("", "?q=/a", "#a"), (segments, suffix) => {
      const path = `/${segments.join("/")}`;
      const expected = patterns.flatMap((pattern, index) => {
        const params = matchRoute(pattern, path);
        return params ? [`/${index}`, ...Object.values(params).map((value) => `/${index}/is/${value}/`)] : [];
      });
      const started = startedAt(html, `/#${path}${suffix}`);
      expect(started.map(decodeURIComponent)).toEqual(expected);
      expect(started.join()).not.toMatch(/[?#&]/);
    }),
  );
  for (const dots of ["..", "%2e%2E", "."]) expect(startedAt(html, `/#/a/${dots}`)).not.toContain("/2/");
  for (const [given, sent] of [
    ["50%%20off", "50%25%20off"],
    ["a%20b%ff", "a%20b%25ff"],
    ["%C3%A9%zz", "%C3%A9%25zz"],
  ])
    expect(startedAt(html, `/#/a/${given}`)).toContain(`/2/is/${sent}/`);
});

test("one line preloads the chunks of the best file route and of its layouts", async () => {
  const names = [
    "_layout",
    "index",
    "404",
    "users/_layout",
    "users/new",
    "users/[id]",
    "(shop)/_layout",
    "(shop)/cart",
    "[slug]",
    "[[lang]]/about",
  ];
  using folder = project({
    ...FILES,
    ...Object.fromEntries(names.map((name) => [`pages/${name}.tsx`, `export default () => "page:${name}";`])),
    "pages/users/new.test.tsx": "",
    "app.tsx": `import { fileRoutes, routes } from "signalbox";
      routes("#app", fileRoutes({ ${names.map((name) => `"./pages/${name}.tsx": () => import("./pages/${name}.js")`)} }));`,
    "bunfig.toml": '[serve.static]\nsourcemap = "linked"\n[signalbox.preload]\n"*" = ["./pages"]',
  });
  build(folder, "index.html");
  const html = await folder.read("dist/index.html");
  const pagesAt = async (path) => {
    const chunks = await Promise.all(startedAt(html, `/#${path}`).map((name) => folder.read(`dist/${name}`)));
    return chunks.flatMap((code) => /"page:(.*?)"/.exec(code)?.[1] ?? []).join(" ");
  };
  expect(
    await Promise.all(["/", "/users/new", "/users/7", "/cart", "/users/7/x", "/about", "/x"].map(pagesAt)),
  ).toEqual([
    "_layout index",
    "_layout users/_layout users/new",
    "_layout users/_layout users/[id]",
    "(shop)/_layout _layout (shop)/cart",
    "_layout 404",
    "_layout [[lang]]/about",
    "_layout [slug]",
  ]);
});

test.each([
  ['"/a" = ["./missing.tsx"]', "there is no file ./missing.tsx"],
  ['"/a/*/b" = ["/api"]', '"/a/*/b" is no pattern'],
  ['"/a" = "/api"', "give it a list"],
  ['"/a" = ["issue.tsx"]', 'neither a file, which starts with "./"'],
  ['"/a/:id" = ["/api/:slug"]', 'has :slug, which "/a/:id" lacks'],
])("%s fails the build", (line, message) => {
  using folder = project({ ...FILES, "bunfig.toml": `[signalbox.preload]\n${line}` });
  const { exitCode, output } = build(folder, "index.html");
  expect([exitCode, output, existsSync(`${folder.path}/dist`)]).toEqual([1, expect.stringContaining(message), false]);
});

test("a param may be part of a segment, and a star in the query or a port is plain text", async () => {
  const urls = ["/api/x-:name?select=*&q=is::name", "http://api:8080/:name"];
  const html = await htmlFor({ "bunfig.toml": `[signalbox.preload]\n"/:name/*" = ${JSON.stringify(urls)}` });
  expect(startedAt(html, "/#/a/b")).toEqual(["/api/x-a?select=*&q=is:a", "http://api:8080/a"]);
});

test("the script comes after the charset and before the style sheet, and a page with no table has none", async () => {
  expect(await htmlFor({})).toMatch(/charset.*<script>.*rel="stylesheet"/s);
  const loose = '<link rel="icon" href="data:,"><meta charset="utf-8"><script type="module" src="./app.tsx"></script>';
  expect(await htmlFor({ "index.html": loose })).toMatch(/charset.*<script>/s);
  expect(await htmlFor({ "bunfig.toml": "" })).not.toContain("<script>");
});

/** The app's script and the chunks of the page and of its title, and three calls. A browser makes six requests at once. */
async function expectTwoRoundTrips(browser, server, address) {
  using proxy = gate(server);
  proxy.isHolding = true;
  const tab = await browser.newPage();
  try {
    await Promise.all([tab.goto(proxy.url + address), proxy.release(6).then(() => (proxy.isHolding = false))]);
    await until(() => tab.evaluate(() => !!document.querySelector("h1")));
    expect(await tab.evaluate(() => document.querySelector("h1").textContent)).toBe("/api/issues/a%20%2F%C3%A9");
    expect(proxy.calls().sort()).toEqual(["/api/issues/a%20%2F%C3%A9", "/api/me", "/api/team"]);
    expect(new Set(proxy.paths).size).toBe(proxy.paths.length);
  } finally {
    await tab.close();
  }
}

const DEEP = "issues/a%20%2Fé";

for (const engine of ENGINES) {
  inBrowser(engine, (session) => {
    test("on a static host, a deep link in the hash takes two round trips", async () => {
      using folder = project(FILES);
      build(folder, "index.html");
      using server = serveFolder(folder.path);
      await expectTwoRoundTrips(session.browser, server, `dist/index.html#/${DEEP}`);
    });
  });
}

inBrowser("Chromium", (session) => {
  const withBase = (call) => ({ "app.tsx": appWith(`history: box.pathHistory(${call})`) });

  for (const [name, mode, address, files] of [
    ["real paths", "a build", DEEP, withBase("")],
    ["a base", "a build", `app/${DEEP}`, withBase('"/app"')],
    [
      "a base in publicPath",
      "a build",
      `app/${DEEP}`,
      { ...withBase('String("/app")'), "bunfig.toml": `[serve.static]\npublicPath = "/app/"\n${TABLE}` },
    ],
    ["an executable", "an executable", `#/${DEEP}`, {}],
  ]) {
    test.skipIf(mode === "an executable" && !isFull)(`with ${name}, a deep link takes two round trips`, async () => {
      using folder = project({ ...FILES, ...files });
      using server = await MODES[mode](folder);
      await expectTwoRoundTrips(session.browser, server, address);
    });
  }

  /** Use with `await using`: the built site behind a gate, and a tab. */
  async function openSite(headersFor = () => ({})) {
    const folder = project(FILES);
    const { output } = build(folder, "index.html");
    const server = serveFolder(`${folder.path}/dist`);
    const proxy = gate(server, headersFor(output));
    const page = await session.browser.newPage({ hasTouch: true });
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    const visit = async (hash) => {
      await page.goto("about:blank");
      proxy.paths.length = 0;
      await page.goto(`${proxy.url}index.html${hash}`);
    };
    const close = () => [proxy, server, folder].map((resource) => resource[Symbol.dispose]());
    return { folder, proxy, page, errors, visit, [Symbol.asyncDispose]: () => page.close().then(close) };
  }

  test("a click takes one round trip, and none after a hover, a focus or a touch", async () => {
    await using site = await openSite();
    const { page, proxy } = site;
    const link = page.getByText("Open");
    const click = () => link.dispatchEvent("click");
    const session = await page.context().newCDPSession(page);
    async function touch() {
      const { x, y } = await link.boundingBox();
      await session.send("Input.dispatchTouchEvent", { type: "touchStart", touchPoints: [{ x: x + 2, y: y + 2 }] });
    }
    for (const start of [click, () => link.focus(), () => link.hover(), touch]) {
      await page.mouse.move(300, 300);
      proxy.isHolding = false;
      await site.visit("");
      await until(() => proxy.calls().length);
      proxy.isHolding = true;
      await start();
      // Two chunks and a call. Any later request is held for good.
      await proxy.release(3);
      if (start !== click) await click();
      expect(await page.locator("h1").textContent()).toBe("/api/issues/7");
    }
  });

  test("a lazy view that a deploy has removed loads as a full page, but not on a hover", async () => {
    await using site = await openSite();
    await site.visit("");
    await site.page.evaluate("window.isOld = true");
    site.folder.write("issue.tsx", "export default () => <h1>New</h1>;");
    build(site.folder, "index.html");
    build(site.folder, "index.html");
    const missed = site.page.waitForResponse((response) => response.status() === 404);
    await site.page.getByText("Open").hover();
    await missed;
    expect(await site.page.evaluate("window.isOld")).toBe(true);
    await site.page.getByText("Open").click();
    expect([await site.page.locator("h1").textContent(), site.errors]).toEqual(["New", []]);
  });

  test("a response is taken once, and only by a request that would get the same", async () => {
    await using site = await openSite();
    const me = "fetchJson('/api/me')";
    for (const [code, requests] of [
      [me, 1],
      [`fetchCache(new URL('/api/me', location), 5, { signal: new AbortController().signal })`, 1],
      [`apiClient({ fetch: (url, init, send) => send(url, init) })('GET /api/me')`, 1],
      [`Promise.all([${me}, ${me}])`, 2],
      [`fetchJson('/api/me', { headers: { authorization: 'a' } }).then(() => ${me})`, 3],
      [`fetchJson('/api/me', { headers: { accept: 'text/plain' } })`, 2],
      [`fetchJson('/api/me', { credentials: 'omit' })`, 2],
      [`fetchJson('/api/me', { cache: 'reload' })`, 2],
      [`fetchJson('/api/me', { method: 'DELETE' })`, 2],
      [`apiClient({ fetch: (url, init, send) => send(url, { ...init, headers: { a: 'b' } }) })('GET /api/me')`, 2],
      [`fetchJson('/api/session', { json: 1 }).then(() => ${me})`, 2],
      [`window.fetch = fetch.bind(window); ${me}`, 2],
      [`action(() => {})().then(() => ${me})`, 2],
      [`Date.now = ((now) => () => now + 10_001)(Date.now()); ${me}`, 2],
    ]) {
      await site.visit("");
      await until(() => site.proxy.calls().length);
      await site.page.evaluate(code);
      expect([code, site.proxy.calls().filter((path) => path === "/api/me").length]).toEqual([code, requests]);
    }
    expect(site.errors).toEqual([]);
  });

  test("a failed preload is sent again, and a taken one obeys its signal", async () => {
    await using site = await openSite();
    await site.page.route("**/api/me", (route) => route.abort(), { times: 1 });
    await site.visit("");
    expect([await site.page.evaluate("fetchJson('/api/me')"), site.errors]).toEqual(["/api/me", []]);
    await site.page.route("**/api/me", () => {});
    await site.visit("");
    const timedOut = "fetchJson('/api/me', { signal: AbortSignal.timeout(20) }).catch(({ name }) => name)";
    expect(await site.page.evaluate(timedOut)).toBe("TimeoutError");
  });

  test.each([
    ["", 401],
    ["await fetchJson('/api/renew');", "/api/me"],
  ])("a preloaded 401 is final only if no other response came first (%#)", async (first, expected) => {
    await using site = await openSite();
    await site.page.route("**/api/me", (route) => route.fulfill({ status: 401 }), { times: 1 });
    await site.visit("");
    const code = `(async () => { ${first} return fetchJson('/api/me').catch(({ status }) => status); })()`;
    expect(await site.page.evaluate(code)).toBe(expected);
  });

  test.each([true, false])("the page works under a policy that has the script's hash: %p", async (hasHash) => {
    const policy = (output) =>
      `default-src 'self' ${hasHash ? /'sha256-.*'/.exec(output)[0] : ""}; require-trusted-types-for 'script'`;
    await using site = await openSite((output) => ({ "content-security-policy": policy(output) }));
    await site.visit("#/issues/7");
    expect(await site.page.locator("h1").textContent()).toBe("/api/issues/7");
    expect([await site.page.evaluate(() => "signalboxPreloads" in window), site.errors]).toEqual([hasHash, []]);
  });
});
