// The part of `signalbox init` that configures Bun and TypeScript for signalbox's JSX. It edits only the tsconfig.json in
// its own folder. What another config may need is left to the user, as a `to do` line.

import { dirname, join, relative, resolve, sep } from "node:path";
import { type Change, pathExists, planFile, planJson, reportLine } from "./changes.js";
import { COMPILER_OPTIONS } from "./templates.js";

const NAME = "tsconfig.json";
const JSX = { jsx: "react-jsx", jsxImportSource: "signalbox" };
/** TypeScript rejects these options when `jsx` is "react-jsx". */
const CLASSIC_JSX_OPTIONS = ["jsxFactory", "jsxFragmentFactory", "reactNamespace"];

const toDo = (advice: string) => reportLine("to do", NAME, advice);

const inheritanceAdvice = (base: unknown) =>
  toDo(`if ${base} sets a JSX factory, add "jsxFactory": null, "jsxFragmentFactory": null to compilerOptions`);

function planExisting(): Change {
  return planJson(NAME, "compilerOptions", (options, { extends: base, references }) => {
    const classic = CLASSIC_JSX_OPTIONS.filter((key) => options[key] != null);
    const notes = classic.map((key) => toDo(`remove ${key}, which TypeScript refuses beside react-jsx`));
    if (base && !("jsxFactory" in options)) notes.push(inheritanceAdvice(base));
    if ([references ?? []].flat().length) {
      const settings = '"jsx": "react-jsx", "jsxImportSource": "signalbox"';
      notes.push(toDo(`in the referenced config that includes app.tsx, set ${settings} in compilerOptions`));
    }
    return { values: JSX, notes };
  });
}

/** Returns the path of the config that applies to `folder`. */
function findNearestConfig(folder: string): string | undefined {
  const found = [NAME, "jsconfig.json"].map((name) => join(folder, name)).find(pathExists);
  return found ?? (dirname(folder) === folder ? undefined : findNearestConfig(dirname(folder)));
}

/** Serializes a config as indented JSON, with each array on one line. */
const formatConfig = (config: object) =>
  `${JSON.stringify(config, null, 2).replace(/\[\n[^\]]*\]/g, (list) => list.replace(/(,?)\n\s*/g, (_, comma) => comma && ", "))}\n`;

/** Plans a new tsconfig.json. It takes precedence over the config at `path`, so it inherits that one's path aliases. */
function planExtending(path: string): Change {
  const base = relative(".", path).replaceAll(sep, "/").replace(/^\w/, "./$&");
  // Leave out `strict`, so that the base decides how strict the checks are.
  const { strict: _, ...defaults } = COMPILER_OPTIONS;
  const compilerOptions = { ...defaults, ...(base.endsWith("jsconfig.json") && { allowJs: true }) };
  const config = { extends: base, compilerOptions, include: ["**/*"], exclude: ["node_modules", "dist"] };
  const change = planFile(NAME, formatConfig(config), `it extends ${base}`);
  const unfit = `if ${base} sets rootDir, composite or other options for its output, set each to null in compilerOptions`;
  return { ...change, report: [...change.report, inheritanceAdvice(base), toDo(unfit)] };
}

/** Plans to update the tsconfig.json in this folder, or to create one. */
export function planJsxOptions(): Change {
  if (pathExists(NAME)) return planExisting();
  const nearest = findNearestConfig(resolve("."));
  return nearest ? planExtending(nearest) : planFile(NAME, formatConfig({ compilerOptions: COMPILER_OPTIONS }));
}
