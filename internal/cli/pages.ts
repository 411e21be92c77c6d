// `signalbox pages`: writes one module that imports each page lazily and declares the app's patterns.

import { existsSync, readdirSync, readFileSync, statSync, watch, writeFileSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import { patternOf, readPageFiles } from "../router/page-files.js";

const HEADER = "// Written by `signalbox pages`. Edits here are lost; change the page files instead.";
/** A save or a checkout is many events. */
const SETTLE_MS = 30;

function generate(folder: string): string {
  const names = readdirSync(folder, { recursive: true, encoding: "utf8" })
    .filter((name) => statSync(join(folder, name), { throwIfNoEntry: false })?.isFile())
    .map((name) => `./pages/${name.replaceAll("\\", "/")}`);
  const pages = readPageFiles("fileRoutes", names);
  const patterns = new Set(pages.filter(({ kind }) => kind === "page").map(patternOf));
  // Only a .js ending resolves under every TypeScript setting.
  const specifier = (file: string) =>
    `./${basename(folder)}${file.slice("./pages".length).replace(/\.([cm]?)tsx?$/, ".$1js")}`;
  return [
    HEADER,
    'import { fileRoutes } from "signalbox/pages";',
    'import type {} from "signalbox/routes";',
    "",
    'declare module "signalbox/routes" {',
    "  interface Pages {",
    ...[...patterns].map((pattern) => `    ${JSON.stringify(pattern)}: true;`),
    "  }",
    "}",
    "",
    "export const pages = fileRoutes({",
    ...pages.map(({ file }) => `  ${JSON.stringify(file)}: () => import(${JSON.stringify(specifier(file))}),`),
    "});",
    "",
  ].join("\n");
}

export function writePages(dir: string, quiet = false): void {
  const folder = resolve(dir);
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`signalbox pages: ${dir} is not a folder; create it, or name the folder that holds the pages`);
  }
  const target = `${folder}.gen.ts`;
  const name = relative(".", target);
  const old = existsSync(target) ? readFileSync(target, "utf8") : undefined;
  if (old !== undefined && !old.includes(HEADER))
    throw new Error(`signalbox pages: ${name} was not written by this command; move it away first`);
  const text = generate(folder);
  // An untouched file does not make a dev server reload.
  if (text !== old) writeFileSync(target, text);
  if (text !== old || !quiet) console.log(text === old ? `${name} is up to date` : `Wrote ${name}`);
}

export function watchPages(dir: string): void {
  writePages(dir);
  let timer: ReturnType<typeof setTimeout> | undefined;
  const update = () => {
    try {
      writePages(dir, true);
    } catch (error) {
      // Halfway through a rename, two files may clash. The last good module stays.
      console.error((error as Error).message);
    }
  };
  watch(dir, { recursive: true }, () => {
    clearTimeout(timer);
    timer = setTimeout(update, SETTLE_MS);
  });
  console.log(`Watching ${dir}`);
}
