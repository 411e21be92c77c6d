// The settings that a build and a built server get, and what a built server's errors look like.

import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { SCRIPTS } from "../../internal/cli/templates.js";
import { project } from "../docs/pages.js";
import { build, MODES, serverWith } from "../support/apps.js";
import { until } from "../support/helpers.js";
import { ask, attempt, launch, root, run } from "../support/project.js";

const ENV_FILES = {
  ".env": "BASE=base\nDATABASE=shared\nURL=db://$HOST_NAME\nHOST_NAME=base\nSECRET=hush-hush",
  ".env.development": "DATABASE=development\nONLY_DEV=1\nSAME=same\nPORT=1",
  ".env.production": "DATABASE=production\nSAME=production\nPORT=0",
};
const PRINT = `import { early } from "./early.js";
  const { BASE, ONLY_DEV, SAME } = process.env;
  if (import.meta.main) {
    using server = Bun.serve({ hostname: "localhost", fetch: () => new Response() });
    const child = Bun.spawnSync(["printenv", "DATABASE"]).stdout.toString().trim();
    console.log(JSON.stringify([early, BASE, ONLY_DEV, SAME, server.port > 1, child, process.argv.slice(2)]));
    await import("./lazy.js");
  }
  export const name = "server";`;
const printing = (files) =>
  project({
    "package.json": JSON.stringify({ scripts: { start: "bun dist/server.js" } }),
    "server.ts": PRINT,
    "early.ts": "export const early = process.env.DATABASE;",
    "lazy.ts": 'import { name } from "./server.js"; export default () => name;',
    ...ENV_FILES,
    ...files,
  });
const printed = (folder, ...command) => JSON.parse(run(folder.path, ...command));

test("a built server has the production files however it is started, and the real environment wins", async () => {
  using folder = printing({ "server.ts": PRINT.replace("await import", "import") });
  const builds = [build(folder), build(folder, "--compile")];
  expect(builds.map(({ exitCode }) => exitCode)).toEqual([0, 0]);
  const staleOutputs = builds.map(({ output }) => /\S+(?= is from an earlier build)/.exec(output)?.[0]);
  expect(staleOutputs).toEqual([undefined, "dist/server.js"]);
  const expected = ["production", "base", null, "production", true, "production", ["a b"]];
  for (const command of [
    "bun dist/server.js",
    "bun run start",
    `bun --cwd ${folder.path} dist/server.js`,
    "dist/server",
    "env NODE_ENV=production bun dist/server.js",
  ])
    expect([command, printed(folder, ...command.split(" "), "a b")]).toEqual([command, expected]);
  for (const command of ["bun dist/server.js", "dist/server"]) {
    const real = printed(folder, "env", "DATABASE=real", "SAME=same", ...command.split(" "));
    expect(real).toEqual([
      "real",
      "base",
      null,
      process.platform === "linux" ? "same" : "production",
      true,
      "real",
      [],
    ]);
  }
  // A program that imports the server is not restarted, and `import.meta.main` is false in the server.
  const importer = [
    "bun",
    "-p",
    'await import("./dist/server.js"), [process.env.DATABASE, process.env.ONLY_DEV].join()',
  ];
  expect(run(folder.path, "env", "NODE_ENV=production", ...importer)).toBe("production,\n");
  expect(attempt(folder.path, ...importer).output).toContain(
    "start the program that imports it with NODE_ENV=production",
  );
  folder.write("other.env", "DATABASE=other\nPORT=0");
  expect(printed(folder, "bun", "--env-file=other.env", "dist/server.js").slice(0, 2)).toEqual(["other", null]);
  for (const name of readdirSync(`${folder.path}/dist`))
    expect([name, Buffer.from(await Bun.file(`${folder.path}/dist/${name}`).bytes()).includes("hush-hush")]).toEqual([
      name,
      false,
    ]);
}, 60_000);

test.each(["bun dist/server.js", "dist/server"])("%s has the settings that Bun loads in production", (command) => {
  const server = "console.log(JSON.stringify([Bun.env.NODE_ENV, process.env.DB, process.env.BIG?.length]))";
  using folder = project({ "a, b/server.ts": server });
  const app = { path: `${folder.path}/a, b` };
  expect(build(app, ...(command.endsWith(".js") ? [] : ["--compile"])).exitCode).toBe(0);
  expect(printed(app, ...command.split(" "))).toEqual(["production", null, null]);
  folder.write("a, b/.env", `BIG=${"x".repeat(140_000)}\nPW=base`);
  folder.write("a, b/.env.development", "DB=development");
  folder.write("a, b/.env.production", "PW=\nDB=a:$PW@b");
  folder.write("a, b/.env.local", "PW=secret");
  expect(printed(app, ...command.split(" "))).toEqual(["production", "a:secret@b", 140_000]);
});

