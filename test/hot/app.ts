// A small app under a real development server, open in a browser, whose files a test can edit.

import { expect } from "bun:test";
import { renameSync, symlinkSync } from "node:fs";
import { until } from "../support/helpers.js";
import { launch, root, scratch } from "../support/project.js";

const BASE = {
  "bunfig.toml": '[serve.static]\nplugins = ["signalbox/hot"]\n',
  "tsconfig.json": '{ "compilerOptions": { "jsx": "react-jsx", "jsxImportSource": "signalbox" } }',
  "index.html":
    '<!doctype html><link rel="icon" href="data:,"><div id="app"></div><script type="module" src="./app.tsx"></script>',
  "server.ts": `import shell from "./index.html";
    const development = JSON.parse(process.env.DEVELOPMENT ?? "true");
    console.log(\`\${Bun.serve({ hostname: "localhost", development, routes: { "/": shell } }).url}\`);`,
  "node_modules/.keep": "",
};

const NAMES =
  "boundary computed defineElement effect inject key list mount onCleanup onMount portal provide routes signal store when";

/** Each .tsx file gets the library's names on its first line. */
export function project(files) {
  const imports = `import { ${NAMES.replaceAll(" ", ", ")} } from "signalbox"; `;
  const entries = Object.entries(files).map(([name, text]) => [name, name.endsWith(".tsx") ? imports + text : text]);
  const folder = scratch({ ...BASE, ...Object.fromEntries(entries) });
  symlinkSync(root, `${folder.path}/node_modules/signalbox`);
  return folder;
}

/** Use with `await using`. In the page, `count(name)` counts runs. */
export async function openApp(browser, folder, { hash = "", server: entry = "server.ts", ...env } = {}) {
  const server = await launch(folder.path, ["bun", entry], env);
  const page = await browser.newPage();
  page.setDefaultTimeout(20_000);
  const app = {
    page,
    server,
    loads: 0,
    /** Errors and warnings. */
    problems: [],
    notes: [],
    counts: () => page.evaluate("counts"),
    /** Replaces text in a file, and waits until the page has been told. */
    async edit(name, from, to) {
      const text = await folder.read(name);
      expect(text).toContain(from);
      const before = messages;
      // By rename, since a write in place can reach the server as two edits.
      folder.write("node_modules/draft", text.replaceAll(from, to));
      renameSync(`${folder.path}/node_modules/draft`, `${folder.path}/${name}`);
      await until(() => messages > before);
    },
    async shows(expected, selector = "#app") {
      let text;
      const read = async () => {
        // Evaluating in the page fails during a reload.
        text = await page.evaluate((css) => document.querySelector(css)?.textContent, selector).catch(() => text);
        return text === expected;
      };
      await until(read).catch(() => expect([text, app.problems]).toEqual([expected, []]));
    },
    async [Symbol.asyncDispose]() {
      await page.close();
      server[Symbol.dispose]();
      folder[Symbol.dispose]();
    },
  };
  let messages = 0;
  let connections = 0;
  page.on("request", (request) => request.isNavigationRequest() && app.loads++);
  page.on("pageerror", (error) => app.problems.push(`uncaught ${error.message}`));
  page.on("console", (line) => (/error|warning/.test(line.type()) ? app.problems : app.notes).push(line.text()));
  page.on("websocket", (socket) => {
    // An "n" frame ends the handshake with the development server. After it, the page receives updates.
    socket.on("framereceived", ({ payload }) => (String(payload)[0] === "n" ? connections++ : messages++));
  });
  app.connected = () => until(() => connections >= app.loads);
  await page.addInitScript("counts = {}; count = (name) => { counts[name] = (counts[name] ?? 0) + 1; }");
  await page.goto(server.url + hash);
  await app.connected();
  return app;
}
