// The public folder, in each way that an app can run, and under a path prefix behind nginx.

import { describe, expect, test } from "bun:test";
import { readdirSync, rmSync, statSync, symlinkSync, truncateSync } from "node:fs";
import { project } from "../docs/pages.js";
import { build, MODES, serverWith } from "../support/apps.js";
import { until } from "../support/helpers.js";
import { startNginx } from "../support/nginx.js";
import { ask, root } from "../support/project.js";
import { inBrowser } from "../support/slow.js";
import { isFull } from "../support/tiers.js";

const BUNFIG = '[signalbox]\npublicDir = "public"\n[serve.static]\nplugins = ["signalbox/hot"]\n';
const NAMES = [
  "robots.txt",
  "a b+c.txt",
  "é/日本.txt",
  "100%20.txt",
  "[id]#&?.txt",
  ":name*",
  ".well-known/security.txt",
  "logo-a1b2c3d4.png",
];
const FILES = {
  ...Object.fromEntries(NAMES.map((name) => [`public/${name}`, name])),
  "bunfig.toml": BUNFIG,
  "index.html":
    '<!doctype html><link rel="icon" href="/logo-a1b2c3d4.png?v=1"><link rel="stylesheet" href="./a.css"><img srcset="/robots.txt 1x, /robots.txt 2x">',
  "a.css": '@font-face { font-family: a; src: url("/fonts/a.woff2#x") }',
  "public/fonts/a.woff2": "0123456789",
  "public/empty.txt": "",
  "public/.env": "secret",
  "public/.git/config": "secret",
  "public/.well-known/.hidden": "secret",
  "public/early.txt": "file",
  "public/api/late": "file",
  "public-secret/key.txt": "secret",
};
const ROUTES = '"/early.txt": () => new Response("route"), SHELL, "/api/:name": () => new Response("route")';
const encode = (name) => name.split("/").map(encodeURIComponent).join("/");
const SECRETS = [
  ".env",
  "%2eenv",
  ".git/config",
  ".well-known/.hidden",
  "../public-secret/key.txt",
  "..%2fpublic-secret/key.txt",
  "%2e%2e/bunfig.toml",
  "..%5cbunfig.toml",
  "out.txt",
  "dot.txt",
  "fonts",
  "fonts/",
  "%",
  "a%00",
  "x".repeat(300),
];

function app(shell, options) {
  const folder = project({ ...FILES, "server.ts": serverWith(ROUTES.replace("SHELL", shell), options) });
  symlinkSync("../public-secret/key.txt", `${folder.path}/public/out.txt`);
  symlinkSync(".env", `${folder.path}/public/dot.txt`);
  symlinkSync(".", `${folder.path}/public/loop`);
  return folder;
}

describe.each(Object.keys(MODES))("in %s", (mode) => {
  test("files are served at their own paths, routes win, and nothing else gets out", async () => {
    using folder = app("...serveShell(shell)", "fetch: (request) => new Response(request.method, { status: 418 })");
    using server = await MODES[mode](folder);
    for (const name of NAMES) {
      const { body, headers } = await ask(server, `${encode(name)}?v=1`);
      const again = await ask(server, encode(name), { "if-none-match": headers.etag });
      expect([`${body}`, headers["cache-control"], again.status]).toEqual([name, "no-cache", 304]);
    }
    const texts = (paths) => Promise.all(paths.map(async (path) => `${(await ask(server, path)).body}`));
    expect(await texts(["early.txt", "api/late", "empty.txt"])).toEqual(["route", "route", ""]);
    expect((await ask(server, encode(":name*"))).headers["content-type"]).toBe("application/octet-stream");
    expect(await texts(SECRETS)).toEqual(SECRETS.map(() => "GET"));
    expect(`${(await ask(server, "robots.txt", {}, "POST")).body}`).toBe("POST");
    for (const [range, status, text] of [
      ["2-4", 206, "234"],
      ["-2", 206, "89"],
      ["7-99", 206, "789"],
      ["10-", 416, ""],
    ]) {
      const answer = await ask(server, "fonts/a.woff2", { range: `bytes=${range}` });
      expect([answer.status, `${answer.body}`]).toEqual([status, text]);
    }
    const [page] = await texts([""]);
    expect(page).toContain('href="/logo-a1b2c3d4.png?v=1"');
    expect((await texts([/"stylesheet"[^>]* href="\/(.*?)"/.exec(page)[1]]))[0]).toContain("/fonts/a.woff2#x");
  }, 60_000);
});

