// Hot reload that preserves state, as a plugin for Bun's development server. `internal/hot/modules.ts` explains how an
// update is applied.

import { relative } from "node:path";
import type { BunPlugin } from "bun";
import { createInstrumenter } from "./internal/hot/instrument.js";
import { defineUnsetVariables } from "./internal/hot/unset-variables.js";
import { publicDirOf, readBunfig } from "./internal/project/bunfig.js";
import { createUnsetTest } from "./internal/project/page-env.js";
import { keepPublicUrls } from "./internal/project/public-dir.js";
import { definesEndpoints, explainLeak } from "./internal/project/server-code.js";

/**
 * A Bun plugin for hot reload. After an edit to a module that exports components, it remounts only the instances of
 * those components. It also treats public files and unset environment variables as `signalbox build` does. It adds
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
    const instrument = process.env.NODE_ENV === "production" ? undefined : createInstrumenter();
    const isUnset = createUnsetTest(bunfig);
    build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, async ({ path, loader }) => {
      const toJavaScript = (source: string) => new Bun.Transpiler({ loader: loader as "ts" }).transformSync(source);
      if (definesEndpoints(await Bun.file(path).text(), toJavaScript))
        throw new Error(`signalbox/hot: ${explainLeak("The page", relative(".", path))}`);
      if (!instrument) return undefined;
      const instrumented = await instrument(path, loader);
      const contents = (await defineUnsetVariables(path, instrumented, isUnset)) ?? instrumented;
      return contents === undefined ? undefined : { contents, loader };
    });
  },
};

export default plugin;
