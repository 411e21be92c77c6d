// The naming rules of page files: which pattern each file stands for.

import { describe } from "../../base/errors.js";
import { isGroup, parsePattern } from "./patterns.js";

export interface PageFile {
  file: string;
  kind: "page" | "layout" | "notFound";
  /** The folders it is in, as pattern segments. */
  folders: string[];
  /** Its whole pattern, with its groups. */
  segments: string[];
  /** The name in its `[...name]`. */
  rest: string | undefined;
}

function toSegment(name: string): string {
  if (/^\[\.\.\..+\]$/.test(name)) return "*";
  if (/^\[\[.+\]\]$/.test(name)) return `:${name.slice(2, -2)}?`;
  if (/^\[.+\]$/.test(name)) return `:${name.slice(1, -1)}`;
  if (isGroup(name)) return name;
  // A stray bracket makes a pattern that is refused; any other sign is just text.
  return /[[\]]/.test(name)
    ? `:${name}`
    : name.replace(/^[:(]|[*?#%]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
}

/** Without the folders up to `pages`. macOS may spell an accent as two characters, where a keyboard gives one. */
const pathOf = (file: string) =>
  file
    .normalize()
    .replace(/\\/g, "/")
    .replace(/^(.*?\/)??pages\/|^\.\//, "");

const SCRIPT = /\.[cm]?[jt]sx?$/;
/** What is surely no page: a private or hidden name, a test, a declaration, a package. */
const PRIVATE = /(^|\/)([_.]|node_modules\/)|([._](test|spec)|\.(test-)?d)\.\w+$/i;
/** Names that tools use, and that a page could have too. */
const TOOL_FILE = /\.(stories|story|cy|e2e|bench)(?=\.\w+$)/i;
const TOOL_FOLDER = /(?<=^|\/)(tests?|e2e|cypress)(?=\/)/i;

const isPrivate = (path: string) => PRIVATE.test(path.replace(/(?<=^|\/)_(?=layout\.\w+$)/, ""));

/** Why a file that may have been meant as a page is not one. It is `expected` if it nearly never was. */
export function explainSkip(file: string): { reason: string; expected?: boolean } | undefined {
  const path = pathOf(file);
  const lower = path.toLowerCase();
  if (isPrivate(lower)) return undefined;
  if (/\.(mdx|html?)$/.test(lower)) return { reason: "a page is a .tsx, .jsx, .ts or .js file", expected: true };
  if (!SCRIPT.test(lower)) return undefined;
  const [ending, word] = TOOL_FILE.exec(path) ?? [];
  if (ending)
    return { reason: `${ending} marks a tool's file; for a page, write /${word} in its place`, expected: true };
  const [folder] = TOOL_FOLDER.exec(path) ?? [];
  if (folder) return { reason: `${folder}/ is a folder of tests; for a page, write a dot in place of that slash` };
  if (!SCRIPT.test(path)) return { reason: "its extension must be in lower case" };
  return isPrivate(path) ? { reason: "a layout is named _layout, in lower case" } : undefined;
}

function readPageFile(file: string): PageFile | undefined {
  const path = pathOf(file);
  if (!SCRIPT.test(path) || isPrivate(path) || TOOL_FILE.test(path) || TOOL_FOLDER.test(path)) return undefined;
  const stem = path.replace(SCRIPT, "");
  const folderNames = stem.split("/");
  const base = folderNames.pop()!;

  const kind = base === "_layout" ? "layout" : base === "404" ? "notFound" : "page";
  // A dot is a slash, except inside brackets.
  const names = kind === "page" ? base.match(/(?:\[[^\]]*\]+|[^.])+/g)! : [];
  if (names.at(-1)?.toLowerCase() === "index") names.pop();
  const folders = folderNames.map(toSegment);
  // The group keeps a 404's pattern apart from that of a [...rest] page beside it.
  const segments = [...folders, ...names.map(toSegment), ...(kind === "notFound" ? ["(404)", "*"] : [])];
  return { file, kind, folders, segments, rest: /\[\.\.\.([^\]]+)\]/.exec(stem)?.[1] };
}

/** The pattern that `href` takes for a page. */
export const patternOf = ({ segments }: PageFile): string =>
  `/${segments.filter((segment) => !isGroup(segment)).join("/")}`;

/** The pages and layouts among `files`, 404s last. Throws for a name that makes no pattern, or two files for one path. */
export function readPageFiles(caller: string, files: string[]): PageFile[] {
  const pages = files.toSorted().flatMap((file) => readPageFile(file) ?? []);
  const taken = new Map<string, string>();
  for (const page of pages) {
    let segments: string[];
    try {
      segments = parsePattern(caller, page.segments.join("/"));
    } catch (cause) {
      const advice = "use names such as about, [id], [[lang]] or a final [...rest], each param once";
      throw new Error(`${caller}(): ${describe(page.file)} makes no pattern; ${advice}`, { cause });
    }
    const shape = page.kind === "layout" ? page.folders : segments.map((segment) => segment.replace(/^:[^?]+/, ":"));
    const key = `${page.kind} ${shape.join("/")}`;
    if (taken.has(key)) {
      throw new Error(
        `${caller}(): ${describe(taken.get(key))} and ${describe(page.file)} are both for ${patternOf(page)}; rename or delete one`,
      );
    }
    taken.set(key, page.file);
  }
  return [...pages.filter(({ kind }) => kind !== "notFound"), ...pages.filter(({ kind }) => kind === "notFound")];
}
