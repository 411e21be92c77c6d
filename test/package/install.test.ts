// The package as a new user meets it: installed outside the checkout, scaffolded, checked, served and clicked.

import { afterAll, expect } from "bun:test";
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { compilerOptions } from "../../tsconfig.json";
import { until } from "../support/helpers.js";
import { attempt, launch, root, run, scratch, serveFolder } from "../support/project.js";
import { release } from "../support/release.js";
import { beforeAll, inBrowser, test } from "../support/slow.js";
import { COMPILERS, tool } from "../support/toolchains.js";

const MINUTES = 5 * 60_000;
const STRICT = Object.keys(compilerOptions)
  .filter((name) => compilerOptions[name] === true)
  .map((name) => `--${name}`);

let sources;
beforeAll(() => {
  sources = release();
}, MINUTES);
afterAll(() => sources?.[Symbol.dispose]());

const INSTALL = { bun: ["bun", "add"], npm: ["npm", "install", "--no-audit", "--no-fund"] };

function scaffold(source, installer = "bun") {
  const app = scratch();
  run(app.path, "bun", "init", "-y");
  run(app.path, ...INSTALL[installer], sources[source]);
  run(app.path, "bun", "run", "signalbox", "init");
  return app;
}

const typeCheck = (app, ...flags) => attempt(app.path, `${root}/node_modules/.bin/tsc`, ...STRICT, ...flags).output;

test(
  "Bun installs only the source from git, and TypeScript 5.9 accepts that",
  () => {
    using app = scaffold("git");
    expect(existsSync(`${app.path}/node_modules/signalbox/dist`)).toBe(false);
    app.write("all.ts", 'export * from "signalbox";\nexport { default } from "signalbox/hot";');
    for (const flags of [[], ["--lib", "es2022,dom"]]) {
      expect(attempt(app.path, ...COMPILERS["5.9"]().tsc, ...STRICT, ...flags).output).toBe("");
    }
  },
  MINUTES,
);

test(
  "a browser-only project compiles with no Bun types, under Node's resolution too",
  () => {
    using app = scaffold("tarball");
    app.write(
      "tsconfig.json",
      JSON.stringify({
        compilerOptions: {
          jsx: "react-jsx",
          jsxImportSource: "signalbox",
          module: "nodenext",
          target: "es2022",
          types: [],
        },
        files: ["main.tsx"],
      }),
    );
    app.write(
      "main.tsx",
      'import { createLogger, mount } from "signalbox";\nmount("#app", () => <p onclick={createLogger("a").info} />);',
    );
    rmSync(`${app.path}/node_modules/@types`, { recursive: true });
    expect(typeCheck(app)).toBe("");
  },
  MINUTES,
);

