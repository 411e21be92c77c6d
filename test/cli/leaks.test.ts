// A page that imports the code of endpoints.

import { expect, test } from "bun:test";
import { existsSync } from "node:fs";
import { project } from "../docs/pages.js";
import { build, MODES, serverWith } from "../support/apps.js";
import { until } from "../support/helpers.js";

const app = (page, files) =>
  project({
    "bunfig.toml": '[serve.static]\nplugins = ["signalbox/hot"]',
    "index.html": '<script type="module" src="./app.ts"></script>',
    "app.ts": page,
    "api.ts": `import { endpoint } from "signalbox/server";
      export const LIMIT = 5;
      export const api = [endpoint("GET /a", () => "hush-hush")];`,
    "server.ts": `import { api } from "./api.js"; console.log(api.length);${serverWith("...serveShell(shell)")}`,
    ...files,
  });

test.each([
  ['import { LIMIT } from "./api.js"; alert(LIMIT);', "app.ts imports api.ts"],
  ['import("./api.js").then(({ LIMIT }) => alert(LIMIT));', "app.ts imports api.ts"],
  ['import { LIMIT } from "./shared.js"; alert(LIMIT);', "app.ts > shared.ts imports api.ts"],
])("the build of %s fails, and names the import and the remedy", (page, chain) => {
  using folder = app(page, { "shared.ts": 'export * from "./api.js";' });
  for (const entry of ["server.ts", "index.html"]) {
    const { exitCode, output } = build(folder, entry);
    expect([exitCode, existsSync(`${folder.path}/dist/index.html`)]).toEqual([1, false]);
    expect(output).toMatch(new RegExp(`${chain}.*"import type"`));
  }
});

test.each(['import type { api } from "./api.js";', 'import { api } from "./api.js"; export type Api = typeof api;'])(
  "%s builds",
  (page) => {
    using folder = app(`${page} // import { endpoint } from "signalbox/server"`, { "tsconfig.json": "{}" });
    expect(build(folder).exitCode).toBe(0);
  },
);

test("the development server says so too, and sends no handler", async () => {
  using folder = app('import { LIMIT } from "./api.js"; alert(LIMIT);');
  using server = await MODES.development(folder);
  const response = await fetch(server.url);
  expect([response.status, (await response.text()).includes("hush-hush")]).toEqual([500, false]);
  await until(() => /imports api.ts.*"import type"/.test(server.output));
});
