// `signalbox build`, and `serveShell` on what it writes.

import { afterAll, beforeAll, describe, expect, test } from "bun:test";
import { readdirSync, symlinkSync } from "node:fs";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { serveShell } from "signalbox/server";
import { project } from "../docs/pages.js";
import { until } from "../support/helpers.js";
import { ask, attempt, launch, root, run } from "../support/project.js";

const serverWith = (routes) => `import { loggedRoutes } from "signalbox/logger";
  import { serveShell } from "signalbox/server";
  import shell from "./index.html";
  import mail from "./mail.html" with { type: "text" };
  import "./shared.js";
  const api = { "/api/late": async () => Response.json([(await import("./late.js")).default, mail, process.env.PUBLIC_NAME, typeof FLAG]) };
  console.log(String(Bun.serve({ hostname: "localhost", routes: loggedRoutes("[web]", { ${routes}, ...api }) }).url));`;

const FILES = {
  "bunfig.toml":
    '[serve.static]\nplugins = ["./shout.ts", "signalbox/hot"]\nenv = "PUBLIC_*"\ndefine = { FLAG = "\'defined\'" }\n',
  "shout.ts": `export default { name: "shout", setup: (build) => build.onLoad({ filter: /\\.shout$/ },
    async ({ path }) => ({ contents: (await Bun.file(path).text()).toUpperCase(), loader: "text" })) };`,
  ".env": "PUBLIC_NAME=base\nSECRET=hush",
  ".env.development": "PUBLIC_NAME=for-development",
  ".env.production": "PUBLIC_NAME=for-production",
  "index.html":
    '<!doctype html><video src="./my é.mp4"></video><main id="app"></main><script type="module" src="./app.tsx"></script>',
  "my é.mp4": "0123456789".repeat(20_000),
  "mail.html": "<p>mail</p>",
  "word.shout": "quiet",
  "app.tsx": `import { routes } from "signalbox"; import word from "./word.shout";
    routes("#app", { "/": () => [word, FLAG, process.env.PUBLIC_NAME, () => process.env.SECRET], "/lazy": { lazy: () => import("./lazy.js") } });`,
  "lazy.tsx": 'import "./shared.js"; export default () => <h1>version one</h1>;',
  "shared.ts": 'import "./shared.css";',
  "shared.css": "h1 { color: red }",
  "late.ts": 'export default "server secret";',
  "server.ts": serverWith('...serveShell(shell, "/*")'),
};

const build = (folder, ...args) => attempt(folder.path, "bun", `${root}/cli.ts`, "build", ...args);
const names = (folder, outdir = "dist") => readdirSync(`${folder.path}/${outdir}`).sort();
const start = (folder) => launch(folder.path, ["bun", "dist/server.js"], { PUBLIC_NAME: "at-run-time" });

async function fileWith(folder, text) {
  for (const name of names(folder))
    if (/\.(js|css)$/.test(name) && (await folder.read(`dist/${name}`)).includes(text)) return name;
}

