// The naming rules of file-based routing: converts the names of page files to route patterns.
//
// A "layout" is a `_layout` file, which wraps the pages in its folder. See `patterns.ts` for segments and groups.

import { describe } from "../../base/errors.js";
import { isGroup, parsePattern } from "./patterns.js";

/** A page, layout or 404 file, with the pattern that its name stands for. */
export interface PageFile {
  file: string;
  kind: "page" | "layout" | "notFound";
  /** The file's folders, as pattern segments. */
  folders: string[];
  /** The segments of the file's full pattern, including groups. */
  segments: string[];
  /** The param name, if the file's path contains `[...name]`. */
  rest: string | undefined;
}

/** Converts a name to a segment: `[...rest]` to `*`, `[[lang]]` to `:lang?`, and `[id]` to `:id`. */
function toSegment(name: string): string {
  if (/^\[\.\.\..+\]$/.test(name)) return "*";
  if (/^\[\[.+\]\]$/.test(name)) return `:${name.slice(2, -2)}?`;
  if (/^\[.+\]$/.test(name)) return `:${name.slice(1, -1)}`;
  if (isGroup(name)) return name;
  // A name with a stray bracket becomes an invalid param on purpose, so that `readPageFiles` reports the file. In other
  // names, the characters that are special in a pattern are percent-encoded.
  return /[[\]]/.test(name)
    ? `:${name}`
    : name.replace(/^[:(]|[*?#%]/g, (char) => `%${char.charCodeAt(0).toString(16)}`);
}

/**
 * Returns the path of `file` relative to the `pages` folder. It normalizes Unicode, because macOS may store an accented
 * letter as two code points where a keyboard produces one.
 */
const pagePathOf = (file: string) =>
  file
    .normalize()
    .replace(/\\/g, "/")
    .replace(/^(.*?\/)??pages\/|^\.\//, "");

const SCRIPT = /\.[cm]?[jt]sx?$/;
/** Matches files that are never pages: private or hidden names, tests, type declarations and packages. */
const PRIVATE = /(^|\/)([_.]|node_modules\/)|([._](test|spec)|\.(test-)?d)\.\w+$/i;
/** These two match names that tools use, but that could also be meant as pages. */
const TOOL_FILE = /\.(stories|story|cy|e2e|bench)(?=\.\w+$)/i;
const TOOL_FOLDER = /(?<=^|\/)(tests?|e2e|cypress)(?=\/)/i;

/** Whether `path` is never a route file. `_layout` is the one exception to the rule for a leading underscore. */
const isPrivate = (path: string) => PRIVATE.test(path.replace(/(?<=^|\/)_(?=layout\.\w+$)/, ""));

/**
 * Explains why a file that may have been meant as a page is skipped. `expected` is true if such a file is almost never
 * meant as a page.
 */
export function explainSkippedFile(file: string): { reason: string; expected?: boolean } | undefined {
  const path = pagePathOf(file);
  const lower = path.toLowerCase();
  if (isPrivate(lower)) return undefined;
  if (/\.(mdx|html?)$/.test(lower)) return { reason: "a page is a .tsx, .jsx, .ts or .js file", expected: true };
  if (!SCRIPT.test(lower)) return undefined;
  const [suffix, word] = TOOL_FILE.exec(path) ?? [];
  if (suffix)
    return { reason: `${suffix} marks a tool's file; for a page, write /${word} in its place`, expected: true };
  const [folder] = TOOL_FOLDER.exec(path) ?? [];
  if (folder) return { reason: `${folder}/ is a folder of tests; for a page, write a dot in place of that slash` };
  if (!SCRIPT.test(path)) return { reason: "its extension must be in lower case" };
  return isPrivate(path) ? { reason: "a layout is named _layout, in lower case" } : undefined;
}

function readPageFile(file: string): PageFile | undefined {
  const path = pagePathOf(file);
  if (!SCRIPT.test(path) || isPrivate(path) || TOOL_FILE.test(path) || TOOL_FOLDER.test(path)) return undefined;
  const stem = path.replace(SCRIPT, "");
  const folderNames = stem.split("/");
  const baseName = folderNames.pop()!;

  const kind = baseName === "_layout" ? "layout" : baseName === "404" ? "notFound" : "page";
  // A dot separates segments, except inside brackets.
  const names = kind === "page" ? baseName.match(/(?:\[[^\]]*\]+|[^.])+/g)! : [];
  if (names.at(-1)?.toLowerCase() === "index") names.pop();
  const folders = folderNames.map(toSegment);
  // The `(404)` group distinguishes a 404's pattern from that of a [...rest] page in the same folder.
  const segments = [...folders, ...names.map(toSegment), ...(kind === "notFound" ? ["(404)", "*"] : [])];
  return { file, kind, folders, segments, rest: /\[\.\.\.([^\]]+)\]/.exec(stem)?.[1] };
}

/** Returns the page's pattern without groups, which is the form that `href` accepts. */
export const patternOf = ({ segments }: PageFile): string =>
  `/${segments.filter((segment) => !isGroup(segment)).join("/")}`;

/**
 * Returns the pages and layouts among `files`, with the 404 pages last. Throws if a name is not a valid pattern, or if
 * two files are for the same path.
 */
export function readPageFiles(caller: string, files: string[]): PageFile[] {
  const pages = files.toSorted().flatMap((file) => readPageFile(file) ?? []);
  const fileByKey = new Map<string, string>();
  for (const page of pages) {
    let segments: string[];
    try {
      segments = parsePattern(caller, page.segments.join("/"));
    } catch (cause) {
      const advice = "use names such as about, [id], [[lang]] or a final [...rest], each param once";
      throw new Error(`${caller}(): ${describe(page.file)} makes no pattern; ${advice}`, { cause });
    }
    // Param names are removed, because `[id]` and `[slug]` match the same paths.
    const shape = page.kind === "layout" ? page.folders : segments.map((segment) => segment.replace(/^:[^?]+/, ":"));
    const key = `${page.kind} ${shape.join("/")}`;
    if (fileByKey.has(key)) {
      throw new Error(
        `${caller}(): ${describe(fileByKey.get(key))} and ${describe(page.file)} are both for ${patternOf(page)}; rename or delete one`,
      );
    }
    fileByKey.set(key, page.file);
  }
  return [...pages.filter(({ kind }) => kind !== "notFound"), ...pages.filter(({ kind }) => kind === "notFound")];
}
