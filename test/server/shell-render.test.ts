// The `render` option of `serveShell`, and a deploy under an open tab.

import { describe, expect, test } from "bun:test";
import { rmSync } from "node:fs";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { serveShell } from "signalbox/server";
import { urlOf } from "../../internal/server/shell/manifest.js";
import { fillTemplate, parseTemplate } from "../../internal/server/shell/template.js";
import { project } from "../docs/pages.js";
import { build, MODES, serverWith } from "../support/apps.js";
import { ENGINES, inBrowser } from "../support/browsers.js";
import { until } from "../support/helpers.js";
import { ask, launch } from "../support/project.js";

const FILES = {
  "bunfig.toml": '[serve.static]\nplugins = ["signalbox/hot"]',
  "index.html": `<!doctype html><html><head><meta charset="utf-8"><title>Shell</title><meta name="Description" content="shell">
    <meta name="og:title" content="shell"><meta name="author" content="shell"><link rel="canonical" href="https://example.com/"></head>
    <body><svg><title>icon</title></svg><main id="app"><p>Loading</p></main><script type="module" src="./app.tsx"></script></body></html>`,
  "app.tsx": `import { pathHistory, routes } from "signalbox"; import { View } from "./view.js";
    const load = () => fetch("/data").then((response) => response.text());
    routes("#app", { "/articles/:slug": { load, view: View } }, { history: pathHistory(), pending: () => <h1>pending</h1> });`,
  "view.tsx": "export const View = () => <h1>client</h1>;",
  "render.tsx": `export async function render({ params: { slug }, headers }) {
    if (slug === "plain") return;
    if (slug === "gone") return { status: 404 };
    if (slug === "moved") return Response.redirect("/articles/new", 301);
    if (slug === "private") throw new Response(null, { status: 401 });
    if (slug === "typo") return { title: "x" };
    if (slug === "shared") return { headers: [["cache-control", "public"], ["vary", "Cookie"], ["set-cookie", "a=1"], ["set-cookie", "b=2"]] };
    await Bun.sleep(+headers.get("x-delay"));
    return {
      head: () => <><title>{slug}</title><meta name="description" content={slug} /><meta property="og:title" content={slug} /><link rel="canonical" href="/c" /></>,
      body: () => <h1>{slug}</h1>,
    };
  }`,
  "server.ts": `import { render } from "./render.js"; ${serverWith('...serveShell(shell, "/*"), ...serveShell(shell, "/articles/:slug", { render })', "error: ({ message }) => new Response(message, { status: 500 })")}`,
};

test.each(Object.keys(MODES))(
  "in %s, render fills the shell",
  async (mode) => {
    using folder = project(FILES);
    using server = await MODES[mode](folder);
    const article = (slug, ...rest) => ask(server, `articles/${encodeURIComponent(slug)}`, ...rest);
    const { body, headers } = await article('</title>$&"é.js');
    expect(
      `${body}`.match(/<(title|meta|link rel="canonical"|main).*?>([^<]*<\/title>|<h1>.*<\/h1><\/main>)?/g),
    ).toEqual([
      '<meta charset="utf-8">',
      '<meta name="author" content="shell">',
      '<title>&lt;/title&gt;$&amp;"é.js</title>',
      '<meta name="description" content="&lt;/title&gt;$&amp;&quot;é.js">',
      '<meta property="og:title" content="&lt;/title&gt;$&amp;&quot;é.js">',
      '<link rel="canonical" href="/c">',
      "<title>icon</title>",
      '<main id="app" data-server-rendered><h1>&lt;/title&gt;$&amp;"é.js</h1></main>',
    ]);
    expect(headers).toMatchObject({ "cache-control": "private, no-cache", vary: "Accept-Encoding" });

    const [slow, quick] = await Promise.all([article("slow", { "x-delay": "30" }), article("quick")]);
    expect([`${slow.body}`.includes("quick"), slow.headers.etag === quick.headers.etag]).toEqual([false, false]);
    for (const [name, decode] of Object.entries({ gzip: gunzipSync, br: brotliDecompressSync })) {
      const packed = await article("quick", { "accept-encoding": name });
      expect(`${decode(packed.body)}`).toContain("<h1>quick</h1>");
      // In development, the page may name a new script at any time.
      if (mode !== "development")
        expect((await article("quick", { "accept-encoding": name, "if-none-match": packed.headers.etag })).status).toBe(
          304,
        );
    }
    const answers = await Promise.all(["plain", "gone", "moved", "private", "typo"].map((slug) => article(slug)));
    expect(answers.map(({ status }) => status)).toEqual([200, 404, 301, 401, 500]);
    expect(`${answers[1].body}`).toMatch(/<title>Shell<.*<main id="app"><p>Loading/s);
    expect(`${answers[4].body}`).toContain('got "title"; expected options among { head, body, status, headers }');
    expect((await article("gone", { "if-none-match": "*" })).status).toBe(404);
    expect((await article("shared")).headers).toMatchObject({
      "cache-control": "public",
      vary: "Cookie, Accept-Encoding",
      "set-cookie": ["a=1", "b=2"],
    });
    expect([(await article("quick", {}, "HEAD")).status, (await ask(server, "other/page")).status]).toEqual([200, 200]);
  },
  60_000,
);

