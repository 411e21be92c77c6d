// The tarball under each compiler, runtime, test runner and bundler that docs/toolchains.md names.

import { afterAll, describe, expect } from "bun:test";
import { cpSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import manifest from "../../package.json";
import { ENGINES } from "../support/browsers.js";
import { until } from "../support/helpers.js";
import { attempt, root, run, scratch, serveFolder } from "../support/project.js";
import { release } from "../support/release.js";
import { beforeAll, inBrowser, test } from "../support/slow.js";
import { COMPILERS, tool } from "../support/toolchains.js";

const MINUTES = 5 * 60_000;
const SUBPATHS = Object.keys(manifest.exports)
  .filter((subpath) => manifest.exports[subpath].node)
  .map((subpath) => `signalbox${subpath.slice(1)}`);

const compilerOptions = {
  target: "es2022",
  lib: ["es2022", "dom"],
  module: "esnext",
  moduleResolution: "bundler",
  types: [],
  jsx: "react-jsx",
  jsxImportSource: "signalbox",
  strict: true,
};

/** It shows "2 4" after one click only if all of these subpaths share one graph. Its title is an error, which says more in development. */
const COUNTER = `import { computed } from "signalbox";
import { createElement, mount } from "signalbox/jsx";
import { signal } from "signalbox/signals";
import { store } from "signalbox/store";
import { tags } from "signalbox/tags";

const count = signal(1);
const state = store({ step: 2 });
const product = computed(() => count.get() * state.step);
mount(document.body, () => <button onclick={() => count.update((n) => n + 1)}>{count} {tags.b(product)}</button>);
try {
  createElement("p", { "bind:nothing": count });
} catch (error) {
  document.title = String(error);
}
`;

const ADVICE = "bind:checked";

/** The first block in docs/toolchains.md that holds `text`, so that what the page says is what is tested. */
function documented(text) {
  const blocks = readFileSync(`${root}/docs/toolchains.md`, "utf8").matchAll(/^```\w+\n([\s\S]*?)^```/gm);
  return [...blocks].map(([, code]) => code).find((code) => code.includes(text));
}

const app = scratch({
  "package.json": '{ "type": "module" }',
  "tsconfig.json": JSON.stringify({ compilerOptions, files: ["app.tsx"] }),
  "app.tsx": COUNTER,
});
const node = (...args) => run(app.path, "node", ...args);

beforeAll(() => {
  using packed = release();
  run(app.path, "npm", "install", "--no-audit", "--no-fund", packed.tarball);
  for (const name of ["ts-loader", "typescript", "tslib", "vitest", "@babel", "@rollup"]) {
    symlinkSync(tool(name), `${app.path}/node_modules/${name}`);
  }
  for (const name of ["zod", "valibot"])
    symlinkSync(`${root}/node_modules/${name}`, `${app.path}/node_modules/${name}`);
}, MINUTES);
afterAll(() => app[Symbol.dispose]());

describe("types", () => {
  /** Checks files with no `skipLibCheck`, and returns the errors. */
  function errorsIn(version, include, options) {
    const config = { compilerOptions: { ...compilerOptions, noEmit: true, ...options }, include };
    app.write("tsconfig.check.json", JSON.stringify(config));
    return attempt(app.path, ...COMPILERS[version]().tsc, "--project", "tsconfig.check.json").output;
  }

  beforeAll(() => {
    cpSync(`${root}/test/types`, `${app.path}/types`, { recursive: true });
    const imports = [...SUBPATHS, "signalbox/hot"].map((path, index) => `export * as module${index} from "${path}";`);
    app.write("site/subpaths.ts", imports.join("\n"));
    app.write("site/pages/users/[id].tsx", 'export default () => <a href="#/">Home</a>;');
    app.write(
      "site/links.ts",
      'import { href } from "signalbox";\nhref("/users/:id", { id: 1 });\n// @ts-expect-error\nhref("/nowhere");',
    );
    run(app.path, "npm", "exec", "--no", "--", "signalbox", "pages", "site/pages");
  }, MINUTES);

  test.each(Object.keys(COMPILERS))(
    "TypeScript %s accepts and rejects what the type tests expect",
    (version) => {
      const usesBun = (name) => /\bBun\b|"bun"/.test(readFileSync(`${app.path}/types/${name}`, "utf8"));
      const files = readdirSync(`${app.path}/types`).filter((name) => !usesBun(name));
      expect(files).toContain("jsx.tsx");
      expect(
        errorsIn(
          version,
          files.map((name) => `types/${name}`),
        ),
      ).toBe("");
    },
    MINUTES,
  );

  test.each([
    ["5.4", "node10", "esnext"],
    ["5.9", "bundler", "esnext"],
    ["newest", "nodenext", "nodenext"],
  ])(
    "TypeScript %s finds every subpath and the generated pages by %s resolution",
    (version, moduleResolution, module) => {
      expect(errorsIn(version, ["site"], { moduleResolution, module })).toBe("");
    },
    MINUTES,
  );

  test(
    "the type tests pass with Bun's types and no DOM library",
    () => {
      const options = { lib: ["esnext"], types: [`${root}/node_modules/bun-types`], skipLibCheck: true };
      expect(errorsIn("newest", ["types"], options)).toBe("");
    },
    MINUTES,
  );
});

test("Node imports each subpath, with the exports of its source, and all share one copy", async () => {
  const script = `
    const all = await import("signalbox");
    const names = {};
    for (const path of ${JSON.stringify(SUBPATHS)}) {
      const entries = Object.entries(await import(path));
      names[path] = entries.filter(([name, value]) => all[name] === value || path.endsWith("/server")).map(([name]) => name).sort();
    }
    console.log(JSON.stringify(names));`;
  const names = JSON.parse(node("--input-type=module", "-e", script));
  for (const path of SUBPATHS) expect([path, names[path]]).toEqual([path, Object.keys(await import(path)).sort()]);
});

test("Node runs signals, stores, caches and logs", () => {
  const script = `
    import { createLogger, effect, memoize, resource, signal, store } from "signalbox";
    const [id, state] = [signal(1), store({ names: [] })];
    const user = resource(id, memoize(async (id) => "user " + id));
    effect(() => { if (user.data.get()) state.names.push(user.data.get()); });
    const settled = () => new Promise((resolve) => setTimeout(resolve));
    await settled();
    id.set(2);
    await settled();
    createLogger("[app]").info(state.names.join());`;
  expect(node("--input-type=module", "-e", script)).toContain("[app] user 1,user 2");
});

test("Node renders JSX to a string", () => {
  const script = `
    import { jsx } from "signalbox/jsx-runtime";
    import { signal, when } from "signalbox";
    import { renderToString } from "signalbox/server";
    console.log(renderToString(() => jsx("p", { style: { top: 0 }, children: when(signal("<"), (text) => text) })));`;
  expect(node("--input-type=module", "-e", script)).toBe('<p style="top: 0;">&lt;</p>\n');
});

test(
  "Vitest runs a component, and shares one graph with a library that Node loads",
  () => {
    app.write("node_modules/library/package.json", '{ "name": "library", "type": "module", "exports": "./index.js" }');
    app.write("node_modules/library/index.js", 'export { signal } from "signalbox/signals";');
    app.write("vitest.config.js", documented("vitest/config"));
    app.write(
      "app.test.js",
      `import * as library from "library";
      import { signal } from "signalbox";
      import { expect, test } from "vitest";
      import "./app.tsx";
      test("counts", () => {
        document.querySelector("button").click();
        expect(document.body.textContent).toBe("2 4");
        expect(library.signal).toBe(signal);
      });`,
    );
    expect(node(tool("vitest/vitest.mjs"), "run", "--no-color")).toMatch(/Tests +1 passed/);
  },
  MINUTES,
);

test(
  "Jest runs a component and a route on jsdom",
  () => {
    app.write("jest.config.js", documented("customExportConditions"));
    app.write(
      "jest/app.test.tsx",
      `import { memoryHistory, navigate, routes } from "signalbox";
      import "../app.tsx";
      test("counts", async () => {
        document.querySelector("button").click();
        expect(document.body.textContent).toBe("2 4");
        routes(document.body, { "/": () => "home", "/a": () => <h1>A</h1> }, { history: memoryHistory() });
        await navigate("/a", { state: { from: "home" } });
        expect(document.body.innerHTML).toBe("<h1>A</h1>");
      });`,
    );
    expect(attempt(app.path, "node", tool("jest/bin/jest.js"), "jest/").output).toMatch(/Tests: +1 passed/);
  },
  MINUTES,
);

/** Opens a page, clicks its button, and returns the button's text and the title. */
async function clickOnce(browser, file) {
  using server = serveFolder(app.path);
  const page = await browser.newPage();
  await page.goto(`${server.url}${file}`);
  await until(() => page.evaluate(() => document.querySelector("button") !== null));
  const shown = await page.evaluate(() => {
    const button = document.querySelector("button");
    button.click();
    return { text: button.textContent, title: document.title };
  });
  await page.close();
  return shown;
}

const BUNDLERS = {
  esbuild(production) {
    const flags = ["--bundle", "--format=esm", "--outfile=dist/main.js", ...(production ? ["--minify"] : [])];
    run(app.path, tool(".bin/esbuild"), "app.tsx", ...flags);
  },
  Vite(production) {
    const output = 'output: { entryFileNames: "main.js" }';
    app.write("vite.config.js", `export default { build: { rollupOptions: { input: "app.tsx", ${output} } } };`);
    run(app.path, "env", `NODE_ENV=${production ? "production" : "development"}`, "vite", "build");
  },
  Rollup(production) {
    app.write("rollup.config.js", documented("plugin-node-resolve"));
    const mode = `NODE_ENV=${production ? "production" : "development"}`;
    run(app.path, "env", mode, "node", tool("rollup/dist/bin/rollup"), "--config", "--failAfterWarnings");
  },
  webpack(production) {
    app.write("webpack.config.js", documented("ts-loader"));
    const script = `
      import webpack from ${JSON.stringify(tool("webpack/lib/index.js"))};
      import config from "./webpack.config.js";
      webpack({ ...config, mode: "${production ? "production" : "development"}" }, (error, stats) => {
        if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(String(stats));
      });`;
    node("--input-type=module", "-e", script);
  },
};

inBrowser("Chromium", (session) => {
  test.each(Object.keys(BUNDLERS))(
    "%s bundles one graph, and a production build leaves out development code and what the app does not use",
    async (name) => {
      app.write("bundled.html", '<!doctype html><body><script type="module" src="dist/main.js"></script>');
      for (const production of [false, true]) {
        BUNDLERS[name](production);
        const { text, title } = await clickOnce(session.browser, "bundled.html");
        expect([text, title.includes("bind:nothing"), title.includes(ADVICE)]).toEqual(["2 4", true, !production]);
        expect((await app.read("dist/main.js")).includes(ADVICE)).toBe(!production);
      }
      expect(await app.read("dist/main.js")).not.toMatch(/NODE_ENV|popstate|LOG_LEVEL/);
    },
    MINUTES,
  );
});

test("the one file is a production build of all that the package exports", async () => {
  const built = await import(`${app.path}/node_modules/signalbox/dist/signalbox.min.js`);
  expect(() => built.createElement("p", { "bind:nothing": built.signal() })).toThrow("bind:nothing");
  expect(await app.read("node_modules/signalbox/dist/signalbox.min.js")).not.toContain(ADVICE);
  expect(Object.keys(built).sort()).toEqual(Object.keys(await import("signalbox")).sort());
});

for (const engine of ENGINES) {
  inBrowser(engine, (session) => {
    test.each(["tags", "htm"])(
      "a page with no build step runs from the one file, with %s",
      async (way) => {
        app.write("plain.html", documented(way === "tags" ? "= tags;" : "htm.bind"));
        cpSync(`${app.path}/node_modules/signalbox/dist/signalbox.min.js`, `${app.path}/signalbox.min.js`);
        cpSync(`${root}/node_modules/htm/dist/htm.module.js`, `${app.path}/htm.module.js`);
        expect((await clickOnce(session.browser, "plain.html")).text).toBe("Clicked 1 times");
      },
      MINUTES,
    );
  });
}
