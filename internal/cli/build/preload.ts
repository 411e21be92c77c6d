// Turns the preload table into an inline script in a built page.

import { existsSync, readFileSync } from "node:fs";
import { sep } from "node:path";
import { fileURLToPath } from "node:url";
import { paramNameOf } from "../../router/table/patterns.js";
import { decode } from "../../router/url.js";
import { type Bundle, runBundler, textOf, usesPathHistory, withText } from "./bundles.js";
import { normalizePath, type PreloadData, type PreloadRule } from "./preload-script.js";
import type { PreloadTable } from "./preload-table.js";

/** Returns a regular expression for the paths that `segments` match, in the form that the script gives a path. */
function toExpression(segments: string[]): string {
  const parts = segments.map((segment) => {
    if (segment === "*") return "(?:/|$)(.*)";
    if (paramNameOf(segment)) return segment.endsWith("?") ? "(?:/([^/]+))?" : "/([^/]+)";
    return `/${encodeURIComponent(decode(segment)).replace(/[.*()]/g, "\\$&")}`;
  });
  return `^${parts.join("")}$`;
}

/** Returns the base of `pathHistory`: the text that the app's source passes to it, or else the path of `publicPath`. */
function findBase({ inputs }: Bundle, prefix: string): string {
  const sources = inputs.filter((path) => /\.[cm]?[jt]sx?$/.test(path) && !path.split(sep).includes("node_modules"));
  const bases = sources.filter(existsSync).map((path) => {
    // A comment may show another call.
    const code = readFileSync(path, "utf8").replace(/^\s*(\/\/|\/?\*).*/gm, "");
    return /\bpathHistory\(\s*["'`]([^"'`$]*)["'`]/.exec(code)?.[1];
  });
  const base = bases.find((text) => text !== undefined) ?? new URL(prefix, "http://host").pathname;
  return normalizePath(base);
}

function createData(table: PreloadTable, page: Bundle, prefix: string): PreloadData {
  const html = textOf(page.outputs[0]!);
  const indexes = new Map<string, number>();
  const indexOf = (name: string) => indexes.get(name) ?? indexes.set(name, indexes.size).get(name)!;
  const rules = table.map((entries) =>
    entries.map(({ segments, files, urls }): PreloadRule => {
      const names = new Set(files.flatMap((file) => page.chunksOf(file)));
      const chunks = [...names].filter((name) => !html.includes(name)).map(indexOf);
      return urls.length ? [toExpression(segments), chunks, urls] : [toExpression(segments), chunks];
    }),
  );
  const base = usesPathHistory(page) ? findBase(page, prefix) : undefined;
  return { chunks: [...indexes.keys()].map((name) => prefix + name), rules, base };
}

async function createScript(data: PreloadData): Promise<string> {
  const module = JSON.stringify(fileURLToPath(new URL("preload-script.ts", import.meta.url)));
  const files = { "/preload.js": `import { preload } from ${module}; preload(PRELOAD_DATA);` };
  const { outputs } = await runBundler("/preload.js", { files, format: "iife", splitting: false });
  // With these escapes the data cannot end the element, and the script's hash does not depend on the page's encoding.
  const toEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const json = JSON.stringify(data).replace(/<(?!\d)|[^ -~]/g, toEscape);
  return (await outputs[0]!.text()).trim().replace("PRELOAD_DATA", () => json);
}

/** Inserts `script` as early as is safe. An inline script waits for any style sheet before it. */
function insertScript(html: string, script: string): string {
  const PREREQUISITES = "meta[charset], meta[http-equiv], meta[name=referrer], base";
  let remaining = 0;
  let isInserted = false;
  new HTMLRewriter().on(PREREQUISITES, { element: () => void remaining++ }).transform(html);
  const insert = (write: (markup: string, options: { html: true }) => unknown) => {
    if (remaining || isInserted) return;
    isInserted = true;
    write(`<script>${script}</script>`, { html: true });
  };
  return new HTMLRewriter()
    .on(PREREQUISITES, { element: () => void remaining-- })
    .on("link, script, style, noscript, template, body", { element: (tag) => insert(tag.before.bind(tag)) })
    .onDocument({ end: (end) => insert(end.append.bind(end)) })
    .transform(html);
}

/** Adds the table's script to `page`, whose files have URLs that start with `prefix`. Returns the script's hash. */
export async function addPreloadScript(page: Bundle, table: PreloadTable, prefix: string): Promise<string> {
  const script = await createScript(createData(table, page, prefix));
  page.outputs[0] = withText(page.outputs[0]!, insertScript(textOf(page.outputs[0]!), script));
  return `sha256-${Bun.SHA256.hash(script, "base64")}`;
}
