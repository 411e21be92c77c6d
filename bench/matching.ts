// Matching a path in tables of 10, 100 and 1,000 routes, through the very call that the router makes.

import { compile, matchTable } from "../internal/router/table/table.js";
import { check, figure, interleave, report, times } from "./support.ts";

const SIZES = [10, 100, 1000];
const MATCHES = 100_000;

const rows = [];
for (const [kind, tail] of Object.entries({ static: "list", param: ":id" })) {
  const runs = SIZES.map((size) => {
    const views = Array.from({ length: size }, () => () => null);
    const tree = compile(Object.fromEntries(views.map((view, index) => [`/section${index}/${tail}`, view])));
    const paths = views.map((_, index) => `/section${index}/list`);
    return () => {
      let right = 0;
      for (let turn = 0; turn < MATCHES; turn++)
        if (matchTable(tree, paths[turn % size]).chain[0].fields.view === views[turn % size]) right++;
      check(kind, right, MATCHES);
    };
  });
  const ms = await interleave(runs, 15);
  rows.push([kind, ...ms.map((value) => figure((value * 1e6) / MATCHES)), times(ms[2] / ms[0])]);
}
report("Route match (ns)", ["Routes", ...SIZES, "1,000 / 10"], rows);
