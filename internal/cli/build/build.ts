// `signalbox build`: builds a server with its pages, an executable, or a static site.

import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { type Bundle, isHtml, type Output, scriptNameOf, usesPathHistory, warn } from "./bundles.js";
import { expectNoSourcesInside, isInside, lockOutdir, movedPageName, writeBuild } from "./outdir.js";
import { bundlePage, type PageBundle } from "./page.js";
import { readPublicFiles } from "./public-files.js";
import { type RecordedFile, readRecord } from "./record.js";
import { type Compressed, precompress, printSizes } from "./report.js";
import { bundleServer, compileServer, EMBEDDED_FOLDER } from "./server.js";
import { type BuildSettings, readSettings } from "./settings.js";
import { warnOfServerWorkers } from "./unbuilt.js";

interface BuildJob {
  entry: string;
  outdir: string;
  /** The name of the main file that the build writes. */
  key: string;
  isExecutable: boolean;
  settings: BuildSettings;
  /** The hashed files of the entry's last build. */
  kept: RecordedFile[];
}

interface BuildResult {
  files: Output[];
  sizes: Compressed[];
  inputs: string[];
  pages: PageBundle[];
}

/** In a server's build, the folder that holds the public files. */
const PUBLIC_FOLDER = "public";

const unique = <T extends { name: string }>(files: T[]) => [
  ...new Map(files.map((file) => [file.name, file])).values(),
];

/** Returns the pages' files with their compressed copies, and the rows of the size table. */
async function compressPages(pages: Bundle[]): Promise<Pick<BuildResult, "files" | "sizes">> {
  const outputs = unique(pages.flatMap(({ outputs }) => outputs));
  const sizes = await Promise.all(outputs.filter(({ type }) => type).map(precompress));
  return { files: unique([...outputs, ...sizes.flatMap(({ files }) => files)]), sizes };
}

/**
 * Builds a static site. With hash routing, asset URLs are relative, so the site works in any folder of any host. With
 * `pathHistory`, asset URLs must start at the root.
 */
async function buildSite({ entry, settings }: BuildJob): Promise<BuildResult> {
  let page = await bundlePage(entry, settings, settings.page.publicPath);
  if (usesPathHistory(page) && !settings.page.publicPath) page = await bundlePage(entry, settings, "/");
  const { files, sizes } = await compressPages([page]);
  const publicFiles = readPublicFiles(settings.publicDir, "");
  const clash = publicFiles.find(({ name }) => files.some((file) => file.name === name));
  if (clash)
    throw new Error(`signalbox build: the public folder has ${clash.name}, which the build also writes; rename it`);
  if (settings.page.sourcemap === "external")
    warn(
      "signalbox build: a static host serves every file that it is given, so leave out the .map files when you copy the site",
    );
  return { files: [...files, ...publicFiles], sizes, inputs: page.inputs, pages: [page] };
}

/**
 * Returns the code that replaces a server's HTML import. It exports the manifest that Bun generates in a build, so
 * `Bun.serve` accepts it too, with the extra members that `internal/server/shell/manifest.ts` describes.
 */
function pageModule({ key, isExecutable, settings, kept }: BuildJob, page: Bundle, built: Output[]): string {
  const [html, ...others] = page.outputs as [Output, ...Output[]];
  const names = new Set(others.map(({ name }) => name));
  const describe = ({ name, type, isHashed = false, isPrecompressed = false }: RecordedFile) => ({
    path: `./${name}`,
    loader: name === html.name ? "html" : (/\.(js|css)$/.exec(name)?.[1] ?? "file"),
    isEntry: name === html.name,
    // A hashed name identifies the file's content, so an ETag derived from the name is stable across builds.
    headers: { etag: Bun.hash(isHashed ? name : html.bytes).toString(36), "content-type": type },
    isHashed,
    isPrecompressed,
  });
  const served = unique([...kept, ...built.filter(({ name }) => names.has(name))]).filter(({ type }) => type);
  const json = JSON.stringify;
  const moved = `/${movedPageName(key, html.name)}`;
  return `const folder = import.meta.dir + ${json(isExecutable ? `/${EMBEDDED_FOLDER}` : "")};
    const index = require("node:fs").existsSync(folder + ${json(moved)}) ? ${json(`.${moved}`)} : ${json(`./${html.name}`)};
    export default {
      index,
      files: [{ ...${json(describe(html))}, path: index }, ...${json(served.map(describe))}],
      folder,
      publicPath: ${json(settings.page.publicPath)},
      publicDir: ${settings.publicDir ? `folder + "/${PUBLIC_FOLDER}"` : "undefined"},
    };`;
}

