// `signalbox build`: builds a server with its pages, or a static site.

import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { compress, ENCODINGS, EXTENSIONS, isCompressible } from "../../server/encodings.js";
import { isHashed } from "../../server/files.js";
import { type Bundle, bundlePage, bundleServer, type Output, textOf } from "./bundles.js";
import { expectNoOverwrite, expectNoSourcesInside, type RecordedFile, readRecord, writeBuild } from "./outdir.js";
import { type BuildSettings, readSettings } from "./settings.js";

/** Smaller files get no precompressed copies, because a server can compress them quickly on demand. */
const MIN_PRECOMPRESS_BYTES = 1024;

interface BuildResult {
  browser: Output[];
  server: Output[];
  inputs: string[];
}

/**
 * Builds a static site. With hash routing, asset URLs are relative, so the site works in any folder of any host. With
 * `pathHistory`, asset URLs must start at the root.
 */
async function buildSite(entry: string, { page }: BuildSettings): Promise<BuildResult> {
  let built = await bundlePage(entry, page);
  // The string "pathHistory" is part of that function's error for an invalid base, so only an app that calls the
  // function has the string in its bundle.
  const usesPathHistory = built.outputs.some(
    (output) => output.name.endsWith(".js") && textOf(output).includes('"pathHistory"'),
  );
  if (usesPathHistory && !page.publicPath) built = await bundlePage(entry, { ...page, publicPath: "/" });
  return { browser: built.outputs, server: [], inputs: built.inputs };
}

/**
 * Returns the code that replaces a server's HTML import. It exports the same manifest that Bun generates in a build, so
 * `Bun.serve` accepts it too. The extra `folder` property lets `serveShell` work from any working directory.
 */
function pageModule(outputs: Output[], previousFiles: RecordedFile[], publicPath = "/"): string {
  const names = new Set(outputs.map(({ name }) => name));
  const files = [...outputs, ...previousFiles.filter(({ name, type }) => type && !names.has(name))].map(
    (file, index) => ({
      path: `./${file.name}`,
      loader: index ? (/\.(js|css)$/.exec(file.name)?.[1] ?? "file") : "html",
      isEntry: !index,
      // A hashed name identifies the file's content, so an ETag derived from the name is stable across builds.
      headers: { etag: Bun.hash(index ? file.name : outputs[0]!.bytes).toString(36), "content-type": file.type },
    }),
  );
  const base = new URL(publicPath, "http://localhost").pathname.replace(/\/?$/, "/");
  return `export default { ...${JSON.stringify({ index: files[0]!.path, files, base })}, folder: import.meta.dir };`;
}

async function buildServer(
  entry: string,
  settings: BuildSettings,
  previousFiles: RecordedFile[],
): Promise<BuildResult> {
  // A build cannot wait for another build nested inside it. So this first pass only finds the pages that the server
  // imports. The pages are bundled next, and then the server is bundled again.
  const paths = new Set<string>();
  await bundleServer(entry, settings, (path) => paths.add(path) && "export default {};");
  const pages = new Map<string, Bundle>();
  for (const path of [...paths].sort()) {
    const page = await bundlePage(path, { publicPath: "/", ...settings.page });
    const isTaken = [...pages.values()].some(({ outputs }) => outputs[0]!.name === basename(path));
    if (isTaken) page.outputs[0]!.name = `${pages.size + 1}.${basename(path)}`;
    pages.set(path, page);
  }
  const server = await bundleServer(entry, settings, (path) =>
    pageModule(pages.get(path)!.outputs, previousFiles, settings.page.publicPath),
  );
  return {
    browser: [...pages.values()].flatMap(({ outputs }) => outputs),
    server: server.outputs,
    inputs: [server, ...pages.values()].flatMap(({ inputs }) => inputs),
  };
}

/** Returns a browser file's compressed copies, if it should have any, and its row in the size table. */
async function precompress({ name, bytes, type }: Output): Promise<{ copies: Output[]; cells: string[] }> {
  const encodings = isCompressible(type) ? ENCODINGS : [];
  const copies = await Promise.all(
    encodings.map(async (encoding) => ({
      name: name + EXTENSIONS[encoding],
      bytes: await compress(bytes, encoding),
      type,
    })),
  );
  const sizes = [bytes, ...ENCODINGS.map((_, index) => copies[index]?.bytes ?? bytes)].map(({ length }) =>
    Math.min(length, bytes.length),
  );
  return {
    copies: isHashed(name) && bytes.length >= MIN_PRECOMPRESS_BYTES ? copies : [],
    cells: [name, ...sizes.map((size) => size.toLocaleString("en"))],
  };
}

function printTable(rows: string[][]): void {
  const width = (column: number) => Math.max(...rows.map((cells) => cells[column]!.length));
  const widths = rows[0]!.map((_, column) => width(column));
  for (const cells of rows) {
    console.log(
      cells.map((cell, column) => (column ? cell.padStart(widths[column]!) : cell.padEnd(widths[0]!))).join("  "),
    );
  }
}

const unique = (outputs: Output[]) => [...new Map(outputs.map((output) => [output.name, output])).values()];

/** Builds `entry`, which is a server or an HTML file, into `outdir`, and prints the sizes of the browser files. */
export async function build(entry: string, outdir: string): Promise<void> {
  if (!existsSync(entry)) throw new Error(`signalbox build: there is no ${entry} here; name a server or an HTML file`);
  expectNoSourcesInside(outdir, [".", entry]);
  const settings = await readSettings();
  const old = readRecord(outdir);
  const previousFiles = old.current.filter(({ name }) => isHashed(name) && !name.endsWith(".html"));
  const isSite = entry.endsWith(".html");
  const built = await (isSite ? buildSite(entry, settings) : buildServer(entry, settings, previousFiles));
  expectNoSourcesInside(outdir, built.inputs);

  const browser = unique(built.browser);
  const compressed = await Promise.all(browser.map(precompress));
  // Write the unhashed files last, so that no file on disk ever refers to a file that has not been written yet.
  const files = unique([...browser, ...compressed.flatMap(({ copies }) => copies), ...built.server]);
  files.sort((a, b) => +isHashed(b.name) - +isHashed(a.name));
  const types = new Map(browser.map(({ name, type }) => [name, type]));
  const current = files.map(({ name }) => ({ name, type: types.get(name) }));
  const writes = files.map(({ name, bytes }) => ({ name, contents: Buffer.from(bytes) }));
  expectNoOverwrite(outdir, current, old);
  writeBuild(outdir, writes, old, { current, kept: previousFiles });

  if (files.some((file) => file.name.endsWith(".js") && /new Worker\(new URL\(["'`]\./.test(textOf(file)))) {
    console.warn(
      "signalbox build: a Worker's file is not built with the code that starts it; build it apart, into the same outdir",
    );
  }
  if (browser.length)
    printTable([["Browser file", "Bytes", "Brotli", "Gzip"], ...compressed.map(({ cells }) => cells)]);
  const main = join(outdir, basename(entry).replace(/\.\w+$/, ".js"));
  console.log(
    isSite ? `\nWrote a static site to ${outdir}.` : `\nWrote a server to ${outdir}. Run it with: bun ${main}`,
  );
}
