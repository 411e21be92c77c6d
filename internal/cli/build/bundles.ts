// Bundles in memory. The server and each page are bundled separately. That way a page's plugins, `define`, `env` and
// public path do not affect the server's code, and a style sheet that both import cannot cause a clash.

import { basename, dirname, relative, resolve } from "node:path";
import type { BuildConfig, BuildOutput, BunPlugin } from "bun";
import type { BuildSettings } from "./settings.js";

/** A bundled file. `type` is its MIME type. */
export interface Output {
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
  type: string;
}

export interface Bundle {
  outputs: Output[];
  /** The absolute paths of the bundle's source files. */
  inputs: string[];
}

/** Chunks and assets are not named after their source, because a name with a space or an accent cannot be served. */
const NAMING = { entry: "[name].[ext]", chunk: "chunk-[hash].[ext]", asset: "asset-[hash].[ext]" };

function describeLog({ message, position }: BuildOutput["logs"][0]): string {
  if (!position?.file) return message;
  const location = relative(".", position.file) + (position.line > 0 ? `:${position.line}:${position.column}` : "");
  return `${location}: ${message}${position.lineText ? `\n    ${position.lineText.trim().slice(0, 160)}` : ""}`;
}

async function bundle(entry: string, config: Partial<BuildConfig>): Promise<Bundle> {
  const { success, logs, outputs, metafile } = await Bun.build({
    entrypoints: [entry],
    splitting: true,
    minify: true,
    naming: NAMING,
    metafile: true,
    throw: false,
    ...config,
    define: { "process.env.NODE_ENV": '"production"', ...config.define },
  });
  const errors = logs.filter(({ level }) => level === "error");
  if (!success) throw new Error(`signalbox build: nothing was written.\n${errors.map(describeLog).join("\n")}`);
  for (const log of logs) if (log.level === "warning") console.warn(describeLog(log));
  const read = outputs.map(async (output) => ({
    name: basename(output.path),
    bytes: new Uint8Array(await output.arrayBuffer()),
    type: output.type,
  }));
  return { outputs: await Promise.all(read), inputs: Object.keys(metafile!.inputs).map((path) => resolve(path)) };
}

/** Decodes an output as UTF-8. */
export const textOf = ({ bytes }: Output): string => new TextDecoder().decode(bytes);

/** Bundles an HTML page for the browser. The HTML file is the first output. */
export async function bundlePage(entry: string, settings: BuildSettings["page"]): Promise<Bundle> {
  const { outputs, inputs } = await bundle(entry, { target: "browser", ...settings });
  // As in development, the page's single style sheet includes the styles of its lazy pages. Bun also emits those styles
  // as separate files, so drop any style sheet that no output refers to.
  const texts = outputs.filter(({ name }) => /\.(html|js|css)$/.test(name)).map(textOf);
  const isUsed = ({ name }: Output) => !name.endsWith(".css") || texts.some((text) => text.includes(name));
  const isHtml = ({ name }: Output) => +(name === basename(entry));
  return { outputs: outputs.filter(isUsed).sort((a, b) => isHtml(b) - isHtml(a)), inputs };
}

/** Resolves an import. Returns `undefined` for a missing file, so that Bun reports the error with its line number. */
function findImport(path: string, importer: string): string | undefined {
  try {
    return Bun.resolveSync(path, dirname(importer));
  } catch {
    return undefined;
  }
}

/** Bundles the server. `moduleFor` returns the code that replaces the import of the HTML page at `path`. */
export async function bundleServer(
  entry: string,
  settings: BuildSettings,
  moduleFor: (path: string) => string,
): Promise<Bundle> {
  // An import with a type attribute, such as `with { type: "text" }` or `with { type: "file" }`, is left to Bun.
  const typeOf = (args: object) => (args as { with?: { type?: string } }).with?.type;
  const plugin: BunPlugin = {
    name: "signalbox build",
    setup(build) {
      build.onResolve({ filter: /\.html$/ }, (args) => {
        const page = (typeOf(args) ?? "html") === "html" && findImport(args.path, args.importer);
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
    },
  };
  const naming = { ...NAMING, asset: "file-[hash].[ext]" };
  const { outputs, inputs } = await bundle(entry, { target: "bun", plugins: [plugin], naming, ...settings.server });
  // Drop the style sheets generated from CSS modules, because the page loads those styles.
  const isNeeded = ({ name }: Output) => name.startsWith("file-") || !name.endsWith(".css");
  return { outputs: outputs.filter(isNeeded).map(makeAssetPathsAbsolute), inputs };
}

/**
 * Resolves the paths of imported files against `import.meta.dir`. Bun emits relative paths, which work only if the
 * server is run from its own folder.
 */
function makeAssetPathsAbsolute(output: Output): Output {
  if (output.name.startsWith("file-") || !output.name.endsWith(".js")) return output;
  const code = textOf(output).replace(/"\.(\/file-[a-z\d]{8}\.\w*)"/g, '(import.meta.dir+"$1")');
  return { ...output, bytes: new TextEncoder().encode(code) };
}