test("a preload runs once, with the settings of production, under the start script", () => {
  using folder = printing({
    "package.json": JSON.stringify({ scripts: SCRIPTS }),
    "bunfig.toml": 'preload = ["./preload.ts"]',
    "preload.ts": "console.log(process.env.DATABASE)",
    "server.ts": "",
  });
  build(folder);
  expect(run(folder.path, "bun", "run", "start")).toBe("production\n");
});

test("a built program keeps its channel to a parent, and may have no semicolons", async () => {
  using folder = printing({ "server.ts": "String(1)\nimport.meta.main && process.send(process.env.DATABASE)" });
  build(folder);
  const { promise, resolve } = Promise.withResolvers();
  await using _child = Bun.spawn(["bun", "dist/server.js"], {
    cwd: folder.path,
    env: { PATH: process.env.PATH },
    ipc: resolve,
  });
  expect(await promise).toBe("production");
});

test("with env = false, a built server reads no file", () => {
  using folder = printing({
    "server.ts": "console.log(JSON.stringify([process.env.BASE]))",
    "bunfig.toml": "env = false",
  });
  build(folder);
  expect(printed(folder, "bun", "dist/server.js")).toEqual([null]);
});

const pageCode = async (folder) => {
  const scripts = readdirSync(`${folder.path}/dist`).filter((name) => /^chunk.*\.js$/.test(name));
  return (await Promise.all(scripts.map((name) => folder.read(`dist/${name}`)))).join("\n");
};

test("a page gets production's variables even if .env sets NODE_ENV, and an unset one is undefined", async () => {
  using folder = project({
    "bunfig.toml": '[serve.static]\nenv = "PUBLIC_*"',
    ".env": "NODE_ENV=production",
    ".env.development": "PUBLIC_NAME=development\nPUBLIC_API=development",
    ".env.production": "PUBLIC_NAME=production",
    "index.htm": '<script type="module" src="./app.ts"></script>',
    "app.ts": `// process.env.PUBLIC_COMMENT
      report(process.env.PUBLIC_NAME, process.env.PUBLIC_API ?? "/api", process.env["PUBLIC_B"], process.env?.PUBLIC_C);`,
  });
  const { output } = build(folder, "index.htm");
  expect(output.match(/PUBLIC_\w+(?=, which is not set)/g)).toEqual(["PUBLIC_API", "PUBLIC_B", "PUBLIC_C"]);
  const values = new Function("report", "process", `return ${await pageCode(folder)}`)(Array.of);
  expect(values).toEqual(["production", "/api", undefined, undefined]);
  expect(await folder.read("dist/index.htm")).toContain("./chunk-");
});

test("the top-level loader and jsxImportSource of bunfig.toml mean what they do in development", async () => {
  const runtime = "export const jsx = () => 'from-bunfig', jsxDEV = jsx;";
  using folder = project({
    "bunfig.toml": 'jsxImportSource = "other"\n[loader]\n".sql" = "text"',
    "node_modules/other/jsx-runtime.js": runtime,
    "node_modules/other/jsx-dev-runtime.js": runtime,
    "index.html": '<script type="module" src="./app.tsx"></script>',
    "q.sql": "select 1",
    "app.tsx": 'import query from "./q.sql"; report(query, <p />);',
    "server.tsx": 'import "./index.html"; import query from "./q.sql"; console.log(query, <p />);',
  });
  expect(build(folder, "server.tsx").exitCode).toBe(0);
  expect(["server.tsx", "dist/server.js"].map((entry) => run(folder.path, "bun", entry))).toEqual(
    Array(2).fill("select 1 from-bunfig\n"),
  );
  expect(await pageCode(folder)).toMatch(/"\/asset-\w+\.sql".*from-bunfig|from-bunfig.*"\/asset-\w+\.sql"/s);
});

