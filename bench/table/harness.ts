// Builds the table apps, opens each in a page of Chromium, and times an operation on all of them in turn.

import { transformAsync } from "@babel/core";
import { launchChromium } from "../../test/support/launch.ts";
import { build, check, geomean, rotated } from "../support.ts";

const ROUNDS = Number(process.env.ROUNDS ?? 21);
const WARM_UP = 4;
export const folder = import.meta.dir;

export const compileWith = (compile) => ({
  plugins: [
    {
      name: "jsx",
      setup: (builder) =>
        builder.onLoad({ filter: /\.jsx$/ }, async ({ path }) => ({
          contents: await compile(await Bun.file(path).text()),
          loader: "js",
        })),
    },
  ],
});
export const solid = compileWith(
  async (code) => (await transformAsync(code, { presets: ["solid"], cwd: folder })).code,
);
export const solid2 = compileWith(
  async (code) =>
    (await transformAsync(code, { plugins: ["module:@solidjs/babel-plugin"], cwd: `${folder}/../solid2` })).code,
);
export const automatic = (jsxImportSource) =>
  compileWith((code) =>
    new Bun.Transpiler({
      loader: "jsx",
      autoImportJSX: true,
      define: { "process.env.NODE_ENV": '"production"' },
      tsconfig: { compilerOptions: { jsx: "react-jsx", jsxImportSource } },
    }).transformSync(code),
  );

export const app = (file, shape, options) =>
  build(`${folder}/${file}`, { ...options, define: { "process.env.NODE_ENV": '"production"', SHAPE: `"${shape}"` } });

const driver = await build(`${folder}/driver.js`);
const codes = [];

const server = Bun.serve({
  hostname: "localhost",
  port: 0,
  routes: {
    "/:index/:name": ({ params }) =>
      new Response(
        `<!doctype html><style>td { padding: 4px 8px; border-top: 1px solid } .selected { background: pink }
        .icon::before { content: "x" }</style><div id="app"></div>
        <script type="module">${codes[params.index]}</script><script type="module">${driver}</script>`,
        {
          // Isolation gives the page its finest clock.
          headers: {
            "content-type": "text/html",
            "cross-origin-opener-policy": "same-origin",
            "cross-origin-embedder-policy": "require-corp",
          },
        },
      ),
  },
});
const browser = await launchChromium("--js-flags=--expose-gc");

/** Opens a page for each of `apps`, an object of names and bundles. */
export async function openPages(apps) {
  const pages = [];
  for (const [name, code] of Object.entries(apps)) {
    pages.push(await browser.newPage());
    await pages.at(-1).goto(`${server.url}${codes.push(code) - 1}/${name}`);
  }
  return pages;
}

export async function closeBrowser() {
  await browser.close();
  await server.stop();
}

/** Each ratio is the first page's time over another's. Every page must show what the second one does. */
export async function measure(pages, operation) {
  const samples = pages.map(() => []);
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const index of rotated([...pages.keys()], round)) {
      samples[index].push(await pages[index].evaluate((name) => driver.run(name), operation));
    }
    for (const [index, page] of pages.entries()) {
      check(`${page.url()} after ${operation}`, samples[index][round].digest, samples[1][round].digest);
    }
  }
  const summarize = (part) => {
    const ms = samples.map((all) => all.slice(WARM_UP).map((sample) => sample[part]));
    // A shared machine changes speed from minute to minute. The ratio of geometric means compares samples of the same round.
    const means = ms.map(geomean);
    return { ms: means, ratios: means.map((peer) => means[0] / peer) };
  };
  return { operation, total: summarize("total"), script: summarize("script") };
}