async function buildServer(job: BuildJob): Promise<BuildResult> {
  const { entry, outdir, settings } = job;
  // A build cannot wait for another build nested inside it. So this first pass only finds the pages that the server
  // imports. The pages are bundled next, and then the server is bundled again.
  const paths = new Set<string>();
  const { inputs } = await bundleServer({
    entry,
    outdir,
    settings,
    moduleFor: (path) => paths.add(path) && "export default {};",
  });
  warnOfServerWorkers(inputs);
  const pages = new Map<string, PageBundle>();
  for (const path of [...paths].sort()) {
    const page = await bundlePage(path, settings, settings.page.publicPath ?? "/");
    const isTaken = [...pages.values()].some(({ outputs }) => outputs[0]!.name === basename(path));
    if (isTaken) page.outputs[0]!.name = `${pages.size + 1}.${basename(path)}`;
    pages.set(path, page);
  }
  const { files, sizes } = await compressPages([...pages.values()]);
  if (pages.size) files.push(...readPublicFiles(settings.publicDir, `${PUBLIC_FOLDER}/`));
  const source = { entry, outdir, settings, moduleFor: (path: string) => pageModule(job, pages.get(path)!, files) };
  const isUnservedMap = ({ name, type, isHashed }: Output) => !!isHashed && !type && name.endsWith(".map");
  return {
    files: job.isExecutable
      ? [
          ...files.filter(isUnservedMap),
          await compileServer(
            source,
            job.key,
            files.filter((file) => !isUnservedMap(file)),
          ),
        ]
      : unique([...files, ...(await bundleServer(source)).outputs]),
    sizes,
    pages: [...pages.values()],
    inputs: [...inputs, ...[...pages.values()].flatMap((page) => page.inputs)],
  };
}

function mainNameOf(entry: string, isExecutable: boolean): string {
  if (isHtml(entry)) return basename(entry);
  return isExecutable
    ? scriptNameOf(entry).replace(/\.js$/, process.platform === "win32" ? ".exe" : "")
    : scriptNameOf(entry);
}

/** Builds `entry`, which is a server or an HTML file, into `outdir`, and prints the sizes of the browser files. */
export async function build(entry: string, outdir: string, isExecutable: boolean): Promise<void> {
  if (!existsSync(entry)) throw new Error(`signalbox build: there is no ${entry} here; name a server or an HTML file`);
  const isSite = isHtml(entry);
  if (isSite && isExecutable)
    throw new Error(
      `signalbox build: --compile needs a server, and ${entry} is a page; name the server that imports it`,
    );
  const settings = await readSettings();
  const { publicDir } = settings;
  expectNoSourcesInside(outdir, [".", entry, ...(publicDir ? [publicDir] : [])]);
  if (publicDir && isInside(publicDir, outdir))
    throw new Error(
      `signalbox build: the outdir ${outdir} is in the public folder; name a folder of its own, such as dist`,
    );

  const key = mainNameOf(entry, isExecutable);
  const unlock = lockOutdir(outdir);
  try {
    const old = readRecord(outdir);
    const kept = isExecutable ? [] : (old.entries[key]?.current.filter(({ isHashed }) => isHashed) ?? []);
    const job = { entry, outdir, key, isExecutable, settings, kept };
    const { files, sizes, inputs, pages } = await (isSite ? buildSite(job) : buildServer(job));
    expectNoSourcesInside(outdir, inputs);
    // Write the unhashed files last, so that no file on disk ever refers to a file that has not been written yet.
    files.sort((a, b) => +!a.isHashed - +!b.isHashed);
    writeBuild(outdir, { key, files, kept, isExecutable }, old);
    printSizes(sizes);
    for (const { outputs, scriptHash } of pages.filter(({ scriptHash }) => scriptHash))
      console.log(
        `\nUnder a Content-Security-Policy, ${outputs[0]!.name} preloads only with: script-src '${scriptHash}'`,
      );
    const server = Object.keys(old.entries).find((other) => !isHtml(other) && old.entries[other]!.current.length);
    if (isSite && server)
      warn(`signalbox build: ${outdir} also holds ${server}, which a static host would publish; use another --outdir`);
    const otherKind = mainNameOf(entry, !isExecutable);
    if (otherKind !== key && old.entries[otherKind]?.current.some(({ name }) => name === otherKind))
      warn(`signalbox build: ${join(outdir, otherKind)} is from an earlier build, and was not updated`);
  } finally {
    unlock();
  }
  const main = join(outdir, key);
  if (isSite) console.log(`\nWrote a static site to ${outdir}.`);
  else if (isExecutable) console.log(`\nWrote the executable ${main}.`);
  else console.log(`\nWrote a server to ${outdir}. Run it with: NODE_ENV=production bun ${main}`);
}
