// What a build does to the other files in its folder.

import { expect, test } from "bun:test";
import { readdirSync } from "node:fs";
import { project } from "../docs/pages.js";
import { build, serverWith } from "../support/apps.js";
import { ask, launch, root, run } from "../support/project.js";

const FILES = {
  "index.html": '<h1>app</h1><script type="module" src="./app.ts"></script>',
  "app.ts": `console.log("${"version one ".repeat(200)}")`,
  "server.ts": serverWith("...serveShell(shell)"),
};
const names = (folder) => readdirSync(`${folder.path}/dist`, { recursive: true }).sort();

/** Returns the page that a built server sends, after checking that its script is served too. */
async function pageOf(folder, script = "dist/server.js") {
  using server = await launch(folder.path, ["bun", script]);
  const page = `${(await ask(server, "")).body}`;
  for (const [, name] of page.matchAll(/src="\/(.*?)"/g)) expect((await ask(server, name)).status).toBe(200);
  return page;
}

test.each(["site", "dist"])(
  "a page of the user's in %s stays, whatever the names beside it look like",
  async (outdir) => {
    using folder = project({ ...FILES, [`${outdir}/index.html`]: "mine", [`${outdir}/js/main-carousel.js`]: "" });
    for (const entry of ["index.html", "server.ts"])
      expect(build(folder, entry, "--outdir", outdir)).toMatchObject({
        exitCode: 1,
        output: expect.stringContaining("no build wrote it"),
      });
    expect([await folder.read(`${outdir}/index.html`), readdirSync(`${folder.path}/${outdir}`).sort()]).toEqual([
      "mine",
      ["index.html", "js"],
    ]);
  },
);

test("a page whose name looks hashed is neither precompressed nor cached", async () => {
  using folder = project({
    "server.ts": serverWith("...serveShell(shell)").replace("index.html", "admin-settings.html"),
    "dist/admin-settings.html.br": "stale",
  });
  for (const word of ["one ", "two "]) {
    folder.write("admin-settings.html", word.repeat(500));
    build(folder);
    using server = await launch(folder.path, ["bun", "dist/server.js"]);
    const response = await fetch(server.url, { headers: { "accept-encoding": "br" } });
    expect([response.headers.get("cache-control"), await response.text()]).toEqual([
      "no-cache",
      expect.stringContaining(word),
    ]);
  }
});

test("one entry's build leaves another's files, even a page of the same name", async () => {
  using folder = project({
    ...FILES,
    "job.ts": 'console.log("job")',
    "admin/index.html": "<h1>admin</h1>",
    "admin.ts": FILES["server.ts"].replace("./index", "./admin/index"),
  });
  for (const entry of ["server.ts", "job.ts", "admin.ts", "job.ts", "job.ts", "index.html", "admin.ts", "server.ts"]) {
    expect(build(folder, entry).exitCode).toBe(0);
    expect(await pageOf(folder)).toMatch(/<h1>app<.*src="\/chunk/);
  }
  expect([await pageOf(folder, "dist/admin.js"), run(folder.path, "bun", "dist/job.js")]).toEqual([
    expect.stringContaining("admin"),
    "job\n",
  ]);
  expect(names(folder)).not.toContain("server.js.index.html");
}, 60_000);

test("after builds that were killed at each step, or that ran at once, the next leaves no stray file", async () => {
  // The plugin kills the build as it is about to make its nth change to the folder.
  const killer = `import fs from "node:fs"; import { mock } from "bun:test";
    let left = +process.env.KILL_AT;
    const dying = (fn) => (...args) => (left-- || process.kill(process.pid, "SIGKILL"), fn(...args));
    mock.module("node:fs", () => ({ ...fs, renameSync: dying(fs.renameSync), rmSync: dying(fs.rmSync) }));`;
  using folder = project({ ...FILES, "kill.ts": killer, "dist/.mine.tmp": "" });
  const settle = () => [build(folder), build(folder)].map(({ exitCode }) => exitCode);
  settle();
  const clean = names(folder);
  let kills = 0;
  for (const step of [0, 1, 3, 5, 7, 8, 9]) {
    folder.write("app.ts", FILES["app.ts"].replace("one", step));
    const { success } = Bun.spawnSync(["bun", "--preload", "./kill.ts", `${root}/cli.ts`, "build"], {
      cwd: folder.path,
      env: { ...process.env, KILL_AT: step },
    });
    kills += !success;
    folder.write("app.ts", FILES["app.ts"]);
    expect([step, settle(), names(folder)]).toEqual([step, [0, 0], clean]);
  }
  expect(kills).toBeGreaterThan(4);

  folder.write("bunfig.toml", '[serve.static]\nenv = "PUBLIC_*"');
  folder.write("app.ts", "console.log(process.env.PUBLIC_N)");
  const start = (PUBLIC_N) =>
    Bun.spawn(["bun", `${root}/cli.ts`, "build"], {
      cwd: folder.path,
      env: { ...process.env, PUBLIC_N },
      stdout: "ignore",
    }).exited;
  expect(await Promise.all(["1", "2", "3", "4"].map(start))).toEqual([0, 0, 0, 0]);
  await pageOf(folder);
  folder.write("app.ts", FILES["app.ts"]);
  expect([settle(), names(folder)]).toEqual([[0, 0], clean]);
}, 120_000);
