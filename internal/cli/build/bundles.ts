// Runs Bun's bundler in memory. The server and each page are bundled separately. That way a page's plugins, `define`,
// `env` and public path do not affect the server's code, and a style sheet that both import cannot cause a clash.

import { basename, relative, resolve } from "node:path";
import type { BuildConfig, BuildOutput } from "bun";

/** A file of the build. */
export interface Output {
  /** The path in the build's folder, with forward slashes. */
  name: string;
  bytes: Uint8Array<ArrayBuffer>;
  /** The path of a file to copy, so that a large file is never in memory. `bytes` is then empty. */
  source?: string | undefined;
  /** The MIME type. Set only for files that the server sends to browsers. */
  type?: string | undefined;
  /** The name contains a hash of the content. */
  isHashed?: boolean | undefined;
  /** The build also writes compressed copies of the file. */
  isPrecompressed?: boolean | undefined;
}

export interface Bundle {
  outputs: Output[];
  /** The absolute paths of the bundle's source files. */
  inputs: string[];
  /** Those of `inputs` that have code in an output, after tree shaking. */
  bundled: string[];
  /** Returns the names of the scripts that an import of one of `inputs` loads. */
  chunksOf(input: string): string[];
}

/** The module that only `pathHistory` uses. */
const PATH_HISTORY_MODULE = /internal.router.history.paths\.[jt]s$/;

export const usesPathHistory = ({ bundled }: Bundle): boolean => bundled.some((path) => PATH_HISTORY_MODULE.test(path));

/** Chunks and assets are not named after their source, because a name with a space or an accent cannot be served. */
export const NAMING = { entry: "[name].[ext]", chunk: "chunk-[hash].[ext]", asset: "asset-[hash].[ext]" };

/** Whether a path names an HTML file. */
export const isHtml = (path: string): boolean => /\.html?$/i.test(path);

/** Decodes an output as UTF-8. */
export const textOf = ({ bytes }: Output): string => new TextDecoder().decode(bytes);

/** Returns a copy of `output` with other contents. */
export const withText = (output: Output, text: string): Output => ({
  ...output,
  bytes: new TextEncoder().encode(text),
});

function describeLog({ message, position }: BuildOutput["logs"][0]): string {
  if (!position?.file) return message;
  const location = relative(".", position.file) + (position.line > 0 ? `:${position.line}:${position.column}` : "");
  return `${location}: ${message}${position.lineText ? `\n    ${position.lineText.trim().slice(0, 160)}` : ""}`;
}

/** The warnings that have been printed. A file may be bundled more than once in one build. */
const printed = new Set<string>();

/** Prints a warning, once. */
export function warn(message: string): void {
  if (!printed.has(message)) console.warn(message);
  printed.add(message);
}

/** Runs the bundler, and throws its errors. */
export async function runBundler(entry: string, config: Partial<BuildConfig>): Promise<BuildOutput> {
  const result = await Bun.build({
    entrypoints: [entry],
    splitting: true,
    minify: true,
    naming: NAMING,
    metafile: true,
    throw: false,
    ...config,
    define: { "process.env.NODE_ENV": '"production"', ...config.define },
  });
  const errors = result.logs.filter(({ level }) => level === "error");
  if (!result.success) throw new Error(`signalbox build: nothing was written.\n${errors.map(describeLog).join("\n")}`);
  for (const log of result.logs) if (log.level === "warning") warn(describeLog(log));
  return result;
}

function createChunkFinder({ outputs }: NonNullable<BuildOutput["metafile"]>): Bundle["chunksOf"] {
  const scripts = Object.entries(outputs).filter(([path]) => path.endsWith(".js"));
  const importsByName = new Map(scripts.map(([path, { imports }]) => [basename(path), imports]));
  const pairs = scripts.flatMap(([path, { inputs, entryPoint }]) =>
    [...Object.keys(inputs), entryPoint ?? []].flat().map((input) => [resolve(input), basename(path)] as const),
  );
  const pairsByInput = Map.groupBy(pairs, ([input]) => input);
  return (input) => {
    const names = new Set(pairsByInput.get(input)?.map(([, name]) => name));
    // The loop also visits the names that are added during it.
    for (const name of names)
      for (const { path, kind } of importsByName.get(name)!)
        if (kind === "import-statement" && importsByName.has(basename(path))) names.add(basename(path));
    return [...names];
  };
}

/** Bundles `entry`. Each output has a hashed name, except the entry's own file and that file's source map. */
export async function bundle(entry: string, config: Partial<BuildConfig>): Promise<Bundle> {
  const { outputs, metafile } = await runBundler(entry, config);
  const entryName = isHtml(entry) ? undefined : scriptNameOf(entry);
  const read = outputs.map(async (output) => {
    const name = basename(output.path);
    const isEntry = entryName
      ? name === entryName || name === `${entryName}.map`
      : output.kind === "entry-point" && isHtml(name);
    return { name, bytes: new Uint8Array(await output.arrayBuffer()), type: output.type, isHashed: !isEntry };
  });
  const bundled = Object.values(metafile!.outputs).flatMap(({ inputs }) =>
    Object.keys(inputs).filter((path) => inputs[path]!.bytesInOutput),
  );
  const toAbsolute = (paths: string[]) => paths.map((path) => resolve(path));
  return {
    outputs: await Promise.all(read),
    inputs: toAbsolute(Object.keys(metafile!.inputs)),
    bundled: toAbsolute(bundled),
    chunksOf: createChunkFinder(metafile!),
  };
}

/** Returns the name of the file that a server's entry is built to. */
export const scriptNameOf = (entry: string): string => basename(entry).replace(/(\.\w+)?$/, ".js");
