// `signalbox build`: a server with its pages, or a static site.

import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { compress, ENCODINGS, ENDINGS, isCompressible } from "../../server/encodings.js";
import { isHashed } from "../../server/files.js";
import { type Bundle, bundlePage, bundleServer, type Output, textOf } from "./bundles.js";
import { expectApart, expectNoLoss, type Recorded, readRecord, writeBuild } from "./outdir.js";
import { type BuildSettings, readSettings } from "./settings.js";

/** A smaller file gets no compressed copies. A server makes its own in no time. */
const LEAST_TO_COPY = 1024;

interface Built {
  browser: Output[];
  server: Output[];
  inputs: string[];
}

/** With routes in the hash, relative addresses work in any folder of any host. Real paths need them to start at the root. */
async function buildSite(entry: string, { page }: BuildSettings): Promise<Built> {
  let built = await bundlePage(entry, page);
  // Its name is in the error for a bad base, which only an app that calls it has.
  const hasPaths = built.outputs.some(
    (output) => output.name.endsWith(".js") && textOf(output).includes('"pathHistory"'),
  );
  if (hasPaths && !page.publicPath) built = await bundlePage(entry, { ...page, publicPath: "/" });
  return { browser: built.outputs, server: [], inputs: built.inputs };
}

/** What Bun itself makes of an HTML import in a build, so `Bun.serve` takes it too. With `folder`, `serveShell` runs anywhere. */
function pageModule(outputs: Output[], earlier: Recorded[], publicPath = "/"): string {
  const names = new Set(outputs.map(({ name }) => name));
  const files = [...outputs, ...earlier.filter(({ name, type }) => type && !names.has(name))].map((file, index) => ({
    path: `./${file.name}`,
    loader: index ? (/\.(js|css)$/.exec(file.name)?.[1] ?? "file") : "html",
    isEntry: !index,
    // A hashed name stands for its bytes, and so keeps its ETag from build to build.
    headers: { etag: Bun.hash(index ? file.name : outputs[0]!.bytes).toString(36), "content-type": file.type },
  }));
  const base = new URL(publicPath, "http://localhost").pathname.replace(/\/?$/, "/");
  return `export default { ...${JSON.stringify({ index: files[0]!.path, files, base })}, folder: import.meta.dir };`;
}

async function buildServer(entry: string, settings: BuildSettings, earlier: Recorded[]): Promise<Built> {
  // A build cannot wait for another inside it. So the first one only finds the pages.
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
    pageModule(pages.get(path)!.outputs, earlier, settings.page.publicPath),
  );
  return {
    browser: [...pages.values()].flatMap(({ outputs }) => outputs),
    server: server.outputs,
    inputs: [server, ...pages.values()].flatMap(({ inputs }) => inputs),
  };
}

/** A browser file's copies in each encoding, and its line in the report. */
async function pack({ name, bytes, type }: Output): Promise<{ copies: Output[]; cells: string[] }> {
  const encodings = isCompressible(type) ? ENCODINGS : [];
  const copies = await Promise.all(
    encodings.map(async (encoding) => ({
      name: name + ENDINGS[encoding],
      bytes: await compress(bytes, encoding),
      type,
    })),
  );
  const sizes = [bytes, ...ENCODINGS.map((_, index) => copies[index]?.bytes ?? bytes)].map(({ length }) =>
    Math.min(length, bytes.length),
  );
  return {
    copies: isHashed(name) && bytes.length >= LEAST_TO_COPY ? copies : [],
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

export async function build(entry: string, outdir: string): Promise<void> {
  if (!existsSync(entry)) throw new Error(`signalbox build: there is no ${entry} here; name a server or an HTML file`);
  expectApart(outdir, [".", entry]);
  const settings = await readSettings();
  const old = readRecord(outdir);
  const earlier = old.current.filter(({ name }) => isHashed(name) && !name.endsWith(".html"));
  const isSite = entry.endsWith(".html");
  const built = await (isSite ? buildSite(entry, settings) : buildServer(entry, settings, earlier));
  expectApart(outdir, built.inputs);

  const browser = unique(built.browser);
  const packed = await Promise.all(browser.map(pack));
  // What has no hash comes last, so that nothing on disk ever names a file that is not there yet.
  const files = unique([...browser, ...packed.flatMap(({ copies }) => copies), ...built.server]);
  files.sort((a, b) => +isHashed(b.name) - +isHashed(a.name));
  const types = new Map(browser.map(({ name, type }) => [name, type]));
  const current = files.map(({ name }) => ({ name, type: types.get(name) }));
  const writes = files.map(({ name, bytes }) => ({ name, contents: Buffer.from(bytes) }));
  expectNoLoss(outdir, current, old);
  writeBuild(outdir, writes, old, { current, kept: earlier });

  if (files.some((file) => file.name.endsWith(".js") && /new Worker\(new URL\(["'`]\./.test(textOf(file)))) {
    console.warn(
      "signalbox build: a Worker's file is not built with the code that starts it; build it apart, into the same outdir",
    );
  }
  if (browser.length) printTable([["Browser file", "Bytes", "Brotli", "Gzip"], ...packed.map(({ cells }) => cells)]);
  const main = join(outdir, basename(entry).replace(/\.\w+$/, ".js"));
  console.log(
    isSite ? `\nWrote a static site to ${outdir}.` : `\nWrote a server to ${outdir}. Run it with: bun ${main}`,
  );
}