inBrowser("Chromium", (session) => {
  async function open(url) {
    const page = await session.browser.newPage();
    await page.goto(url);
    return page;
  }

  async function tryOut(page, server) {
    await page.getByRole("button", { name: "Clicked 0 times" }).click();
    await page.getByRole("button", { name: "Clicked 1 times" }).waitFor();
    if (!server) return;
    await page.getByRole("link").click();
    await page.getByText("Hello, world").waitFor();
    await until(() => server.output.includes("[api] GET /api/hello/world 200"));
    await page.goBack();
  }

  test.each([
    ["tarball", "bun"],
    ["git", "bun"],
    ["git", "npm"],
  ])(
    "from %s with %s, the app type-checks, reloads hot, and builds",
    async (source, installer) => {
      using app = scaffold(source, installer);
      // npm builds what it takes from git, so Node can import that too.
      if (installer === "npm") run(app.path, "node", "--input-type=module", "-e", 'import "signalbox"');
      expect(typeCheck(app)).toBe("");
      {
        using server = await launch(app.path, ["bun", "run", "dev"]);
        await using page = await open(server.url);
        await tryOut(page, server);
        await page.evaluate("window.sameLoad = true");
        app.write("app.tsx", (await app.read("app.tsx")).replace("<h1>My app", "<h1>Edited"));
        await page.getByText("Edited").waitFor();
        expect([await page.locator("h1").count(), await page.evaluate("window.sameLoad")]).toEqual([1, true]);
      }
      run(app.path, "bun", "run", "build");
      using server = await launch(app.path, ["bun", "run", "start"]);
      await using page = await open(server.url);
      await tryOut(page, server);
    },
    MINUTES,
  );

  test(
    "with Tailwind, a page looks the same once built, and a tab that is open during a deploy gets its lazy page",
    async () => {
      using app = scaffold("tarball");
      for (const name of ["tailwindcss", "bun-plugin-tailwind"])
        cpSync(tool(name), `${app.path}/node_modules/${name}`, { recursive: true });
      app.write(
        "bunfig.toml",
        /```toml\n([^`]*tailwind[^`]*)/.exec(readFileSync(`${root}/docs/deploying.md`, "utf8"))[1],
      );
      app.write("style.css", '@import "tailwindcss";');
      app.write("lazy.css", "h1 { letter-spacing: 3px }");
      const writeLazy = (text) =>
        app.write("lazy.tsx", `import "./lazy.css"; export default () => <h1 class="mt-8">${text}</h1>;`);
      writeLazy("One");
      app.write(
        "app.tsx",
        `import { routes } from "signalbox"; import "./style.css";
        routes("#app", { "/": () => <a class="p-4" href="#/lazy">Go</a>, "/lazy": { lazy: () => import("./lazy.js") } });`,
      );
      async function looks(page, heading = "One") {
        const padding = await page.getByText("Go").evaluate((link) => getComputedStyle(link).padding);
        await page.getByText("Go").click();
        const rest = await page
          .getByText(heading)
          .evaluate((node) => ["marginTop", "letterSpacing"].map((name) => getComputedStyle(node)[name]));
        expect([padding, ...rest]).toEqual(["16px", "32px", "3px"]);
      }
      {
        using server = await launch(app.path, ["bun", "run", "dev"]);
        await using page = await open(server.url);
        await looks(page);
      }
      run(app.path, "bun", "run", "build");
      const first = await launch(app.path, ["bun", "run", "start"]);
      await using before = await open(first.url);
      await before.getByText("Go").waitFor();
      first[Symbol.dispose]();
      writeLazy("Two");
      run(app.path, "bun", "run", "build");
      using second = await launch(app.path, ["bun", "run", "start"], { PORT: new URL(first.url).port });
      await looks(before);
      await before.goto(second.url);
      await looks(before, "Two");

      run(app.path, "bun", "run", "signalbox", "build", "index.html", "--outdir", "www/folder");
      using host = serveFolder(`${app.path}/www`);
      await before.goto(`${host.url}folder/index.html`);
      await looks(before, "Two");
    },
    MINUTES,
  );

  test(
    "the same app builds with Vite",
    async () => {
      using app = scaffold("tarball");
      run(app.path, "vite", "build");
      using server = serveFolder(`${app.path}/dist`);
      await using page = await open(`${server.url}index.html`);
      await tryOut(page);
    },
    MINUTES,
  );

  test(
    "file routes are typed, show up in a running dev server, and build to one chunk a page",
    async () => {
      using app = scaffold("tarball");
      const addPage = (name, text) => app.write(`pages/${name}.tsx`, `export default () => <h1>${text}</h1>;`);
      addPage("index", "Page home");
      addPage("users/[id]", "Page user");
      addPage("404", "Page missing");
      app.write(
        "app.tsx",
        'import { href, routes } from "signalbox";\nimport { pages } from "./pages.gen.js";\nroutes("#app", pages);\nhref("/users/:id", { id: 1 });\n// @ts-expect-error\nhref("/nowhere");',
      );
      using _watcher = await launch(app.path, ["bun", "run", "signalbox", "pages", "--watch"], { ready: /Watching/ });
      expect(typeCheck(app)).toBe("");
      {
        using server = await launch(app.path, ["bun", "run", "dev"]);
        await using page = await open(`${server.url}#/about`);
        await page.getByText("Page missing").waitFor();
        addPage("about", "Page about");
        await page.getByText("Page about").waitFor();
        rmSync(`${app.path}/pages/about.tsx`);
        await page.getByText("Page missing").waitFor();
      }
      run(app.path, "bun", "run", "build");
      const chunks = await Promise.all(
        [...new Bun.Glob("*").scanSync(`${app.path}/dist`)].map((name) => app.read(`dist/${name}`)),
      );
      expect(chunks.flatMap((code) => code.match(/Page (home|user|missing)/g)?.join() ?? []).sort()).toEqual([
        "Page home",
        "Page missing",
        "Page user",
      ]);
    },
    MINUTES,
  );
});
