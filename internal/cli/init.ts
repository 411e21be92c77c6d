// `signalbox init`: writes a minimal app, and adds the app's settings to tsconfig.json, bunfig.toml and package.json.

import { existsSync } from "node:fs";
import { type Change, pathExists, planFile, planJson, reportLine, withReadError } from "./changes.js";
import { planCssTypes } from "./css-types.js";
import { readText, writeFiles } from "./files.js";
import { planJsxOptions } from "./jsx-options.js";
import { FILES, SCRIPTS } from "./templates.js";
import { addPlugin } from "./toml.js";

const PLUGIN = "signalbox/hot";

function planScripts(): Change {
  return planJson("package.json", "scripts", (current) => {
    const scripts = Object.entries(SCRIPTS);
    return {
      values: Object.fromEntries(scripts.filter(([key]) => current[key] === undefined)),
      notes: scripts
        .filter(([key, script]) => current[key] !== undefined && current[key] !== script)
        .map(([key, script]) => reportLine("kept", "package.json", `your ${key} script; ours would be: ${script}`)),
    };
  });
}

function planHotReload(): Change {
  const name = "bunfig.toml";
  if (!pathExists(name)) return planFile(name, addPlugin("", PLUGIN)!);
  const file = withReadError(name, () => readText(name));
  const text = withReadError(name, () => addPlugin(file.text, PLUGIN));
  if (text === file.text) return { report: [reportLine("kept", name)] };
  if (!text) return { report: [reportLine("to do", name, `for hot reload, add "${PLUGIN}" to serve.static.plugins`)] };
  return {
    report: [reportLine("set", name, `"${PLUGIN}" in serve.static.plugins`)],
    write: { name, contents: file.encode(text) },
  };
}

/** Sets up an app in the current folder, and prints a report of the changes. */
export function init(): void {
  if (!existsSync("package.json")) {
    throw new Error(
      "signalbox init: there is no package.json here; run `bun init -y`, install signalbox, and run this again",
    );
  }
  // Everything is read and checked before anything is written.
  const changes = [
    ...Object.entries(FILES).map(([name, text]) => planFile(name, text)),
    ...planJsxOptions(),
    planCssTypes(),
    planHotReload(),
    planScripts(),
  ];
  writeFiles(
    "init",
    changes.flatMap(({ write }) => write ?? []),
  );
  console.log(changes.flatMap(({ report }) => report).join("\n"));
  if (!existsSync("node_modules/@types/bun")) console.log("\nFor Bun's types in server.ts: bun add -d @types/bun");
  console.log(
    "\nNext:\n  bun run dev                      develop, with hot reload\n  bun run build && bun run start   run a production build",
  );
}