describe("a built server", () => {
  const folder = project(FILES);
  let [server, output, script] = [];
  beforeAll(async () => {
    ({ output } = build(folder));
    folder.write("dist/notes.sqlite", "private");
    server = await start(folder);
    script = await fileWith(folder, "QUIET");
  });
  afterAll(() => [server, folder].map((each) => each?.[Symbol.dispose]()));

  test("has the page's plugins, define and env in the page alone, and can import", async () => {
    const code = await folder.read(`dist/${script}`);
    expect(
      ["defined", "for-production", "for-development", "hush", "version one", "signalbox/hot"].filter((text) =>
        code.includes(text),
      ),
    ).toEqual(["defined", "for-production"]);
    expect(await (await fetch(`${server.url}api/late`)).json()).toEqual([
      "server secret",
      "<p>mail</p>",
      "at-run-time",
      "undefined",
    ]);
    expect(`${(await ask(server, "")).body}`).toContain(`/${await fileWith(folder, "h1{color:red}")}`);
  });

  test("was reported with its sizes", async () => {
    const sizes = await Promise.all(
      ["identity", "br", "gzip"].map(
        async (name) => (await ask(server, script, { "accept-encoding": name })).body.length,
      ),
    );
    expect(output.replace(/ +/g, " ")).toContain([script, ...sizes.map((size) => size.toLocaleString("en"))].join(" "));
    expect(output).not.toContain(await fileWith(folder, "server secret"));
  });

  test.each([
    [undefined, undefined],
    ["gzip, deflate, br, zstd", "br"],
    ["GZIP", "gzip"],
    ["br;q=0, gzip", "gzip"],
    ["br ; q=0.5, gzip;q=0.8", "gzip"],
    ["*", "br"],
    ["*, br;q=0.0", "gzip"],
    ["identity, gzip;q=0.5", undefined],
    ["br;q=0, gzip;q=0", undefined],
    ["brotli, deflate", undefined],
  ])("answers Accept-Encoding: %s with %s", async (accepted, encoding) => {
    const { headers, body } = await ask(server, script, accepted && { "accept-encoding": accepted });
    const decode = { br: brotliDecompressSync, gzip: gunzipSync }[encoding] ?? String;
    expect([headers["content-encoding"], headers.vary, `${decode(body)}`]).toEqual([
      encoding,
      "Accept-Encoding",
      await folder.read(`dist/${script}`),
    ]);
  });

  test("caches hashed files for good and the page not at all, with ETags and HEAD", async () => {
    const video = names(folder).find((name) => name.endsWith(".mp4"));
    for (const [path, cache] of [
      ["", /^no-cache$/],
      [script, /immutable/],
      [video, /immutable/],
    ]) {
      const br = { "accept-encoding": "br" };
      const { headers, body } = await ask(server, path, br);
      expect(headers).toMatchObject({
        "cache-control": expect.stringMatching(cache),
        "x-content-type-options": "nosniff",
      });
      const head = await ask(server, path, br, "HEAD");
      expect([head.status, +head.headers["content-length"], head.headers.etag, head.body.length]).toEqual([
        200,
        body.length,
        headers.etag,
        0,
      ]);
      for (const [tags, status] of [
        [headers.etag, 304],
        [`"a", W/${headers.etag}`, 304],
        ["*", 304],
        ['"other"', 200],
      ]) {
        const again = await ask(server, path, { ...br, "if-none-match": tags });
        expect([again.status, again.headers["cache-control"]]).toEqual([status, headers["cache-control"]]);
      }
    }
    const tags = await Promise.all(
      ["br", "gzip", ""].map(async (name) => (await ask(server, script, { "accept-encoding": name })).headers.etag),
    );
    expect(new Set(tags).size).toBe(3);
  });

  test("serves ranges of media, as it is", async () => {
    const video = names(folder).find((name) => name.endsWith(".mp4"));
    for (const [range, status, text, told] of [
      ["bytes=2-4", 206, "234", "bytes 2-4/200000"],
      ["bytes=-3", 206, "789", "bytes 199997-199999/200000"],
      ["bytes=199998-", 206, "89", "bytes 199998-199999/200000"],
      ["bytes=200000-", 416, "", "bytes */200000"],
    ]) {
      const { headers, ...answer } = await ask(server, video, { range, "accept-encoding": "br" });
      expect([answer.status, `${answer.body}`, headers["content-range"], headers["x-content-type-options"]]).toEqual([
        status,
        text,
        told,
        "nosniff",
      ]);
    }
  });

  test("serves the shell for pages, a 404 for a missing file, and nothing else of its folder; and logs it", async () => {
    const html = { accept: "text/html", "sec-fetch-dest": "document" };
    const shell = `${(await ask(server, "")).body}`;
    const kinds = [];
    const requests = [
      ["shell", "users/ada.lovelace"],
      ["shell", "topics/node.js", html],
      ["shell", "search?file=a.js"],
      ["shell", "notes.sqlite"],
      ["shell", "server.js", html],
      [404, "chunk-gone.js"],
      [404, "chunk-0a1b2c3d.js", html],
      [404, "deep/gone.css?v=1"],
      [404, "avatar", { "sec-fetch-dest": "image" }],
      [404, "server.js"],
      [404, ".signalbox-build.json"],
      [404, await fileWith(folder, "server secret")],
    ];
    for (const [, path, headers] of requests) {
      const { status, body } = await ask(server, path, headers);
      kinds.push(`${body}` === shell ? "shell" : status);
    }
    expect(kinds).toEqual(requests.map(([kind]) => kind));
    await until(() => server.output.includes("[web] GET /chunk-gone.js 404"));
  });
});

