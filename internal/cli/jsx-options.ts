// The part of `signalbox init` that configures Bun and TypeScript for signalbox's JSX, whichever configs already exist.
//
// The `plan…` functions write nothing. Each returned `Change` holds lines to print and perhaps a file to write.

import { basename, dirname, resolve } from "node:path";
import { type Change, pathExists, planFile, planJson, reportLine, withReadError } from "./changes.js";
import { COMPILER_OPTIONS } from "./templates.js";
import { findNearestConfig, includesFile, type Project, readProject, relativePath } from "./tsconfig.js";

const CONFIG_FILE = "tsconfig.json";
const APP_ENTRY = "app.tsx";
const JSX = { jsx: "react-jsx", jsxImportSource: "signalbox" };
/** TypeScript rejects these options when `jsx` is "react-jsx". */
const CLASSIC_JSX_OPTIONS = ["jsxFactory", "jsxFragmentFactory", "reactNamespace"];
/** These options describe the base project's build output. If inherited, they would reject this project's files. */
const EMIT_OPTIONS = [
  "rootDir",
  "outFile",
  "composite",
  "tsBuildInfoFile",
  "declarationDir",
  "declarationMap",
  "emitDeclarationOnly",
  "isolatedDeclarations",
];

const read = (path: string) => withReadError(relativePath(path), () => readProject(path));

/** Returns overrides for those `keys` that the project sets. A config unsets an inherited option with `null`. */
const unset = ({ options }: Project, keys: string[]) =>
  Object.fromEntries(keys.filter((key) => options[key] != null).map((key) => [key, null]));

const unreadableBaseNotes = (name: string, { unreadableBases }: Project) =>
  unreadableBases.map((base) =>
    reportLine("to do", name, `${base}, which it extends, cannot be read; fix that file and run this again`),
  );

/** Plans to set the JSX options in an existing config. `ownOptions` excludes the options that the config inherits. */
function planExisting(project: Project): Change {
  const name = relativePath(project.path);
  return planJson(name, "compilerOptions", (ownOptions) => ({
    values: {
      ...JSX,
      ...unset(
        project,
        CLASSIC_JSX_OPTIONS.filter((key) => !(key in ownOptions)),
      ),
    },
    notes: [
      ...CLASSIC_JSX_OPTIONS.filter((key) => ownOptions[key] != null).map((key) =>
        reportLine("to do", name, `remove ${key}, which TypeScript refuses beside react-jsx`),
      ),
      ...unreadableBaseNotes(name, project),
    ],
  }));
}

/**
 * Returns the projects that include the app, among `root` and its direct and indirect references. A reference is read
 * only if `shouldRead` accepts its path.
 */
function findAppProjects(root: Project, shouldRead: (path: string) => boolean = () => true): Project[] {
  const projects = new Map([[root.path, root]]);
  // The loop also visits the projects that are added while it runs.
  for (const { references } of projects.values()) {
    for (const path of references) if (!projects.has(path) && shouldRead(path)) projects.set(path, read(path));
  }
  return [...projects.values()].filter((project) => includesFile(project, APP_ENTRY));
}

/**
 * Plans the changes to referenced projects, which have their own options. Only projects that include the app get
 * signalbox's JSX options, because the others may use another JSX library.
 */
function planReferences(root: Project): Change[] {
  const appProjects = findAppProjects(root);
  if (!appProjects.length && root.references.length) {
    const advice = `none of its references includes ${APP_ENTRY}; add that and server.ts to one, and run this again`;
    return [{ report: [reportLine("to do", CONFIG_FILE, advice)] }];
  }
  return appProjects
    .filter((project) => project !== root)
    .map((project) => {
      const name = relativePath(project.path);
      if (!name.startsWith("../")) return planExisting(project);
      return { report: [reportLine("to do", name, `it includes ${APP_ENTRY}, so it needs ${JSON.stringify(JSX)}`)] };
    });
}

/** Serializes a config as indented JSON, with each array on one line. */
const formatConfig = (config: object) =>
  `${JSON.stringify(config, null, 2).replace(/\[\n[^\]]*\]/g, (list) => list.replace(/(,?)\n\s*/g, (_, comma) => comma && ", "))}\n`;

/**
 * Plans a new tsconfig.json that extends `base`. The new file takes precedence over `base` in this folder, so it has to
 * inherit the options of `base`, including path aliases.
 */
function planExtendingConfig(base: Project): Change {
  const { options, lists } = base;
  const isInSameFolder = dirname(base.path) === resolve(".");
  const name = `${isInSameFolder ? "./" : ""}${relativePath(base.path)}`;
  // Leave out `strict`, so that the base decides how strict the checks are.
  const { strict: _, ...defaults } = COMPILER_OPTIONS;
  const config = {
    extends: name,
    compilerOptions: {
      ...defaults,
      types: [...new Set([options["types"] ?? [], defaults.types].flat())],
      ...(basename(name) === "jsconfig.json" && { allowJs: true }),
      ...unset(base, [...CLASSIC_JSX_OPTIONS, ...EMIT_OPTIONS]),
    },
    // Override the base's file lists, which may refer to other folders.
    ...(lists.files && !isInSameFolder && { files: [] }),
    include: ["**/*"],
    ...(!(isInSameFolder && lists.exclude) && { exclude: ["node_modules", "dist"] }),
  };
  const change = planFile(CONFIG_FILE, formatConfig(config), `it extends ${name}`);
  change.report.push(...unreadableBaseNotes(name, base));
  return change;
}

/** Plans to update the existing tsconfig.json and its references, or to create a tsconfig.json. */
export function planJsxOptions(): Change[] {
  if (pathExists(CONFIG_FILE)) {
    const root = read(resolve(CONFIG_FILE));
    return [planExisting(root), ...planReferences(root)];
  }
  const nearest = findNearestConfig();
  if (!nearest) return [planFile(CONFIG_FILE, formatConfig({ compilerOptions: COMPILER_OPTIONS }))];
  const root = read(nearest);
  // A config that only lists references has no path aliases, so prefer the project that includes the app. Skip missing
  // references, because the config may already list the tsconfig.json that is about to be created.
  return [planExtendingConfig(findAppProjects(root, pathExists)[0] ?? root)];
}
