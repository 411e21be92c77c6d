// `signalbox pages`: generates a module that imports each page lazily and declares the app's route patterns.

import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import { explainSkippedFile, type PageFile, patternOf, readPageFiles } from "../router/table/page-files.js";
import { writeFiles } from "./files.js";

const HEADER = "// Written by `signalbox pages`. Edits here are lost; change the page files instead.";
/**
 * The watcher polls. A native watcher tracks a folder and not its path, so it stops when a checkout replaces the
 * folder.
 */
const POLL_MS = 150;

function listFiles(dir: string): string[] {
  if (!statSync(dir, { throwIfNoEntry: false })?.isDirectory()) {
    throw new Error(`signalbox pages: ${dir} is not a folder; create it, or name the folder that holds the pages`);
  }
  return readdirSync(dir, { recursive: true, encoding: "utf8" })
    .map((name) => `./pages/${name.replaceAll("\\", "/")}`)
    .sort();
}

/** Converts a name from `listFiles` to the file's path on disk. */
const locate = (dir: string, file: string) => join(dir, file.slice("./pages/".length));

/** Returns a warning for each skipped file that may have been meant as a page. */
const findWarnings = (dir: string, files: string[]) =>
  files.flatMap((file) => {
    const skip = explainSkippedFile(file);
    return skip ? `Skipped ${locate(dir, file)}: ${skip.reason}` : [];
  });

function generate(folder: string, pages: PageFile[]): string {
  const patterns = new Set(pages.filter(({ kind }) => kind === "page").map(patternOf));
  // Only a .js extension resolves under every TypeScript setting.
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

const targetOf = (dir: string) => relative(".", `${resolve(dir)}.gen.ts`);
const readTarget = (dir: string) => (existsSync(targetOf(dir)) ? readFileSync(targetOf(dir), "utf8") : undefined);

/**
 * Writes `<dir>.gen.ts` for the page files in `dir`. `quiet` suppresses the "up to date" message. `printedNotes` holds
 * the warnings that earlier calls printed, so that they are not repeated.
 */
export function writePages(dir: string, quiet = false, printedNotes = new Set<string>()): void {
  const files = listFiles(dir).filter((file) => statSync(locate(dir, file), { throwIfNoEntry: false })?.isFile());
  const name = targetOf(dir);
  const old = readTarget(dir);
  if (old !== undefined && !old.includes(HEADER))
    throw new Error(`signalbox pages: ${name} was not written by this command; move it away first`);
  const pages = readPageFiles("fileRoutes", files);
  const contents = generate(resolve(dir), pages);
  // Skip the write if nothing changed, so that a development server does not reload.
  if (contents !== old) writeFiles("pages", [{ name, contents }]);
  if (contents !== old || !quiet) console.log(contents === old ? `${name} is up to date` : `Wrote ${name}`);
  for (const note of findWarnings(dir, files)) {
    if (!printedNotes.has(note)) console.warn(note);
    printedNotes.add(note);
  }
}

/** Writes the generated module, and writes it again whenever the list of page files or the module itself changes. */
export function watchPages(dir: string): void {
  const takeSnapshot = () => {
    try {
      return JSON.stringify([listFiles(dir), readTarget(dir)]);
    } catch (error) {
      return (error as Error).message;
    }
  };
  let lastSnapshot = takeSnapshot();
  const printedNotes = new Set<string>();
  writePages(dir, false, printedNotes);
  setInterval(() => {
    const snapshot = takeSnapshot();
    if (snapshot === lastSnapshot) return;
    lastSnapshot = snapshot;
    try {
      writePages(dir, true, printedNotes);
    } catch (error) {
      // During a rename or a checkout, two files may clash or the folder may be missing. Keep the last valid module.
      console.error((error as Error).message);
    }
  }, POLL_MS);
  console.log(`Watching ${dir}`);
}
