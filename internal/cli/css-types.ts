// The part of `signalbox init` that declares CSS imports for TypeScript, unless the project already declares them.
// A second declaration would clash with the first.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Change, pathExists, planFile, reportLine } from "./changes.js";
import { CSS_TYPES } from "./templates.js";
import { ancestors, findNearestConfig, isFile, readProject, relativePath } from "./tsconfig.js";

const NAME = "css.d.ts";
const DECLARATION = /^[^\S\n]*declare\s+module\s+["'](\*(?:\.module)?\.css)["']/gm;
const REFERENCE = /^\s*(?:\/\/\/\s*<reference\s+(types|path)\s*=|import)\s*["']([^"']+)["']/gm;

function readOrEmpty(path: string): string {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function listFolder(folder: string) {
  try {
    return readdirSync(folder, { withFileTypes: true });
  } catch {
    return [];
  }
}

/**
 * Returns the project's own TypeScript files. A folder with its own package.json is another project, and is skipped.
 */
function findSources(folder: string): string[] {
  return listFolder(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return /\.[cm]?ts$/.test(entry.name) ? [path] : [];
    const isSkipped = /^(node_modules$|dist$|\.)/.test(entry.name) || pathExists(join(path, "package.json"));
    return isSkipped ? [] : findSources(path);
  });
}

/** Resolves a name from `types` or `/// <reference types>`, such as `vite/client`, to at most one declaration file. */
function findTypes(name: string, from: string): string[] {
  const locations = name.startsWith(".")
    ? [resolve(from, name)]
    : [...ancestors(from)].flatMap((ancestor) => [
        join(ancestor, "node_modules/@types", name),
        join(ancestor, "node_modules", name),
      ]);
  const candidates = locations.flatMap((location) => {
    const main = /"typ(?:es|ings)"\s*:\s*"([^"]+)"/.exec(readOrEmpty(join(location, "package.json")))?.[1];
    return [location, `${location}.d.ts`, join(location, main ?? "index.d.ts")];
  });
  return candidates.filter((path) => path.endsWith(".ts") && isFile(path)).slice(0, 1);
}

/**
 * Returns the declaration files for the `types` option of the tsconfig and its references. A config without `types`
 * counts as listing all of `@types`, because older compilers load all of those.
 */
function findConfiguredTypes(): string[] {
  const config = findNearestConfig();
  if (!config) return [];
  const root = readProject(config);
  return [root, ...root.references.filter(isFile).map((path) => readProject(path))].flatMap(({ options, path }) => {
    const names = options["types"] ?? listFolder("node_modules/@types").map(({ name }) => name);
    return [names].flat().flatMap((name) => findTypes(String(name), dirname(path)));
  });
}

/** Maps the patterns `*.css` and `*.module.css` to a file that declares them, if the project has such a file. */
function findDeclarations(): Map<string, string> {
  const declarations = new Map<string, string>();
  const files = new Set([...findSources(resolve(".")), ...findConfiguredTypes()]);
  // The loop also visits the files that are added during it.
  for (const file of files) {
    const text = readOrEmpty(file);
    const code = text.replace(/^\s*\/\*[\s\S]*?\*\//gm, "");
    for (const [, pattern] of code.matchAll(DECLARATION)) declarations.set(pattern!, file);
    for (const [, kind, name] of text.matchAll(REFERENCE)) {
      for (const found of findTypes(kind === "path" ? `./${name}` : name!, dirname(file))) files.add(found);
    }
  }
  return declarations;
}

/** Plans to create css.d.ts, unless the project already declares CSS imports. */
export function planCssTypes(): Change {
  const declarations = pathExists(NAME) ? new Map<string, string>() : findDeclarations();
  const [all, modules] = [declarations.get("*.css"), declarations.get("*.module.css")];
  if (all) return { report: [reportLine("kept", relativePath(all), `it declares *.css, so ${NAME} is not needed`)] };
  if (!modules) return planFile(NAME, CSS_TYPES);
  // If two patterns match, TypeScript uses the first. So `*.css` must come after `*.module.css`, in the same file.
  return {
    report: [
      reportLine("to do", relativePath(modules), 'to import style sheets, end it with: declare module "*.css" {}'),
    ],
  };
}
