// Bundling, in memory. The server and each page are built apart, so that a page's plugins, `define`, `env` and public path
// touch no code of the server's, and a style sheet that both import cannot clash.

import { basename, dirname, relative, resolve } from "node:path";
import type { BuildConfig, BuildOutput, BunPlugin } from "bun";
import type { BuildSettings } from "./settings.js";

export interface Output {
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
  type: string;
}

export interface Bundle {
  outputs: Output[];
  /** The paths of the files that it was made from. */
  inputs: string[];
}

/** A name that is taken from the source cannot be served if it has a space or an accent. */
const NAMING = { entry: "[name].[ext]", chunk: "chunk-[hash].[ext]", asset: "asset-[hash].[ext]" };

function describeLog({ message, position }: BuildOutput["logs"][0]): string {
  if (!position?.file) return message;
  const place = relative(".", position.file) + (position.line > 0 ? `:${position.line}:${position.column}` : "");
  return `${place}: ${message}${position.lineText ? `\n    ${position.lineText.trim().slice(0, 160)}` : ""}`;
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

export const textOf = ({ bytes }: Output): string => new TextDecoder().decode(bytes);

/** The HTML is the first output. */
export async function bundlePage(entry: string, settings: BuildSettings["page"]): Promise<Bundle> {
  const { outputs, inputs } = await bundle(entry, { target: "browser", ...settings });
  // As in development, the page's one style sheet has the styles of its lazy pages too. Bun also writes those apart.
  const texts = outputs.filter(({ name }) => /\.(html|js|css)$/.test(name)).map(textOf);
  const isUsed = ({ name }: Output) => !name.endsWith(".css") || texts.some((text) => text.includes(name));
  const isHtml = ({ name }: Output) => +(name === basename(entry));
  return { outputs: outputs.filter(isUsed).sort((a, b) => isHtml(b) - isHtml(a)), inputs };
}

/** Nothing for one that is missing, which Bun then reports with its line. */
function findImport(path: string, importer: string): string | undefined {
  try {
    return Bun.resolveSync(path, dirname(importer));
  } catch {
    return undefined;
  }
}

/** `moduleFor` gives the code that stands for the HTML import of a page. */
export async function bundleServer(
  entry: string,
  settings: BuildSettings,
  moduleFor: (path: string) => string,
): Promise<Bundle> {
  // A file that is imported `with` a type, as text or as a file, is left to Bun.
  const typeOf = (args: object) => (args as { with?: { type?: string } }).with?.type;
  const plugin: BunPlugin = {
    name: "signalbox build",
    setup(build) {
      build.onResolve({ filter: /\.html$/ }, (args) => {
        const page = (typeOf(args) ?? "html") === "html" && findImport(args.path, args.importer);
        // Under its own ending, Bun would go on to bundle it as a page.
        return page ? { path: `${relative(".", page)}.js`, namespace: "page" } : undefined;
      });
      build.onLoad({ filter: /./, namespace: "page" }, ({ path }) => ({
        contents: moduleFor(resolve(path.slice(0, -".js".length))),
        loader: "js",
      }));
      // A component that both sides use may import a style sheet. Only a CSS module gives the server anything: its names.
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
  // The styles of a CSS module are the page's to load.
  const isNeeded = ({ name }: Output) => name.startsWith("file-") || !name.endsWith(".css");
  return { outputs: outputs.filter(isNeeded).map(anchorFiles), inputs };
}

/** Bun writes the path of an imported file as if the server were always run from its own folder. */
function anchorFiles(output: Output): Output {
  if (output.name.startsWith("file-") || !output.name.endsWith(".js")) return output;
  const code = textOf(output).replace(/"\.(\/file-[a-z\d]{8}\.\w*)"/g, '(import.meta.dir+"$1")');
  return { ...output, bytes: new TextEncoder().encode(code) };
}
