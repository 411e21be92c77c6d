import { join } from "node:path";

const root = join(import.meta.dir, "../..");

/** The minified production browser bundle of an app that uses `names`, from a package made of `modules`. */
export async function bundle(names, modules = ["index.ts"]) {
  const [app, barrel] = ["app.ts", "barrel.ts"].map((name) => join(root, name));
  const files = {
    [app]: `export { ${names} } from ${JSON.stringify(barrel)};`,
    [barrel]: modules.map((name) => `export * from ${JSON.stringify(join(root, name))};`).join("\n"),
  };
  const define = { "process.env.NODE_ENV": '"production"' };
  const { outputs } = await Bun.build({ entrypoints: [app], files, define, minify: true });
  return outputs[0].text();
}

export const gzipped = (code) => Bun.gzipSync(code, { level: 9 }).length;

/** The imports of three sample apps. Each app adds to the previous app's imports. */
export const LEVELS = [
  "signal, computed, effect, batch",
  "createElement, Fragment, mount, when, list",
  "routes, route, navigate, key, provide, inject",
].map((adds, index, all) => ({ adds, names: all.slice(0, index + 1).join(", ") }));