test.each([
  ["<!doctype html><title>a</title><div id=app>x</div>", "<!doctype html>H<div id=app data-server-rendered>B</div>"],
  ["<head><title>a</title><body id='app'><p>x</body>", "<head>H<body id='app' data-server-rendered>B</body>"],
  [
    "<head><!-- </head> --><script>'</head>'</script></head><i id=app><i>x</i></i>",
    "<head><!-- </head> --><script>'</head>'</script>H</head><i id=app data-server-rendered>B</i>",
  ],
  [
    "<head><noscript><img src=a></noscript><title>a</title></head><p id=app></p>",
    "<head><noscript><img src=a></noscript>H</head><p id=app data-server-rendered>B</p>",
  ],
  [
    "<head><template><div id=app></div></template></head><p id=app></p>",
    "<head><template><div id=app></div></template>H</head><p id=app data-server-rendered>B</p>",
  ],
  ["<!doctype html><title>a</title>", "<!doctype html>H"],
])("the head and the body find their places in %s", (html, expected) => {
  expect(fillTemplate(parseTemplate(html, "app"), { head: "H", headKeys: new Set(["<title>"]), body: "B" })).toBe(
    expected,
  );
});

test("mistakes name themselves", () => {
  const shell = { index: "index.html" };
  expect(() => serveShell(shell, "/", () => {})).toThrow("expected options among { render, target }");
  expect(() => serveShell(shell, "/", { render: {} })).toThrow("expected a function");
  expect(() => serveShell(shell, "/", { target: "#app" })).toThrow('got "#app"; expected the id of an element');
});

test.each(["./a b.js", "/$bunfs/root/a b.js", "B:/~BUN/root/a b.js", "B:\\~BUN\\root\\a b.js"])(
  "%s is served as a%20b.js",
  (path) => {
    expect(urlOf({ path })).toBe("a%20b.js");
  },
);

inBrowser("Chromium", (session) => {
  test.each(["development", "a build"])(
    "in %s, the body stays until the first view is ready",
    async (mode) => {
      using folder = project(FILES);
      using server = await MODES[mode](folder);
      await using page = await session.browser.newPage();
      const request = Promise.withResolvers();
      await page.route("**/data", request.resolve);
      await page.clock.install();
      await page.goto(`${server.url}articles/server`);
      const route = await request.promise;
      await page.clock.runFor(1000);
      await page.evaluate(() => {
        window.seen = [app.textContent];
        new MutationObserver(() => seen.push(app.textContent)).observe(app, { childList: true, subtree: true });
      });
      await route.fulfill({ body: "" });
      await page.getByText("client").waitFor();
      expect(await page.evaluate("seen")).toEqual(["server", "client"]);
      if (mode !== "development") return;
      folder.write("view.tsx", FILES["view.tsx"].replace("client", "edited"));
      await page.getByText("edited").waitFor();
      expect(await page.evaluate("seen.at(-1)")).toBe("edited");
    },
    60_000,
  );
});