test.each(["...serveShell(shell)", '"/": shell'])(
  "with %s, the last build's files are served for one more, and the user's stay",
  async (routes) => {
    using folder = project({ ...FILES, "server.ts": serverWith(routes), "dist/chunk-00000000.js": "mine" });
    const chunks = [];
    for (const version of ["one", "two", "three"]) {
      folder.write("lazy.tsx", `export default () => <h1>version ${version}</h1>;`);
      expect(build(folder).exitCode).toBe(0);
      chunks.push(await fileWith(folder, `version ${version}`));
    }
    using server = await launch(`${folder.path}/dist`, ["bun", "server.js"]);
    const statuses = await Promise.all(
      [...chunks, "chunk-00000000.js", ""].map(async (name) => (await ask(server, name)).status),
    );
    expect([statuses, chunks.map((name) => names(folder).includes(name))]).toEqual([
      [404, 200, 200, 404, 200],
      [false, true, true],
    ]);
    expect(await folder.read("dist/chunk-00000000.js")).toBe("mine");
  },
);

test("a failed build exits with 1, names the place, and leaves the last output whole", async () => {
  using folder = project(FILES);
  build(folder);
  const contents = async () => [
    names(folder),
    await Promise.all(names(folder).map((name) => folder.read(`dist/${name}`))),
  ];
  const before = await contents();
  for (const [name, text, message] of [
    ["lazy.tsx", "\nexport default () => <h1>;", /lazy\.tsx:2:\d+/],
    ["late.ts", '\n\nimport "./nowhere.js";', /late\.ts:3:\d+: Could not resolve/],
    ["shared.css", '@import "./gone.css";', /shared\.css/],
    ["shout.ts", "export default 5;", /cannot load ".\/shout.ts"/],
  ]) {
    folder.write(name, text);
    expect(build(folder)).toMatchObject({ exitCode: 1, output: expect.stringMatching(message) });
    folder.write(name, FILES[name]);
  }
  expect(await contents()).toEqual(before);
});

test("it refuses an outdir that holds the source, and a wrong call", () => {
  using folder = project({
    ...FILES,
    "late.ts": 'export { default } from "./src/part.js";',
    "src/part.ts": "export default 1;",
  });
  symlinkSync(`${folder.path}/src`, `${folder.path}/link`);
  for (const outdir of [".", "..", "src", "./link/"]) {
    expect(build(folder, "--outdir", outdir)).toMatchObject({
      exitCode: 1,
      output: expect.stringContaining("holds the source"),
    });
  }
  expect(names(folder, "src")).toEqual(["part.ts"]);
  const calls = [["nowhere.ts"], ["--outdir=mail.html"], ["--outdir"], ["a.ts", "b.ts"], ["--watch"]];
  expect(calls.map((args) => build(folder, ...args).exitCode)).toEqual([1, 1, 2, 2, 2]);
});

test("two pages of one name each get their own", async () => {
  using folder = project({
    ...FILES,
    "admin/index.html": "<h1>admin</h1>",
    "server.ts": `import admin from "./admin/index.html"; ${serverWith('...serveShell(shell), ...serveShell(admin, "/admin")')}`,
  });
  build(folder);
  using server = await start(folder);
  expect([`${(await ask(server, "admin")).body}`, `${(await ask(server, "")).body}`]).toEqual([
    expect.stringContaining("<h1>admin</h1>"),
    expect.stringContaining("<video"),
  ]);
});

