// Hot reload that preserves state, as a plugin for Bun's development server. `internal/hot/modules.ts` explains how an
// update is applied.

import type { BunPlugin } from "bun";
import { createInstrumenter } from "./internal/hot/instrument.js";

/**
 * A Bun plugin for hot reload. After an edit to a module that exports components, it remounts only the instances of
 * those components. It adds nothing to a production build. `signalbox init` enables it.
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
