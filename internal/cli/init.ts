// `signalbox init`: writes a minimal app, and adds what it needs to tsconfig.json, bunfig.toml and package.json.

import { existsSync } from "node:fs";
import { type Change, isPresent, line, planFile, planJson, reading } from "./changes.js";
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
        .filter(([key, ours]) => current[key] !== undefined && current[key] !== ours)
        .map(([key, ours]) => line("kept", "package.json", `your ${key} script; ours would be: ${ours}`)),
    };
  });
}

function planHotReload(): Change {
  const name = "bunfig.toml";
  if (!isPresent(name)) return planFile(name, addPlugin("", PLUGIN)!);
  const file = reading(name, () => readText(name));
  const text = reading(name, () => addPlugin(file.text, PLUGIN));
  if (text === file.text) return { report: [line("kept", name)] };
  if (!text) return { report: [line("to do", name, `for hot reload, add "${PLUGIN}" to serve.static.plugins`)] };
  return {
    report: [line("set", name, `"${PLUGIN}" in serve.static.plugins`)],
    write: { name, contents: file.encode(text) },
  };
}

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
