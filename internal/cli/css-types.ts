// The part of `signalbox init` that declares CSS imports for TypeScript, unless the project already declares them.
// A second declaration would clash with the first.

import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { type Change, isPresent, line, planFile } from "./changes.js";
import { CSS_TYPES } from "./templates.js";
import { ancestors, findGoverning, fromHere, isFile, readProject } from "./tsconfig.js";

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

/** The project's own TypeScript files. A folder with its own package.json is another project. */
function findSources(folder: string): string[] {
  return listFolder(folder).flatMap((entry) => {
    const path = join(folder, entry.name);
    if (!entry.isDirectory()) return /\.[cm]?ts$/.test(entry.name) ? [path] : [];
    const isSkipped = /^(node_modules$|dist$|\.)/.test(entry.name) || isPresent(join(path, "package.json"));
    return isSkipped ? [] : findSources(path);
  });
}

/** The declaration file that a name in `types` or `/// <reference types>` stands for, such as `vite/client`. */
function findTypes(name: string, from: string): string[] {
  const places = name.startsWith(".")
    ? [resolve(from, name)]
    : [...ancestors(from)].flatMap((up) => [join(up, "node_modules/@types", name), join(up, "node_modules", name)]);
  const candidates = places.flatMap((place) => {
    const main = /"typ(?:es|ings)"\s*:\s*"([^"]+)"/.exec(readOrEmpty(join(place, "package.json")))?.[1];
    return [place, `${place}.d.ts`, join(place, main ?? "index.d.ts")];
  });
  return candidates.filter((path) => path.endsWith(".ts") && isFile(path)).slice(0, 1);
}

/** The `types` of the tsconfig and of its references. Where it has none, older compilers load all of `@types`. */
function findConfiguredTypes(): string[] {
  const config = findGoverning();
  if (!config) return [];
  const root = readProject(config);
  return [root, ...root.references.filter(isFile).map((path) => readProject(path))].flatMap(({ options, path }) => {
    const names = options["types"] ?? listFolder("node_modules/@types").map(({ name }) => name);
    return [names].flat().flatMap((name) => findTypes(String(name), dirname(path)));
  });
}

/** For `*.css` and `*.module.css`, a file that declares the pattern, if the project has one. */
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

export function planCssTypes(): Change {
  const declarations = isPresent(NAME) ? new Map<string, string>() : findDeclarations();
  const [all, modules] = [declarations.get("*.css"), declarations.get("*.module.css")];
  if (all) return { report: [line("kept", fromHere(all), `it declares *.css, so ${NAME} is not needed`)] };
  if (!modules) return planFile(NAME, CSS_TYPES);
  // Of two patterns that match, TypeScript takes the first. So `*.css` must follow `*.module.css`, in the same file.
  return {
    report: [line("to do", fromHere(modules), 'to import style sheets, end it with: declare module "*.css" {}')],
  };
}
