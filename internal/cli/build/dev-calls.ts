// Removes the library's calls of its development warnings from a page.
//
// In production each area's `dev` is undefined, but no bundler can tell, so the calls `dev?.name(…)` would stay.

import { readFileSync } from "node:fs";
import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { BunPlugin } from "bun";

const LIBRARY = fileURLToPath(new URL("../../../", import.meta.url));

export const stripDevCalls: BunPlugin = {
  name: "signalbox development calls",
  setup(build) {
    build.onLoad({ filter: /\.ts$/, namespace: "file" }, ({ path }) => {
      const name = path.startsWith(LIBRARY) && path.slice(LIBRARY.length);
      if (!name || (name.includes(sep) && !name.startsWith(`internal${sep}`))) return undefined;
      // The minifier drops a call on `undefined?.`, with its arguments.
      return { contents: readFileSync(path, "utf8").replace(/\bdev\?\./g, "undefined?."), loader: "ts" };
    });
  },
};