test.each([
  '...serveShell(shell, "/*"), ...serveShell(shell, "/:name", { render() {} }), ...serveShell(shell)',
  '...serveShell(shell), ...serveShell(shell, "/:name", { render() {} }), ...serveShell(shell, "/*")',
])("with %s, a file wins over the page, and may be added, edited or removed in development", async (shell) => {
  using folder = app(shell);
  using server = await MODES.development(folder);
  const text = async (path) => `${(await ask(server, path)).body}`.slice(0, 15);
  expect([await text("robots.txt"), await text("fonts/deep/page"), await text("new/a.png")]).toEqual([
    "robots.txt",
    "<!doctype html>",
    "Not found",
  ]);
  for (const contents of ["one", "three"]) {
    folder.write("public/new/a.png", contents);
    expect(await text("new/a.png")).toBe(contents);
  }
  rmSync(`${folder.path}/public/new`, { recursive: true });
  expect(await text("new/a.png")).toBe("Not found");
});

test("a static site has the files, with relative URLs, and loses one that is deleted", async () => {
  using folder = app("");
  expect(build(folder, "index.html").output).toContain("left out public/out.txt");
  const names = () => readdirSync(`${folder.path}/dist`, { recursive: true });
  expect(NAMES.filter((name) => !names().includes(name))).toEqual([]);
  expect(names().filter((name) => /env|git|hidden|out|dot|loop/.test(name))).toEqual([]);
  expect(await folder.read("dist/index.html")).toMatch(
    /"\.\/logo-a1b2c3d4.png\?v=1".*"\.\/robots.txt 1x, \.\/robots.txt 2x"/s,
  );
  expect(await folder.read(`dist/${names().find((name) => name.endsWith(".css"))}`)).toContain(
    "url(./fonts/a.woff2#x)",
  );
  rmSync(`${folder.path}/public/é`, { recursive: true });
  build(folder, "index.html");
  expect(names()).not.toContain("é");
  folder.write("public/index.html", "");
  expect(build(folder, "index.html")).toMatchObject({
    exitCode: 1,
    output: expect.stringContaining("public folder has index.html"),
  });
});

test("without the setting nothing is served, and a setting that would publish the project is an error", async () => {
  using folder = project({
    "public/a.txt": "",
    "index.html": "<!doctype html>",
    "server.ts": serverWith("...serveShell(shell)"),
  });
  for (const mode of ["development", "a build"]) {
    using server = await MODES[mode](folder);
    expect((await ask(server, "a.txt")).status).toBe(404);
  }
  for (const value of ['"."', '""', '".."', "true"]) {
    folder.write("bunfig.toml", `[signalbox]\npublicDir = ${value}`);
    expect(build(folder).output).toContain('name a folder of its own, such as "public"');
  }
});

test.each(Object.keys(MODES))(
  "in %s, a folder has its index, and the server's fetch can use the connection",
  async (mode) => {
    const fallback = `websocket: { message: (socket, text) => socket.send(text) },
      async fetch(request, server) {
        if (server.upgrade(request)) return;
        if (!request.url.endsWith("/quiet")) return Response.json(!!server.requestIP(request)?.address);
        server.timeout(request, 0);
        return new Response(async function* () { yield "a"; await Bun.sleep(8500); yield "b"; });
      }, idleTimeout: 1`;
    using folder = project({
      ...FILES,
      "public/docs/index.html": "<p>docs",
      "server.ts": serverWith("...serveShell(shell)", fallback),
    });
    using server = await MODES[mode](folder);
    const read = async (path) => (await fetch(server.url + path)).text();
    expect([await read("docs/"), await read("other")]).toEqual(["<p>docs", "true"]);
    const socket = new WebSocket(`${server.url}socket`);
    await until(() => socket.readyState === WebSocket.OPEN);
    socket.close();
    // Bun checks its timeouts every four seconds.
    if (isFull && mode === "a build") expect(await read("quiet")).toBe("ab");
  },
);

test.each([
  '...serveShell(shell, "/*"), ...serveShell(shell, "/a/:id", { render() {} })',
  '...serveShell(shell, "/a/:id", { render() {} }), ...serveShell(shell, "/*")',
])("with %s, every path has the page, and another server's call changes nothing", async (routes) => {
  const other = `console.log("other", Bun.serve({ hostname: "localhost", port: 0, routes: serveShell(shell) }).port);`;
  using folder = project({ ...FILES, "server.ts": `${serverWith(routes)} ${other}` });
  using server = await MODES["a build"](folder);
  await until(() => /other \d+/.test(server.output));
  const second = { url: `http://localhost:${/other (\d+)/.exec(server.output)[1]}` };
  const statuses = (target) =>
    Promise.all(["robots.txt", "a/1", "b"].map(async (path) => (await ask(target, path)).status));
  expect([await statuses(server), await statuses(second)]).toEqual([
    [200, 200, 200],
    [200, 404, 404],
  ]);
});

