// A keyed table in Chromium, with three shapes of row, beside compiled Solid, hand-written DOM code and voby.
//
// A plain row has four cells, two links, a live label and a live class. A tuned row looks the same, with the odds against
// signalbox: Solid's uses `textContent` and handlers with no closure, and ours is a component with a class object. A rich
// row has a checkbox, two buttons, a live attribute, mixed text and a branch. Garbage is collected before each sample.

import { figure, geomean, heapSize, report, times } from "./support.ts";
import { app, automatic, closeBrowser, measure, openPages, solid, solid2 } from "./table/harness.ts";

/** For work on one figure, as in `OPERATIONS="create 1,000" SHAPES=plain`. */
const OPERATIONS = new RegExp(process.env.OPERATIONS ?? "");
const SHAPES = new RegExp(process.env.SHAPES ?? "");

const both = async (shape) => ({
  signalbox: await app("signalbox.jsx", shape, automatic(`${import.meta.dir}/..`)),
  Solid: await app("solid.jsx", shape, solid),
});

const shapes = {
  plain: {
    ...(await both("plain")),
    "Solid 2": await app("../solid2/table.jsx", "plain", solid2),
    "hand-written": await app("plain.js"),
    voby: await app("voby.jsx", "", automatic("voby")),
  },
  tuned: await both("tuned"),
  rich: await both("rich"),
};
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
  const pages = await openPages(apps);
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

await closeBrowser();
