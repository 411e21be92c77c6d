// What the benchmarks share: bundling, statistics and the report.

export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const geomean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
export const figure = (value) => (value >= 1000 ? Math.round(value).toLocaleString("en") : value.toPrecision(3));
export const times = (ratio) => `${ratio.toFixed(2)}x`;

/** `items` starting from a different one each round, so that none is always first. */
export const rotated = (items, round) => items.map((_, index) => items[(index + round) % items.length]);

export function check(what, actual, expected) {
  if (actual !== expected) throw new Error(`${what}: got ${actual}, expected ${expected}`);
}

/** Median milliseconds of each of `runs`, taken in turn. The first round only warms up; `hooks` are not timed. */
export async function interleave(runs, rounds, hooks = []) {
  const samples = runs.map(() => []);
  for (let round = 0; round <= rounds; round++) {
    for (const index of rotated([...runs.keys()], round)) {
      hooks[index]?.prepare?.();
      const start = performance.now();
      await runs[index]();
      if (round) samples[index].push(performance.now() - start);
      hooks[index]?.finish?.();
    }
  }
  return samples.map(median);
}

export function report(title, header, rows) {
  const lines = [header, header.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);
  console.log(`\n### ${title}\n\n${lines.join("\n")}`);
}

/** A production bundle for the browser. */
export async function build(entry, options = {}) {
  const { outputs } = await Bun.build({
    entrypoints: [entry],
    minify: true,
    define: { "process.env.NODE_ENV": '"production"' },
    ...options,
  });
  return outputs[0].text();
}

/** The bytes of JS heap that a page still uses after collection. */
export async function heapSize(page) {
  const session = await page.context().newCDPSession(page);
  for (let pass = 0; pass < 3; pass++) await session.send("HeapProfiler.collectGarbage");
  return (await session.send("Runtime.getHeapUsage")).usedSize;
}
