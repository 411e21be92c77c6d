// A keyed table in Chromium, with three shapes of row, beside compiled Solid, hand-written DOM code and voby.

import { transformAsync } from "@babel/core";
import { launchChromium } from "../test/support/launch.ts";
import { build, check, figure, geomean, heapSize, report, rotated, times } from "./support.ts";

const ROUNDS = Number(process.env.ROUNDS ?? 21);
const WARM_UP = 4;
/** For work on one figure, as in `OPERATIONS="create 1,000" SHAPES=plain`. */
const OPERATIONS = new RegExp(process.env.OPERATIONS ?? "");
const SHAPES = new RegExp(process.env.SHAPES ?? "");
const folder = `${import.meta.dir}/table`;

const compileWith = (compile) => ({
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
const automatic = (jsxImportSource) =>
  compileWith((code) =>
    new Bun.Transpiler({
      loader: "jsx",
      autoImportJSX: true,
      define: { "process.env.NODE_ENV": '"production"' },
      tsconfig: { compilerOptions: { jsx: "react-jsx", jsxImportSource } },
    }).transformSync(code),
  );
const solid = compileWith(async (code) => (await transformAsync(code, { presets: ["solid"], cwd: folder })).code);

const app = (file, shape, options) =>
  build(`${folder}/${file}`, { ...options, define: { "process.env.NODE_ENV": '"production"', SHAPE: `"${shape}"` } });
const both = async (shape) => ({
  signalbox: await app("signalbox.jsx", shape, automatic(`${import.meta.dir}/..`)),
  Solid: await app("solid.jsx", shape, solid),
});

const shapes = {
  plain: {
    ...(await both("plain")),
    "hand-written": await app("plain.js"),
    voby: await app("voby.jsx", "", automatic("voby")),
  },
  tuned: await both("tuned"),
  rich: await both("rich"),
};
const driver = await build(`${folder}/driver.js`);

const server = Bun.serve({
  hostname: "localhost",
  port: 0,
  routes: {
    "/:shape/:name": ({ params }) =>
      new Response(
        `<!doctype html><style>td { padding: 4px 8px; border-top: 1px solid } .selected { background: pink }
        .icon::before { content: "x" }</style><div id="app"></div>
        <script type="module">${shapes[params.shape][params.name]}</script><script type="module">${driver}</script>`,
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

/** The first page is signalbox's, and the second Solid's. */
async function measure(pages, operation) {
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

async function heapPerRow(page) {
  const heapWith = async (rows) => {
    await page.evaluate((count) => driver.fill(count), rows);
    return heapSize(page);
  };
  const empty = await heapWith(0);
  return Math.round(((await heapWith(10000)) - empty) / 10000);
}

for (const [shape, apps] of Object.entries(shapes).filter(([name]) => SHAPES.test(name))) {
  const names = Object.keys(apps);
  const pages = [];
  for (const name of names) {
    pages.push(await browser.newPage());
    await pages.at(-1).goto(`${server.url}${shape}/${name}`);
  }
  const results = [];
  for (const operation of await pages[0].evaluate("driver.names")) {
    if (OPERATIONS.test(operation)) results.push(await measure(pages, operation));
  }

  for (const [part, title] of Object.entries({ total: "script and layout", script: "script alone" })) {
    const against = (peer) => (peer ? times(geomean(results.map((result) => result[part].ratios[peer]))) : "");
    report(
      `Table of ${shape} rows, ${title} (ms)`,
      ["Operation", ...names, "signalbox / Solid"],
      [
        ...results.map(({ operation, [part]: { ms, ratios } }) => [operation, ...ms.map(figure), times(ratios[1])]),
        ["**signalbox / peer**", ...names.map((_, peer) => against(peer)), ""],
      ],
    );
  }

  const heaps = [];
  for (const page of pages) {
    heaps.push(await heapPerRow(page));
    await page.close();
  }
  report(
    `Table of ${shape} rows, memory and size (bytes)`,
    ["", ...names],
    [
      ["JS heap a row", ...heaps],
      ["App, minified and gzipped", ...Object.values(apps).map((code) => figure(Bun.gzipSync(code).length))],
    ],
  );
}

await browser.close();
await server.stop();
