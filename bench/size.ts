// What each level of the library adds to a bundle.

import { bundle, gzipped, LEVELS } from "../test/support/bundle.ts";
import { figure, report } from "./support.ts";

const rows = [];
for (const { adds, names } of LEVELS)
  rows.push([`${rows.length ? "and " : ""}\`${adds}\``, figure(gzipped(await bundle(names)))]);
report("Size, minified and gzipped (bytes)", ["Imports", "Size"], rows);
