// What tables, pages and forms do beyond the nine standard operations, in Chromium, beside Solid 1.9 and Solid 2.
//
// "Switch pages" clicks a link between two pages of 500 rows. Our script time there includes the layout, because the
// router scrolls and moves the focus. Solid has no forms of its own, so its "keystroke" app uses stores and a memo.

import { figure, report, times } from "./support.ts";
import { app, automatic, closeBrowser, measure, openPages, solid, solid2 } from "./table/harness.ts";

/** For work on one figure, as in `OPERATIONS=reverse`. */
const OPERATIONS = new RegExp(process.env.OPERATIONS ?? "");
const TABLE = ["signalbox.jsx", "solid.jsx", "../solid2/table.jsx"];
const SCREENS = ["signalbox-screens.jsx", "solid-screens.jsx", "../solid2/screens.jsx"];
const COMPILERS = [automatic(`${import.meta.dir}/..`), solid, solid2];

const results = [];
for (const [files, shape, operations] of [
  [TABLE, "plain", ["reverse", "sort", "shuffle", "filter to half and back", "prepend 100"]],
  [TABLE, "rich", ["toggle a branch in every row"]],
  [SCREENS, "pages", ["switch pages"]],
  [SCREENS, "100", ["keystroke"]],
  [SCREENS, "1000", ["keystroke", "keystroke with all touched"]],
]) {
  const wanted = operations.filter((operation) => OPERATIONS.test(operation));
  if (!wanted.length) continue;
  const codes = [];
  for (const [index, file] of files.entries()) codes.push(await app(file, shape, COMPILERS[index]));
  const pages = await openPages({ ...codes });
  for (const operation of wanted) {
    const name = +shape ? `${operation}, ${(+shape).toLocaleString("en")} fields` : operation;
    results.push({ ...(await measure(pages, operation)), name });
  }
  for (const page of pages) await page.close();
}

for (const [part, title] of Object.entries({ total: "script and layout", script: "script alone" })) {
  report(
    `Everyday operations, ${title} (ms)`,
    ["Operation", "signalbox", "Solid 1.9", "Solid 2", "/ Solid 1.9", "/ Solid 2"],
    results.map(({ name, [part]: { ms, ratios } }) => [name, ...ms.map(figure), ...ratios.slice(1).map(times)]),
  );
}
await closeBrowser();
