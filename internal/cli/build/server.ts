// Bundles a server, either to scripts or to one executable.

import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, posix, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { BuildConfig, BunPlugin } from "bun";
import { type Bundle, bundle, NAMING, type Output, runBundler, scriptNameOf, textOf, withText } from "./bundles.js";
import type { BuildSettings } from "./settings.js";

/** What a server is built from. `moduleFor` returns the code that replaces the import of the HTML page at `path`. */
export interface ServerSource {
  entry: string;
  outdir: string;
  settings: BuildSettings;
  moduleFor(path: string): string;
}

/** In an executable, the folder under `import.meta.dir` that holds the pages and the public files. */
export const EMBEDDED_FOLDER = "site";

/** Resolves an import. Returns `undefined` for a missing file, so that Bun reports the error with its line number. */
function findImport(path: string, importer: string): string | undefined {
  try {
    return Bun.resolveSync(path, dirname(importer));
  } catch {
    return undefined;
  }
}

function createPlugin({ entry, moduleFor }: ServerSource): BunPlugin {
  // An import with a type attribute, such as `with { type: "text" }` or `with { type: "file" }`, is left to Bun.
  const typeOf = (args: object) => (args as { with?: { type?: string } }).with?.type;
  return {
    name: "signalbox build",
    setup(build) {
      build.onResolve({ filter: /\.html?$/ }, (args) => {
        const type = typeOf(args) ?? (args.path.endsWith(".html") && "html");
        const page = type === "html" && findImport(args.path, args.importer);
        // Append ".js", because Bun would bundle a path that ends in ".html" as a page.
        return page ? { path: `${relative(".", page)}.js`, namespace: "page" } : undefined;
      });
      build.onLoad({ filter: /./, namespace: "page" }, ({ path }) => ({
        contents: moduleFor(resolve(path.slice(0, -".js".length))),
        loader: "js",
      }));
      // A component that is shared with the browser may import a style sheet. The server needs only the class names of
      // CSS modules, so any other style sheet becomes an empty module.
      build.onResolve({ filter: /\.css$/ }, (args) =>
        typeOf(args) || args.kind !== "import-statement" || args.path.endsWith(".module.css")
          ? undefined
          : { path: "styles.js", namespace: "empty" },
      );
      build.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "", loader: "js" }));
      build.onLoad({ filter: /\.[cm]?[jt]sx?$/, namespace: "file" }, ({ path, loader }) =>
        path === realpathSync(entry)
          ? { contents: keepMainTest(readFileSync(path, "utf8"), entry), loader }
          : undefined,
      );
    },
  };
}

/**
 * Rewrites `import.meta.main` in the entry's source. If a lazy module imports the entry, the bundler moves the entry's
 * code to a chunk, where the test would be false. The chunk is in the same folder as the main file.
 */
function keepMainTest(source: string, entry: string): string {
  const path = `require("node:path").join(import.meta.dir, ${JSON.stringify(scriptNameOf(entry))})`;
  return source.replace(
    /(?<!["'`])\bimport\.meta\.main\b(?!["'`])/g,
    () => `Boolean(import.meta.main || Bun.main === ${path})`,
  );
}

/** Returns the code that runs before anything else in each of the server's files. */
async function createBanner({ entry, settings }: ServerSource): Promise<string> {
  const module = JSON.stringify(fileURLToPath(new URL("environment.ts", import.meta.url)));
  const call = `useProductionEnvironment(${JSON.stringify(scriptNameOf(entry))}, ${settings.loadsEnvFiles})`;
  const files = { "/banner.js": `import { useProductionEnvironment } from ${module}; ${call};` };
  const { outputs } = await runBundler("/banner.js", { files, format: "iife", splitting: false });
  return (await outputs[0]!.text()).trim();
}

async function configOf(source: ServerSource): Promise<Partial<BuildConfig>> {
  return {
    target: "bun",
    plugins: [createPlugin(source)],
    naming: { ...NAMING, asset: "file-[hash].[ext]" },
    // Names and source maps make a server's errors readable, and its size costs nothing.
    minify: { syntax: true, keepNames: true },
    sourcemap: "linked",
    banner: await createBanner(source),
    ...source.settings.server,
  };
}

/** Fixes the paths in a script or a source map that Bun has made relative to the project's folder. */
function fixPaths(output: Output, outdir: string): Output {
  if (output.name.startsWith("file-")) return output;
  // A relative path of an imported file would work only if the server is run from its own folder.
  if (!output.name.endsWith(".map"))
    return withText(output, textOf(output).replace(/"\.(\/file-[a-z\d]{8}\.\w*)"/g, '(import.meta.dir+"$1")'));
  const map = JSON.parse(textOf(output)) as { sources: string[] };
  const project = relative(outdir, ".").replaceAll(sep, "/");
  return withText(output, JSON.stringify({ ...map, sources: map.sources.map((path) => posix.join(project, path)) }));
}

/** Bundles the server to scripts, with their source maps and the files that they import. */
export async function bundleServer(source: ServerSource): Promise<Bundle> {
  const { outputs, ...sources } = await bundle(source.entry, await configOf(source));
  // Drop the style sheets generated from CSS modules, because the page loads those styles.
  const isNeeded = ({ name }: Output) => name.startsWith("file-") || !/\.css(\.map)?$/.test(name);
  return {
    outputs: outputs.filter(isNeeded).map((output) => ({ ...fixPaths(output, source.outdir), type: undefined })),
    ...sources,
  };
}

/** Compiles the server and the `embedded` files to an executable. */
export async function compileServer(source: ServerSource, name: string, embedded: Output[]): Promise<Output> {
  const staging = mkdtempSync(join(tmpdir(), "signalbox-compile-"));
  try {
    const folder = join(staging, EMBEDDED_FOLDER);
    for (const { name, bytes, source } of embedded) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      if (source) copyFileSync(source, join(folder, name));
      else writeFileSync(join(folder, name), bytes);
    }
    const outfile = join(staging, "out", name);
    // A bunfig.toml that happens to be nearby must not change the program.
    const autoloadDotenv = source.settings.loadsEnvFiles;
    const compile = { outfile, assets: embedded.length ? [folder] : [], autoloadDotenv, autoloadBunfig: false };
    await runBundler(source.entry, { ...(await configOf(source)), splitting: false, compile });
    return { name, bytes: await Bun.file(outfile).bytes() };
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
}
