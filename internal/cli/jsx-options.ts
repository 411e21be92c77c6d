// The part of `signalbox init` that makes Bun and TypeScript take JSX as signalbox's, whatever configs are there.

import { basename, dirname, resolve } from "node:path";
import { type Change, isPresent, line, planFile, planJson, reading } from "./changes.js";
import { COMPILER_OPTIONS } from "./templates.js";
import { covers, findGoverning, fromHere, type Project, readProject } from "./tsconfig.js";

const NAME = "tsconfig.json";
const ENTRY = "app.tsx";
const JSX = { jsx: "react-jsx", jsxImportSource: "signalbox" };
/** TypeScript refuses these beside react-jsx. */
const CLASSIC = ["jsxFactory", "jsxFragmentFactory", "reactNamespace"];
/** These are about building another project, and would refuse this one's files. */
const EMITTING = [
  "rootDir",
  "outFile",
  "composite",
  "tsBuildInfoFile",
  "declarationDir",
  "declarationMap",
  "emitDeclarationOnly",
  "isolatedDeclarations",
];

const read = (path: string) => reading(fromHere(path), () => readProject(path));

/** `null` is how a config takes back an option that it inherits. */
const unset = ({ options }: Project, keys: string[]) =>
  Object.fromEntries(keys.filter((key) => options[key] != null).map((key) => [key, null]));

const unreadNotes = (name: string, { unread }: Project) =>
  unread.map((base) => line("to do", name, `${base}, which it extends, cannot be read; mend that and run this again`));

function planExisting(project: Project): Change {
  const name = fromHere(project.path);
  return planJson(name, "compilerOptions", (own) => ({
    values: {
      ...JSX,
      ...unset(
        project,
        CLASSIC.filter((key) => !(key in own)),
      ),
    },
    notes: [
      ...CLASSIC.filter((key) => own[key] != null).map((key) =>
        line("to do", name, `remove ${key}, which TypeScript refuses beside react-jsx`),
      ),
      ...unreadNotes(name, project),
    ],
  }));
}

/** Those of `root` and the projects that it refers to which include the app. Only the paths that `follow` accepts are read. */
function findHolders(root: Project, follow: (path: string) => boolean = () => true): Project[] {
  const projects = new Map([[root.path, root]]);
  // The loop also visits what is added during it.
  for (const { references } of projects.values()) {
    for (const path of references) if (!projects.has(path) && follow(path)) projects.set(path, read(path));
  }
  return [...projects.values()].filter((project) => covers(project, ENTRY));
}

/** A referenced project has options of its own. Those that hold the app get ours; the others may be for another JSX. */
function planReferences(root: Project): Change[] {
  const holders = findHolders(root);
  if (!holders.length && root.references.length) {
    const advice = `none of its references includes ${ENTRY}; add that and server.ts to one, and run this again`;
    return [{ report: [line("to do", NAME, advice)] }];
  }
  return holders
    .filter((project) => project !== root)
    .map((project) => {
      const name = fromHere(project.path);
      if (!name.startsWith("../")) return planExisting(project);
      return { report: [line("to do", name, `it includes ${ENTRY}, so it needs ${JSON.stringify(JSX)}`)] };
    });
}

const format = (config: object) =>
  `${JSON.stringify(config, null, 2).replace(/\[\n[^\]]*\]/g, (list) => list.replace(/(,?)\n\s*/g, (_, comma) => comma && ", "))}\n`;

/** A new tsconfig.json hides the config that governed this folder, so it extends that one, path aliases and all. */
function planHeir(base: Project): Change {
  const { options, lists } = base;
  const isBeside = dirname(base.path) === resolve(".");
  const name = `${isBeside ? "./" : ""}${fromHere(base.path)}`;
  const { strict: _, ...ours } = COMPILER_OPTIONS;
  const config = {
    extends: name,
    compilerOptions: {
      ...ours,
      types: [...new Set([options["types"] ?? [], ours.types].flat())],
      ...(basename(name) === "jsconfig.json" && { allowJs: true }),
      ...unset(base, [...CLASSIC, ...EMITTING]),
    },
    // The base's own lists may be of other folders.
    ...(lists.files && !isBeside && { files: [] }),
    include: ["**/*"],
    ...(!(isBeside && lists.exclude) && { exclude: ["node_modules", "dist"] }),
  };
  const change = planFile(NAME, format(config), `it extends ${name}`);
  change.report.push(...unreadNotes(name, base));
  return change;
}

export function planJsxOptions(): Change[] {
  if (isPresent(NAME)) {
    const root = read(resolve(NAME));
    return [planExisting(root), ...planReferences(root)];
  }
  const governing = findGoverning();
  if (!governing) return [planFile(NAME, format({ compilerOptions: COMPILER_OPTIONS }))];
  const root = read(governing);
  // A config that only lists projects has no aliases of its own. It may list this one before it exists.
  return [planHeir(findHolders(root, isPresent)[0] ?? root)];
}
