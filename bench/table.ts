// A keyed table in Chromium, beside hand-written DOM code, compiled Solid and voby.

import { transformAsync } from "@babel/core";
import { launchChromium } from "../test/support/launch.ts";
import { build, check, figure, geomean, heapSize, median, report, rotated, times } from "./support.ts";

const ROUNDS = Number(process.env.ROUNDS ?? 21);
const WARM_UP = 4;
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

const apps = {
  signalbox: await build(`${folder}/signalbox.jsx`, automatic(`${import.meta.dir}/..`)),
  "hand-written": await build(`${folder}/plain.js`),
  Solid: await build(`${folder}/solid.jsx`, solid),
  voby: await build(`${folder}/voby.jsx`, automatic("voby")),
};
const names = Object.keys(apps);
const driver = await build(`${folder}/driver.js`);

const server = Bun.serve({
  hostname: "localhost",
  port: 0,
  fetch: ({ url }) =>
    new Response(
      `<!doctype html><style>td { padding: 4px 8px; border-top: 1px solid } .selected { background: pink }
      .icon::before { content: "x" }</style><div id="app"></div>
      <script type="module">${Object.values(apps)[url.split("/").pop()]}</script><script type="module">${driver}</script>`,
      {
        // Isolation gives the page its finest clock.
        headers: {
          "content-type": "text/html",
          "cross-origin-opener-policy": "same-origin",
          "cross-origin-embedder-policy": "require-corp",
        },
      },
    ),
});
const browser = await launchChromium("--js-flags=--expose-gc");
const pages = [];
for (const index of names.keys()) {
  pages.push(await browser.newPage());
  await pages[index].goto(`${server.url}${index}`);
}

const results = [];
for (const operation of await pages[0].evaluate("driver.names")) {
  const samples = pages.map(() => []);
  for (let round = 0; round < WARM_UP + ROUNDS; round++) {
    for (const index of rotated([...pages.keys()], round)) {
      samples[index].push(await pages[index].evaluate((name) => driver.run(name), operation));
    }
    for (const [index, name] of names.entries()) {
      check(`${name} after ${operation}`, samples[index][round].digest, samples[1][round].digest);
    }
  }
  const summarize = (part) => {
    const ms = samples.map((all) => all.slice(WARM_UP).map((sample) => sample[part]));
    // A shared machine changes speed from minute to minute, so each ratio compares samples of the same round.
    const ratios = ms.map((peer) => median(peer.map((value, round) => ms[0][round] / value)));
    return { ms: ms.map(median), ratios };
  };
  results.push({ operation, total: summarize("total"), script: summarize("script") });
}

for (const [part, title] of [
  ["total", "script and layout"],
  ["script", "script alone"],
]) {
  const against = (peer) => times(geomean(results.map((result) => result[part].ratios[peer])));
  report(
    `Keyed table, ${title} (ms)`,
    ["Operation", ...names, "signalbox / Solid"],
    [
      ...results.map(({ operation, [part]: { ms, ratios } }) => [operation, ...ms.map(figure), times(ratios[2])]),
      ["**signalbox / peer**", "", against(1), against(2), against(3), ""],
    ],
  );
}

async function heapPerRow(page) {
  const heapWith = async (rows) => {
    await page.evaluate((count) => driver.fill(count), rows);
    return heapSize(page);
  };
  const empty = await heapWith(0);
  return Math.round(((await heapWith(10000)) - empty) / 10000);
}
const heaps = [];
for (const page of pages) heaps.push(await heapPerRow(page));
report(
  "Keyed table, memory and size (bytes)",
  ["", ...names],
  [
    ["JS heap a row", ...heaps],
    ["App, minified and gzipped", ...Object.values(apps).map((code) => figure(Bun.gzipSync(code).length))],
  ],
);

await browser.close();
await server.stop();
