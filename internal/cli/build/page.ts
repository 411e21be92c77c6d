// Bundles an HTML page for the browser.

import { existsSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import type { BunPlugin } from "bun";
import { envNamesIn } from "../../project/page-env.js";
import { isPublicUrl, keepPublicUrls, srcsetUrls } from "../../project/public-dir.js";
import { type Bundle, bundle, type Output, textOf, warn, withText } from "./bundles.js";
import { stripDevCalls } from "./dev-calls.js";
import { refuseEndpoints } from "./leaks.js";
import { addPreloadScript } from "./preload.js";
import type { BuildSettings } from "./settings.js";
import { warnOfUnbuiltFiles } from "./unbuilt.js";

export interface PageBundle extends Bundle {
  /** The hash of the inline script that the preload table has become, for a Content-Security-Policy. */
  scriptHash?: string;
}

/** `restructure` also rewrites branches and loops. Bun's types do not list it yet. */
export const PAGE_MINIFY = { whitespace: true, syntax: true, identifiers: true, restructure: true };

const CHUNK_NAME = /chunk-[a-z\d]{8}(?=\.)/g;

/** Returns the unset variables that the sources read. */
function findUnsetVariables(inputs: string[], { isUnset }: BuildSettings): string[] {
  const scripts = inputs.filter((path) => /\.[cm]?[jt]sx?$/.test(path) && existsSync(path));
  return [...new Set(scripts.flatMap((path) => envNamesIn(readFileSync(path, "utf8"))))].filter(isUnset);
}

/**
 * Renames each chunk so that its name also depends on its source map. Bun's hash covers only the code, so an edit to a
 * comment would change a map that browsers have cached for good. The new names are as long as the old, which keeps the
 * maps valid.
 */
function renameForSourceMaps(page: Bundle): Bundle {
  const { outputs, chunksOf } = page;
  const idOf = ({ name }: Output) => name.match(CHUNK_NAME)?.[0];
  const chunks = Map.groupBy(outputs.filter(idOf), (output) => idOf(output)!);
  const hashes = new Map([...chunks].map(([id, files]) => [id, files.map(({ bytes }) => Bun.hash(bytes)).join()]));
  const imports = new Map(
    [...chunks].map(([id, files]) => [id, files.flatMap((file) => textOf(file).match(CHUNK_NAME) ?? [])]),
  );
  const newIds = new Map<string, string>();
  for (const id of chunks.keys()) {
    // A chunk holds the names of the chunks that it imports, so it must be renamed whenever one of those is.
    const reached = new Set([id]);
    for (const next of reached) for (const imported of imports.get(next) ?? []) reached.add(imported);
    const hash = Bun.hash([...reached].map((next) => hashes.get(next)).join());
    newIds.set(id, `chunk-${hash.toString(36).padStart(8, "0").slice(-8)}`);
  }
  const rename = (text: string) => text.replace(CHUNK_NAME, (id) => newIds.get(id) ?? id);
  const renamed = outputs.map((output) =>
    idOf(output) || !output.isHashed
      ? { ...withText(output, rename(textOf(output))), name: rename(output.name) }
      : output,
  );
  return { ...page, outputs: renamed, chunksOf: (input) => chunksOf(input).map(rename) };
}

/** Puts `prefix` in place of the leading slash of each URL in the HTML that names a public file. */
function prefixPublicUrls(html: string, publicDir: string, prefix: string): string {
  const withPrefix = (url: string) => (isPublicUrl(publicDir, url) ? prefix + url.slice(1) : url);
  const element = (tag: HTMLRewriterTypes.Element) => {
    for (const [name, value] of [...tag.attributes]) {
      let changed = /^(src|href|xlink:href|poster|data)$/.test(name) ? withPrefix(value) : value;
      if (name.endsWith("srcset")) {
        const urls = new Set(srcsetUrls(value));
        changed = value.replace(/[^\s,]+/g, (url) => (urls.has(url) ? withPrefix(url) : url));
      }
      if (changed !== value) tag.setAttribute(name, changed);
    }
  };
  // The bundler leaves alone the CSS in `<style>` elements and `style` attributes.
  const prefixed = html.replace(/(?<=\burl\(\s*["']?)\/[^"')\s]+/g, withPrefix);
  return new HTMLRewriter().on("*", { element }).transform(prefixed);
}

/** Bundles an HTML page. The HTML file is the first output. With no `publicPath`, its URLs are relative. */
export async function bundlePage(
  entry: string,
  settings: BuildSettings,
  publicPath: string | undefined,
): Promise<PageBundle> {
  const { page, publicDir, preload } = settings;
  const prefix = publicPath ?? "./";
  const publicFiles: BunPlugin = {
    name: "signalbox public files",
    setup: (build) => void (publicDir && keepPublicUrls(build, publicDir, prefix)),
  };
  const isProduction = (page.define?.["process.env.NODE_ENV"] ?? "production").includes("production");
  const bundleWith = (unset: string[]) =>
    bundle(entry, {
      target: "browser",
      minify: PAGE_MINIFY,
      ...page,
      ...(publicPath && { publicPath }),
      loader: { ".htm": "html" },
      plugins: [refuseEndpoints(), publicFiles, ...(page.plugins ?? []), ...(isProduction ? [stripDevCalls] : [])],
      define: { ...Object.fromEntries(unset.map((name) => [`process.env.${name}`, "undefined"])), ...page.define },
    });

  // Look at the HTML first, because a `srcset` that Bun cannot build fails the bundle.
  warnOfUnbuiltFiles([entry], publicDir);
  let built = await bundleWith([]);
  warnOfUnbuiltFiles(built.inputs, publicDir);
  const code = built.outputs.filter(({ name }) => name.endsWith(".js")).map(textOf);
  const unset = findUnsetVariables(built.inputs, settings).filter((name) => code.some((text) => text.includes(name)));
  for (const name of unset)
    warn(`signalbox build: the page reads process.env.${name}, which is not set, so it is undefined`);
  if (unset.length) built = await bundleWith(unset);

  // As in development, the page's single style sheet includes the styles of its lazy pages. Bun also emits those styles
  // as separate files, so drop any style sheet that no output refers to, and its map.
  const texts = built.outputs.filter(({ name }) => /\.(html?|js|css)$/.test(name)).map(textOf);
  const isUsed = ({ name }: Output) =>
    !/\.css(\.map)?$/.test(name) || texts.some((text) => text.includes(name.replace(/\.map$/, "")));
  built.outputs = built.outputs.filter(isUsed).sort((a, b) => +a.isHashed! - +b.isHashed!);
  if (page.sourcemap && page.sourcemap !== "none") built = renameForSourceMaps(built);
  let { outputs } = built;
  // An external map is for an error tracker. Without a type, it is not served.
  if (page.sourcemap === "external")
    outputs = outputs.map((output) => (/^chunk-.*\.map$/.test(output.name) ? { ...output, type: undefined } : output));
  const html = { ...outputs[0]!, name: basename(entry) };
  outputs[0] = publicDir && prefix !== "/" ? withText(html, prefixPublicUrls(textOf(html), publicDir, prefix)) : html;
  const result = { ...built, outputs };
  return preload.length ? { ...result, scriptHash: await addPreloadScript(result, preload, prefix) } : result;
}
