// Ten times the work should take about ten times as long, and mounting and disposing should leave nothing behind.
//
// Each separate `push` updates the whole list, and each page of a feed copies its array. A million graph nodes outgrow
// V8's young generation, so the last row repeats that work in a young generation that holds them all.

import { launchChromium } from "../test/support/launch.ts";
import { build, figure, heapSize, report, times } from "./support.ts";

const html = `<!doctype html><body><script type="module">${await build(`${import.meta.dir}/scaling/page.js`)}</script>`;
using server = Bun.serve({
  hostname: "localhost",
  port: 0,
  fetch: () => new Response(html, { headers: { "content-type": "text/html" } }),
});
await using browser = await launchChromium();
const page = await browser.newPage();
await page.goto(server.url.href);

const heapRows = [];
for (const [name, work] of [
  ["Mounts, each disposed", "cycle"],
  ["Rows of one form, each touched and removed", "churnRows"],
]) {
  const row = [name];
  for (const count of [10_000, 5000, 5000]) {
    await page.evaluate(`${work}(${count})`);
    row.push(figure(await heapSize(page)));
  }
  heapRows.push(row);
}
report("Heap over cycles (bytes)", ["Cycles", "After warm-up", "5,000 later", "10,000 later"], heapRows);

// The control: a young generation that holds the largest graph whole, so the collector never has to move it.
await using roomy = await launchChromium("--js-flags=--min-semi-space-size=1024 --max-semi-space-size=1024");
const control = await roomy.newPage();
await control.goto(server.url.href);

const results = [
  ...(await page.evaluate(`scaling(/${process.env.ONLY ?? "."}/)`)),
  ...(await control.evaluate("scaling(/^Graph/)")).map(([name, ...rest]) => [
    `${name}, 1 GB young generation`,
    ...rest,
  ]),
];
const rows = results.map(([name, count, ms]) => [
  name,
  figure(count),
  ...ms.map(figure),
  `${times(ms[1] / ms[0])}, ${times(ms[2] / ms[1])}`,
]);
report("Ten times the work (ms)", ["Work", "n", "For n", "For 10 n", "For 100 n", "Steps"], rows);
