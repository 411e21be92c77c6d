// Hot reload that preserves state, as a plugin for Bun's development server. `internal/hot/modules.ts` explains how an
// update is applied.

import { relative } from "node:path";
import type { BunPlugin } from "bun";
import { instrument } from "./internal/hot/instrument.js";
import { defineUnsetVariables } from "./internal/hot/unset-variables.js";
import { publicDirOf, readBunfig } from "./internal/project/bunfig.js";
import { createUnsetTest } from "./internal/project/page-env.js";
import { keepPublicUrls } from "./internal/project/public-dir.js";
import { definesEndpoints, explainLeak } from "./internal/project/server-code.js";

/**
 * A Bun plugin for hot reload. After an edit to a module that exports only components, it remounts only their
 * instances. It also treats public files and unset environment variables as `signalbox build` does. It adds
 * nothing to a production build. `signalbox init` enables it.
 *
 * @example
 * # bunfig.toml
 * [serve.static]
 * plugins = ["signalbox/hot"]
 */
const plugin: BunPlugin = {
  name: "signalbox/hot",
  setup(build) {
    const bunfig = readBunfig("signalbox/hot");
    const publicDir = publicDirOf(bunfig, "signalbox/hot");
    if (publicDir) keepPublicUrls(build, publicDir);
    const isUnset = createUnsetTest(bunfig);
    build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, async ({ path, loader }) => {
      const file = Bun.file(path);
      // Bun reports a missing file better than a plugin can.
      if (!(await file.exists())) return undefined;
      const source = await file.text();
      if (definesEndpoints(source, (code) => new Bun.Transpiler({ loader: loader as "ts" }).transformSync(code)))
        throw new Error(`signalbox/hot: ${explainLeak("The page", relative(".", path))}`);
      if (process.env.NODE_ENV === "production") return undefined;
      const contents = defineUnsetVariables(path, instrument(path, loader, source) ?? source, isUnset);
      return contents === source ? undefined : { contents, loader };
    });
  },
};

export default plugin;
