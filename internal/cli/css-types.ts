// The part of `signalbox init` that declares CSS imports for TypeScript, unless the project may declare them already.
// A second declaration would clash with the first.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Change, pathExists, planFile, reportLine } from "./changes.js";
import { CSS_TYPES } from "./templates.js";

const NAME = "css.d.ts";
const DECLARATION = 'declare module "*.css" {}';

/** A folder that cannot be read, such as a database's, counts as empty. */
function listFolder(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/** Returns the project's declaration files and configs. A folder with its own package.json is another project. */
function findFiles(folder: string): string[] {
  return listFolder(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory())
      return entry.isFile() && /\.d\.[cm]?ts$|^tsconfig.*\.json$/.test(entry.name) ? [path] : [];
    const isSkipped = /^(node_modules$|dist$|\.)/.test(entry.name) || pathExists(join(path, "package.json"));
    return isSkipped ? [] : findFiles(path);
  });
}

/** Plans to create css.d.ts, unless one of the project's files declares CSS imports or names Vite's types. */
export function planCssTypes(): Change {
  const files = pathExists(NAME) ? [] : findFiles(".");
  const codeOf = (file: string) => readFileSync(file, "utf8").replace(/^\s*\/\*[\s\S]*?\*\//gm, "");
  const fileWith = (pattern: RegExp) => files.find((file) => pattern.test(codeOf(file)));
  const all = fileWith(/^\s*declare\s+module\s+["']\*\.css["']|["']vite\/client["']/m);
  if (all) return { report: [reportLine("kept", all, `it declares *.css, so ${NAME} is not needed`)] };
  // If two patterns match, TypeScript uses the first. So `*.css` must come after `*.module.css`, in the same file.
  const modules = fileWith(/^\s*declare\s+module\s+["']\*\.module\.css["']/m);
  if (modules) return { report: [reportLine("to do", modules, `to import style sheets, end it with: ${DECLARATION}`)] };
  return planFile(NAME, CSS_TYPES);
}
