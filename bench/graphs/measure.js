import { check, interleave } from "../support.ts";

/** Runs in the engine under test. `bundles` is the code of each library with its copy of the cases. */
export async function measure(bundles) {
  const libraries = [];
  for (const code of bundles) libraries.push((await import(`data:text/javascript;base64,${btoa(code)}`)).default);
  const results = {};
  // Two passes, so that the figures come from code that has seen every shape of graph.
  for (const rounds of [3, 15]) {
    for (const name of Object.keys(libraries[0])) {
      const graphs = libraries.map((library) => library[name]());
      const runs = graphs.map((graph) => () => check(name, graph.run(), graph.expected));
      results[name] = await interleave(runs, rounds, graphs);
    }
  }
  return results;
}