test("public text files take a bounded amount of memory, and the build does not read a large file whole", async () => {
  using folder = project({
    "bunfig.toml": BUNFIG,
    "index.html": "<!doctype html>",
    "public/film.mp4": "",
    "server.ts": serverWith(
      `...serveShell(shell), "/memory": () => (Bun.gc(true), Response.json(process.memoryUsage().external))`,
    ),
  });
  truncateSync(`${folder.path}/public/film.mp4`, 400e6);
  const { exitCode, resourceUsage } = Bun.spawnSync(["bun", `${root}/cli.ts`, "build"], { cwd: folder.path });
  expect([exitCode, statSync(`${folder.path}/dist/public/film.mp4`).size]).toEqual([0, 400e6]);
  expect(resourceUsage.maxRSS).toBeLessThan(300e6);
  using server = await MODES.development(folder);
  for (let index = 0; index < 20; index++) {
    folder.write(`public/${index}.txt`, "a".repeat(10e6));
    expect((await ask(server, `${index}.txt`)).body.length).toBe(10e6);
  }
  expect(await (await fetch(`${server.url}memory`)).json()).toBeLessThan(120e6);
});

inBrowser("Chromium", (session) => {
  test.each([
    ["hash", '"/"', "{}", "#/"],
    ["path", '"/*"', '{ history: pathHistory("/app") }', ""],
  ])(
    "under /app behind nginx, %s routes work with the prefix stripped or not",
    async (_, pattern, options, hash) => {
      using folder = project({
        "bunfig.toml": `${BUNFIG}publicPath = "/app"`,
        "public/dot.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>',
        "index.html":
          '<!doctype html><link rel="icon" href="data:,"><img src="/dot.svg" style="background: url(/dot.svg?inline)"><main id="app"></main><script type="module" src="./app.tsx"></script>',
        "app.tsx": `import { pathHistory, routes } from "signalbox"; import "./a.css"; routes("#app", { "/lazy": { lazy: () => import("./lazy.js") } }, ${options});`,
        "a.css": "h1 { background: url(/dot.svg?css) }",
        "lazy.tsx": "export default () => <h1>lazy</h1>;",
        "server.ts": serverWith(`...serveShell(shell, ${pattern})`),
      });
      using server = await MODES["a build"](folder);
      for (const upstream of [server.url, server.url.slice(0, -1)]) {
        using nginx = await startNginx(`location /app/ { proxy_pass ${upstream}; } location / { return 404; }`);
        await using page = await session.browser.newPage();
        const statuses = [];
        page.on("response", (response) => statuses.push(response.status()));
        const background = page.waitForResponse(/dot.svg\?css/);
        await page.goto(`${nginx.url}app/${hash}lazy`);
        await background;
        expect([
          await page.textContent("h1"),
          await page.$eval("img", (img) => img.naturalWidth),
          [...new Set(statuses)],
        ]).toEqual(["lazy", 7, [200]]);
      }
    },
    60_000,
  );

  test("the build's advice for a Worker and an unset variable work in development and in a build", async () => {
    using folder = project({
      "bunfig.toml": `${BUNFIG}env = "PUBLIC_*"`,
      "index.html": '<!doctype html><script type="module" src="./src/app.ts"></script>',
      "src/work.ts": 'postMessage("from the worker" as string);',
      "src/app.ts":
        'new Worker("./work.ts").onmessage = ({ data }) => (document.title = data + (process.env.PUBLIC_END ?? "!"));',
      "server.ts": serverWith("...serveShell(shell)"),
    });
    const [, command, url] = /Run `(.*)`, and name it as "(.*)"/.exec(build(folder).output);
    Bun.spawnSync(command.split(" "), { cwd: folder.path });
    folder.write("src/app.ts", (await folder.read("src/app.ts")).replace("./work.ts", url));
    expect(build(folder).output).not.toContain("is not built");
    for (const mode of ["development", "a build"]) {
      using server = await MODES[mode](folder);
      await using page = await session.browser.newPage();
      await page.goto(server.url);
      await until(async () => (await page.title()) === "from the worker!");
    }
  }, 60_000);
});