test("an HTML entry builds a static site, whose addresses are relative unless it has real paths", async () => {
  using folder = project(FILES);
  const address = async () => {
    expect(build(folder, "index.html", "--outdir", "out/site").exitCode).toBe(0);
    return /<script .*src="(.*)chunk/.exec(await folder.read("out/site/index.html"))[1];
  };
  folder.write("lazy.tsx", 'export default () => "pathHistory";');
  expect([await address(), names(folder, "out/site").includes("server.js")]).toEqual(["./", false]);
  folder.write(
    "app.tsx",
    'import { pathHistory, routes } from "signalbox"; routes("#app", {}, { history: pathHistory() });',
  );
  expect(await address()).toBe("/");
  folder.write("bunfig.toml", '[serve.static]\npublicPath = "/app/"');
  expect(await address()).toBe("/app/");
});

test.each(["...serveShell(shell)", '"/": shell'])("the bun build command works with %s", async (routes) => {
  using folder = project({
    ...FILES,
    "index.html": '<script type="module" src="./app.tsx"></script>',
    "app.tsx": 'import { mount } from "signalbox"; mount(document.body, () => "page");',
    "server.ts": serverWith(routes),
  });
  const flags = "--target bun --production --splitting --chunk-naming chunk-[hash].[ext] --public-path / --outdir dist";
  run(folder.path, "bun", "build", "server.ts", ...flags.split(" "));
  using server = await launch(`${folder.path}/dist`, ["bun", "server.js"]);
  const [, script] = /src="\/(.*?)"/.exec((await ask(server, "")).body);
  const { status, headers } = await ask(server, script, { "accept-encoding": "br" });
  expect([status, headers["content-encoding"]]).toEqual([200, routes.includes("serveShell") ? "br" : undefined]);
});

test("in development serveShell returns the import as it is, and mistakes name themselves", () => {
  const shell = { index: "index.html" };
  expect(serveShell(shell, "/*")["/*"]).toBe(shell);
  expect(() => serveShell("./index.html")).toThrow('serveShell(): got "./index.html"; expected an HTML import');
  expect(() => serveShell(shell, "*")).toThrow('serveShell(): got "*"; expected a pattern');
});

test("a build agrees with development on the environment, loaders, imported files and the public path", async () => {
  using folder = project({
    "bunfig.toml": '[loader]\n".sql" = "text"\n[serve.static]\nenv = "PUBLIC_*"\npublicPath = "/static/"\n',
    ".env": "AT=local\nPUBLIC_API=http://$AT/api\nPUBLIC_HOME=http://$AT",
    ".env.production": "AT=live",
    "index.html": '<!doctype html><script type="module" src="./app.ts"></script>',
    "app.ts":
      "console.log(process.env.PUBLIC_API, process.env.PUBLIC_HOME, import.meta.env.MODE, import.meta.env?.DEV);",
    "q.sql": "select 1",
    "a.css": "a{}",
    "t.txt": "text",
    "server.ts": `import { serveShell } from "signalbox/server"; import shell from "./index.html"; import query from "./q.sql";
      import sheet from "./a.css" with { type: "file" }; import note from "./t.txt" with { type: "file" };
      const all = async () => Response.json([query, await Bun.file(sheet).text(), await Bun.file(note).text()]);
      console.log(String(Bun.serve({ hostname: "localhost", routes: { ...serveShell(shell), "/all": all } }).url));`,
  });
  run(folder.path, "env", "PUBLIC_API=from-the-shell", "bun", `${root}/cli.ts`, "build");
  using server = await start(folder);
  expect(await (await fetch(`${server.url}all`)).json()).toEqual(["select 1", "a{}", "text"]);
  const [, script] = /src="\/(static\/[^"]+)"/.exec((await ask(server, "")).body);
  expect(`${(await ask(server, script)).body}`).toContain('"from-the-shell","http://live","production",!1');
});

test("a build replaces no file of the user's, and names a define that it cannot use", async () => {
  using folder = project({ "index.html": "<!doctype html>", "site/index.html": "mine" });
  const rejected = build(folder, "index.html", "--outdir", "site");
  expect([rejected.exitCode, await folder.read("site/index.html")]).toEqual([1, "mine"]);
  expect(rejected.output).toContain("no build wrote it");
  folder.write("bunfig.toml", "[serve.static.define]\nprocess.env.API = '1'");
  expect(build(folder, "index.html").output).toContain('in bunfig.toml, the define "process"');
});