describe.each(ENGINES)("reloadOnDeploy", (engine) => {
  inBrowser(engine, (session) => {
    test.each([
      ["{}", "#/"],
      ["{ history: pathHistory() }", ""],
    ])(
      "with %s, a tab survives a deploy, and never loops",
      async (options, prefix) => {
        using folder = project({
          "index.html":
            '<!doctype html><link rel="icon" href="data:,"><main id="app"></main><script type="module" src="./app.tsx"></script>',
          "app.tsx": `import { navigate, pathHistory, routes } from "signalbox";
          sessionStorage.loads = +(sessionStorage.loads ?? 0) + 1;
          const broken = { lazy: () => import(location.origin + "/chunk-00000000.js") };
          const chart = { load: () => import("./chart.js"), view: (_params, _params$, { data }) => () => data.get().default };
          const bug = { lazy: () => import("./bug.js") };
          routes("#app", { "/": () => "home", "/lazy": { lazy: () => import("./lazy.js") }, "/a": broken, "/b": broken, "/chart": chart, "/bug": bug }, { ...${options}, error: () => "failed" });
          window.go = navigate;
          if (sessionStorage.bounce) navigate(location.href.endsWith("a") ? "/b" : "/a");`,
          "lazy.tsx": 'export default () => "one";',
          "chart.ts": 'export default "bars";',
          "bug.ts": 'throw new TypeError("a bug"); export default 1;',
          "server.ts": serverWith('...serveShell(shell, "/*")'),
        });
        build(folder);
        let server = await launch(folder.path, ["bun", "dist/server.js"]);
        const { url } = server;
        const page = await session.browser.newPage();
        // Every driver accepts a function.
        const run = (code) => page.evaluate((code) => new Function(`return ${code}`)(), code);
        const state = () => run("[app.textContent, +sessionStorage.loads, location.href].join(' ')").catch(() => "");
        const becomes = (text) => until(async () => (await state()) === text, text);
        const open = async (query) => {
          await page.goto(url + query);
          await run("sessionStorage.clear(), sessionStorage.loads = 1");
          await becomes(`home 1 ${url}${query}`);
        };
        try {
          await open("");
          server[Symbol.dispose]();
          await server.child.exited;
          await run('void go("/a")');
          await becomes(`failed 1 ${url}${prefix}a`);

          rmSync(`${folder.path}/dist`, { recursive: true });
          folder.write("lazy.tsx", 'export default () => "two";');
          build(folder);
          server = await launch(folder.path, ["bun", "dist/server.js"], { PORT: new URL(url).port });
          await run('void go("/lazy?q=1")');
          await becomes(`two 2 ${url}${prefix}lazy?q=1`);

          await open("?loader");
          await run('void go("/bug")');
          await becomes(`failed 1 ${url}${prefix && "?loader"}${prefix}bug`);
          server[Symbol.dispose]();
          await server.child.exited;
          rmSync(`${folder.path}/dist`, { recursive: true });
          folder.write("chart.ts", 'export default "lines";');
          build(folder);
          server = await launch(folder.path, ["bun", "dist/server.js"], { PORT: new URL(url).port });
          await run('void go("/chart")');
          await becomes(`lines 2 ${url}${prefix && "?loader"}${prefix}chart`);

          await open("?again");
          await run('sessionStorage.bounce = 1, void go("/a")');
          await until(async () => /^failed 2 .*b$/.test(await state()));
        } finally {
          server[Symbol.dispose]();
          await page.close();
        }
      },
      90_000,
    );
  });
});