test.each(["a build", "an executable"])(
  "in %s, a scaffold logs an error as JSON, with its real name and line",
  async (mode) => {
    using folder = project({
      "package.json": "{}",
      "src/fail.ts":
        "// A comment.\nclass OutOfStock extends Error { name = this.constructor.name }\n\nexport function checkStock() {\n  throw new OutOfStock('none');\n}",
    });
    run(folder.path, "bun", `${root}/cli.ts`, "init");
    const source = (await folder.read("server.ts")).replace("...serveShell(shell),", '$& "/fail": checkStock,');
    folder.write(
      "server.ts",
      `import { checkStock } from "./src/fail.js"; class OutOfStock {} globalThis.other = OutOfStock;\n${source}`,
    );
    using server = await MODES[mode](folder, { LOG_FORMAT: "json" });
    expect([(await ask(server, "fail")).status, (await ask(server, "robots.txt")).status]).toEqual([500, 200]);
    await until(() => server.output.includes("robots.txt") && server.output.includes("/fail"));
    const { error } = server.output
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
      .find((line) => line.error);
    expect(error.name).toBe("OutOfStock");
    expect(error.stack).toMatch(/at checkStock \((?!.*dist).*src\/fail\.ts:5:/);
  },
  60_000,
);

test("source maps: true links them, external ones are not served, and a changed map has a new name", async () => {
  using folder = project({
    "index.html": '<script type="module" src="./app.ts"></script>',
    "app.ts": 'import("./lazy.js"); import("./other.js");',
    "other.ts": "console.log(2)",
    "server.ts": serverWith("...serveShell(shell)"),
  });
  const contents = new Map();
  for (const [setting, status] of [["true", 200], ['"external"', 404], ['"inline"']]) {
    folder.write("bunfig.toml", `[serve.static]\nsourcemap = ${setting}`);
    for (const comment of ["one", "two"]) {
      folder.write("lazy.ts", `console.log(1) // ${comment}`);
      build(folder);
      for (const name of readdirSync(`${folder.path}/dist`).filter((name) => name.startsWith("chunk"))) {
        const text = await folder.read(`dist/${name}`);
        expect([name, contents.get(name) ?? text]).toEqual([name, text]);
        contents.set(name, text);
      }
    }
    using server = await launch(folder.path, ["bun", "dist/server.js"]);
    const [, script] = /src="\/(.*?)"/.exec((await ask(server, "")).body);
    const code = `${(await ask(server, script)).body}`;
    for (const [, name] of code.matchAll(/import\("\/(.*?)"/g)) expect((await ask(server, name)).status).toBe(200);
    if (!status) continue;
    expect([code.includes(`sourceMappingURL=/${script}.map`), (await ask(server, `${script}.map`)).status]).toEqual([
      status === 200,
      status,
    ]);
    expect(JSON.parse(await folder.read(`dist/${script}.map`)).sources).toContain("app.ts");
  }
}, 60_000);

test("the build names each file that Bun does not follow", () => {
  using folder = project({
    "bunfig.toml": '[signalbox]\npublicDir = "public"',
    "public/ok.svg": "",
    "a.png": "",
    "index.html": `<svg><use href="./icons.svg#a" /><use href="#local" /><use href="/ok.svg#a" /></svg><style>p { background: url(a.png), url("/ok.svg") }</style>
      <video><track kind="captions" src=subs.vtt></video><!-- <track src="no.vtt"> -->
      <img srcset="./a.png"><img srcset="/ok.svg 1x, /ok.svg 2x"><script type="module" src="./src/app.tsx"></script>`,
    "src/app.tsx": `new Worker(new URL("./work.ts", import.meta.url));
      new SharedWorker("/ok.svg"); console.log(<img srcset="small.png 1x, https://example.com/b.png 2x" />);`,
    "server.ts": 'import "./index.html"; new Worker("./job.ts");',
  });
  const { output, exitCode } = build(folder);
  expect([exitCode, output.match(/(?<=build: ).*is not built/g).sort()]).toEqual([
    0,
    [
      "index.html:1: the file of <use href>, ./icons.svg#a, is not built",
      "index.html:1: the file of an inline style, a.png, is not built",
      "index.html:2: the file of <track>, subs.vtt, is not built",
      "server.ts:1: the file of a Worker, ./job.ts, is not built",
      "src/app.tsx:1: the file of a Worker, ./work.ts, is not built",
      "src/app.tsx:2: the file of srcset, small.png, is not built",
    ],
  ]);
  folder.write("index.html", '<img srcset="./a.png 1x, ./a.png 2x">');
  expect(build(folder).output).toContain("the file of srcset, ./a.png, is not built. Put it in public/");

  folder.write("job.ts", 'postMessage("done" as string);');
  folder.write(
    "server.ts",
    'new Worker(new URL("./job.js", import.meta.url)).onmessage = ({ data }) => process.exit(console.log(data));',
  );
  for (const entry of ["server.ts", "job.ts"]) expect(build(folder, entry).output).not.toContain("is not built");
  expect(attempt(folder.path, "bun", "dist/server.js").output).toBe("done\n");
});
