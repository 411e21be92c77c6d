// How long a user waits on a slow network: for a deep link, and for a click to a lazy page. One app, in three frameworks.

import { cpSync } from "node:fs";
import { project } from "../test/docs/pages.ts";
import { until } from "../test/support/helpers.ts";
import { launchChromium } from "../test/support/launch.ts";
import { root, run } from "../test/support/project.ts";
import { slowNetwork } from "./load/network.ts";
import { figure, median, report, rotated, times } from "./support.ts";
import { solid } from "./table/harness.ts";

const ROUNDS = Number(process.env.ROUNDS ?? 9);
const HOVER_MS = 200;
const sources = `${import.meta.dir}/load`;

const folder = project({});
cpSync(`${sources}/signalbox`, folder.path, { recursive: true });
run(folder.path, "bun", `${root}/cli.ts`, "build", "index.html");
await Bun.build({
  ...solid,
  entrypoints: [`${sources}/solid/index.html`],
  outdir: `${folder.path}/solid`,
  publicPath: "/",
  splitting: true,
  minify: true,
});
run(`${sources}/sveltekit`, "bun", "build.js");

const APPS = [
  { name: "signalbox", path: `${folder.path}/dist`, prefix: "/#" },
  { name: "Solid 1.9", path: `${folder.path}/solid`, prefix: "" },
  { name: "SvelteKit 3", path: `${sources}/sveltekit/dist`, prefix: "" },
];

/** Runs in the page. `window.shown` resolves to the time at which the issue is on the page. */
function watchPage() {
  addEventListener("click", () => (window.clickedAt = performance.now()), true);
  window.shown = new Promise((resolve, reject) => {
    setTimeout(() => reject(new Error(`${location} shows "${document.body.textContent}"`)), 10_000);
    const isShown = () =>
      document.body?.textContent.includes("/api/issues/7") && document.querySelector("header")?.textContent;
    new MutationObserver(() => isShown() && resolve(performance.now())).observe(document, {
      subtree: true,
      childList: true,
      characterData: true,
    });
  });
}

async function openHome(page, network, start) {
  await page.goto(`${start}/`);
  await page.getByText("Open").waitFor();
  await page.waitForTimeout(400);
  await until(network.isIdle);
  network.takeCounts();
}

/** Each does what the user does. The time and the round trips count from the start, or from the click. */
const CASES = {
  "Deep link": (page, _, start) => page.goto(`${start}/issues/7`),
  "Deep link behind a guard": (page, _, start) => page.goto(`${start}/private/7`),
  async Click(page, network, start) {
    await openHome(page, network, start);
    await page.getByText("Open").dispatchEvent("click");
  },
  async [`Click after a ${HOVER_MS} ms hover`](page, network, start) {
    await openHome(page, network, start);
    await page.getByText("Open").hover();
    await Bun.sleep(HOVER_MS);
    network.takeCounts();
    await page.mouse.down();
    await page.mouse.up();
  },
};

const browser = await launchChromium();

/** Measures one visit, with an empty cache. */
async function measure({ path, prefix }, act) {
  using network = slowNetwork(path);
  await using page = await browser.newPage();
  await page.addInitScript(watchPage);
  await act(page, network, network.url + prefix);
  const ms = await page.evaluate(async () => (await window.shown) - (window.clickedAt ?? 0));
  return { ms, ...network.takeCounts() };
}

const rows = [];
for (const [name, act] of Object.entries(CASES)) {
  const samples = new Map(APPS.map((app) => [app, []]));
  for (let round = 0; round <= ROUNDS; round++)
    for (const app of rotated(APPS, round)) samples.get(app).push(await measure(app, act));
  // The first round only warms up.
  const results = APPS.map(
    (app) => (key) =>
      median(
        samples
          .get(app)
          .slice(1)
          .map((sample) => sample[key]),
      ),
  );
  const cells = results.map((of) => `${figure(of("ms"))} (${of("roundTrips")}; ${(of("bytes") / 1000).toFixed(1)} kB)`);
  rows.push([name, ...cells, ...results.slice(1).map((of) => times(results[0]("ms") / of("ms")))]);
}
await browser.close();
const names = APPS.map(({ name }) => name);
report(
  "Load at 150 ms and 1.6 Mbit/s: ms (round trips; Brotli size)",
  ["Visit", ...names, ...names.slice(1).map((name) => `x ${name}`)],
  rows,
);
folder[Symbol.dispose]();
// The process does not end by itself once the servers have stopped.
process.exit(0);
