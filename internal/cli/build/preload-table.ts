// Reads and checks `[signalbox.preload]` in bunfig.toml.

import { readdirSync, realpathSync, statSync } from "node:fs";
import { join } from "node:path";
import { describe } from "../../base/errors.js";
import { constructorOf } from "../../base/plain.js";
import { patternOf, readPageFiles } from "../../router/table/page-files.js";
import { paramNameOf, parsePattern } from "../../router/table/patterns.js";

/** What to preload for one pattern. */
export interface PreloadEntry {
  segments: string[];
  /** Absolute paths of source files. */
  files: string[];
  /** `<1>` stands for the pattern's first param. */
  urls: string[];
}

/** In each list, only the first entry that matches the address applies. */
export type PreloadTable = PreloadEntry[][];

const COMMAND = "signalbox build";
const URL_PARAM = /:[\p{L}\p{N}_$-]+|(?<=\/)\*/gu;

const mistake = (text: string) => new Error(`${COMMAND}: in bunfig.toml, under [signalbox.preload], ${text}`);

function segmentsOf(pattern: string): string[] {
  try {
    return parsePattern(COMMAND, pattern);
  } catch {
    throw mistake(`${describe(pattern)} is no pattern; write one such as "/issues/:id" or "*"`);
  }
}

function toTemplate(url: string, pattern: string): string {
  if (!/^(\/|https?:\/\/)/.test(url) || /[<#]/.test(url) || !URL.canParse(url, "http://host"))
    throw mistake(`${describe(url)} is neither a file, which starts with "./", nor a URL such as "/api/me"`);
  const names = segmentsOf(pattern).flatMap((segment) => paramNameOf(segment) ?? []);
  return url.replace(URL_PARAM, (param, position: number) => {
    const index = names.indexOf(paramNameOf(param)!);
    if (index >= 0) return `<${index + 1}>`;
    // Elsewhere a colon may be plain text, as before a port.
    if (!"/=".includes(url[position - 1]!)) return param;
    throw mistake(`${describe(url)} has ${param}, which ${describe(pattern)} lacks; use the same name`);
  });
}

/** Returns the patterns that `segments` stands for, with and without each optional param. */
function expandOptional([first, ...rest]: string[]): string[][] {
  if (first === undefined) return [[]];
  const tails = expandOptional(rest);
  return [...tails.map((tail) => [first.replace(/\?$/, ""), ...tail]), ...(first.endsWith("?") ? tails : [])];
}

/** Ranks a pattern as the router does: literal text before a param, and a param before a wildcard. */
const rankOf = (segments: string[]) =>
  segments.map((segment) => (segment === "*" ? 2 : paramNameOf(segment) ? 1 : 0)).join("");

/** Returns an entry for each page file in `folder`, with its layouts, best match first. The pages are under `prefix`. */
function entriesOfPages(folder: string, prefix: string[]): PreloadEntry[] {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => `pages/${name}`);
  const files = readPageFiles(COMMAND, names);
  const layouts = files.filter(({ kind }) => kind === "layout");
  const entries = files
    .filter(({ kind }) => kind !== "layout")
    .flatMap((page) => {
      const around = layouts.filter(({ folders }) => folders.every((name, index) => name === page.folders[index]));
      const paths = [...around, page].map(({ file }) => realpathSync(join(folder, file.slice("pages/".length))));
      const full = [...prefix, ...segmentsOf(patternOf(page))];
      return expandOptional(full).map((segments) => ({
        segments,
        files: paths,
        urls: [],
        omitted: full.length - segments.length,
      }));
    });
  return entries.sort((a, b) => rankOf(a.segments).localeCompare(rankOf(b.segments)) || a.omitted - b.omitted);
}

function readLine(pattern: string, items: unknown): PreloadTable {
  const entry: PreloadEntry = { segments: segmentsOf(pattern), files: [], urls: [] };
  const lists = [[entry]];
  if (!Array.isArray(items) || items.some((item) => typeof item !== "string"))
    throw mistake(`${describe(pattern)} has ${describe(items)}; give it a list of files and URLs`);
  for (const item of items as string[]) {
    if (!/^\.\.?\//.test(item)) {
      entry.urls.push(toTemplate(item, pattern));
      continue;
    }
    const stats = statSync(item, { throwIfNoEntry: false });
    if (!stats) throw mistake(`there is no file ${item}; name a source file by its path from this folder`);
    if (stats.isFile()) entry.files.push(realpathSync(item));
    else
      lists.push(
        entriesOfPages(
          item,
          entry.segments.filter((segment) => segment !== "*"),
        ),
      );
  }
  return lists;
}

/** Checks the setting, which is absent in a project with no table. */
export function readPreloadTable(setting: unknown = {}): PreloadTable {
  if (constructorOf(setting) !== Object) throw mistake(`there is ${describe(setting)}; write a line for each pattern`);
  return Object.entries(setting as object).flatMap(([pattern, items]) => readLine(pattern, items));
}
