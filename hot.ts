// Hot reload that keeps state: a plugin for Bun's development server. `internal/hot/modules.ts` tells how an update runs.

import type { BunPlugin } from "bun";
import { createInstrumenter } from "./internal/hot/instrument.js";

/**
 * After an edit to a module that exports components, makes only their instances again. It adds nothing to a
 * production build. `signalbox init` switches it on.
 *
 * @example
 * # bunfig.toml
 * [serve.static]
 * plugins = ["signalbox/hot"]
 */
const plugin: BunPlugin = {
  name: "signalbox/hot",
  setup(build) {
    if (process.env.NODE_ENV === "production") return;
    const instrument = createInstrumenter();
    build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, async ({ path, loader }) => {
      const contents = await instrument(path, loader);
      return contents === undefined ? undefined : { contents, loader };
    });
  },
};

export default plugin;
