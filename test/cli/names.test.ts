// Page files with ordinary but awkward names, from `signalbox init` to a browser.

import { expect, test } from "bun:test";
import { symlinkSync } from "node:fs";
import { launch, root, run, scratch } from "../support/project.js";
import { inBrowser } from "../support/slow.js";

const NAMES = ["caf\u00e9", "my page", "re\u0301sume\u0301", "日本語", "c#", "100%", "q&a", "it's", "a+b", "what?"];

inBrowser("Chromium", (session) => {
  test("each shows, in development and from a production build", async () => {
    using app = scratch({
      "package.json": "{}",
      "node_modules/.bin/.keep": "",
      "app.tsx": 'import { routes } from "signalbox"; import { pages } from "./pages.gen.js"; routes("#app", pages);',
      ...Object.fromEntries(
        NAMES.map((name, index) => [`pages/${name}.tsx`, `export default () => <h1>page ${index}</h1>;`]),
      ),
    });
    symlinkSync(root, `${app.path}/node_modules/signalbox`);
    symlinkSync(`${root}/cli.ts`, `${app.path}/node_modules/.bin/signalbox`);
    for (const command of ["init", "pages"]) run(app.path, "bun", `${root}/cli.ts`, command);
    run(app.path, "bun", "run", "build");
    for (const script of ["dev", "start"]) {
      using server = await launch(app.path, ["bun", "run", script]);
      await using page = await session.browser.newPage();
      for (const [index, name] of NAMES.entries()) {
        await page.goto(`${server.url}#/${encodeURIComponent(name.normalize())}`);
        await page.getByText(`page ${index}`).waitFor();
      }
      expect(await page.locator("h1").count()).toBe(1);
    }
  }, 120_000);
});
