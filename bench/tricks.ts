// What each engine-specific trick gains: the time to create rows without it, over the time with all of them.
//
// Use ROUNDS=150 for a stable ratio.

import { report, times } from "./support.ts";
import { app, automatic, closeBrowser, measure, openPages } from "./table/harness.ts";

/** For each trick, the edits that turn it off: a file, a piece of its code, and the replacement. */
const TRICKS = {
  "Retained shapes": [
    ["reactive/shapes.ts", /spares\.push\(instances\)/, ""],
    ["dom/elements.ts", /sample: isPlain &&/, "sample: false &&"],
  ],
  "Deferred items": [
    ["dom/ranges/items.ts", /function deferItem\(item: Item\): void \{/, "$& item.first[ITEM] = item; return;"],
  ],
};

function without(edits) {
  const setup = (builder) => {
    for (const [file, code, replacement] of edits) {
      builder.onLoad({ filter: new RegExp(`internal/${file}$`) }, async ({ path }) => {
        const text = await Bun.file(path).text();
        if (!code.test(text)) throw new Error(`${file} no longer has ${code}`);
        return { contents: text.replace(code, replacement), loader: "ts" };
      });
    }
  };
  return { plugins: [...automatic(`${import.meta.dir}/..`).plugins, { name: "without", setup }] };
}

// The second build with every trick shows how much of a ratio is noise.
const variants = { All: [], "None (the same build again)": [], ...TRICKS };
const columns = [];
for (const shape of ["plain", "rich"]) {
  const apps = {};
  for (const [name, edits] of Object.entries(variants)) apps[name] = await app("signalbox.jsx", shape, without(edits));
  const pages = await openPages(apps);
  columns.push((await measure(pages, "create 1,000")).script.ratios);
  for (const page of pages) await page.close();
}
report(
  "Script time to create 1,000 rows without a trick",
  ["Trick left out", "Plain rows", "Rich rows"],
  Object.keys(variants)
    .map((name, index) => [name, ...columns.map((ratios) => times(1 / ratios[index]))])
    .slice(1),
);
await closeBrowser();
