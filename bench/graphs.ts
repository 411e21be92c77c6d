// Signal graphs beside alien-signals and Preact's signals, on Bun, Node and Chromium.

import { launchChromium } from "../test/support/launch.ts";
import { build, figure, geomean, median, report, times } from "./support.ts";

const PROCESSES = Number(process.env.PROCESSES ?? 5);
const ENGINES = new RegExp(process.env.ENGINES ?? "");
const bundle = (name) => build(`${import.meta.dir}/graphs/${name}.js`);
const bundles = await Promise.all(["signalbox", "alien", "preact"].map(bundle));
const program = `import("data:text/javascript;base64,${btoa(await bundle("measure"))}")
  .then(({ measure }) => measure(${JSON.stringify(bundles)}))`;

const spawned = (...command) =>
  Bun.spawn(command, { stdin: new Blob([`${program}.then((all) => console.log(JSON.stringify(all)))`]) }).stdout.json();

const engines = {
  Bun: () => spawned(process.execPath, "run", "-"),
  Node: () => spawned("node", "--expose-gc", "-"),
  async Chromium() {
    const browser = await launchChromium("--js-flags=--expose-gc");
    return (await browser.newPage()).evaluate(program).finally(() => browser.close());
  },
};

for (const [engine, run] of Object.entries(engines).filter(([name]) => ENGINES.test(name))) {
  // A JIT's choices differ from one process to the next, so take the median of several.
  const runs = [];
  while (runs.length < PROCESSES) runs.push(await run());
  const rows = Object.keys(runs[0]).map((name) => ({
    name,
    ms: bundles.map((_, library) => median(runs.map((results) => results[name][library]))),
  }));
  const toFaster = rows.map(({ ms: [own, ...peers] }) => own / Math.min(...peers));
  const against = (peer) => times(geomean(rows.map(({ ms }) => ms[0] / ms[peer])));
  report(
    `Signal graphs on ${engine} (ms)`,
    ["Graph", "signalbox", "alien-signals", "Preact", "signalbox / faster"],
    [
      ...rows.map(({ name, ms }, index) => [name, ...ms.map(figure), times(toFaster[index])]),
      ["**signalbox / peer**", "", against(1), against(2), times(geomean(toFaster))],
    ],
  );
}
