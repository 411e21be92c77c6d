// `signalbox init`: writes a minimal app, and adds the app's settings to tsconfig.json, bunfig.toml and package.json.

import { existsSync } from "node:fs";
import { readText } from "../project/text.js";
import { type Change, pathExists, planFile, planJson, reportLine, withReadError } from "./changes.js";
import { planCssTypes } from "./css-types.js";
import { writeFiles } from "./files.js";
import { planJsxOptions } from "./jsx-options.js";
import { API, FILES, ROBOTS, SCRIPTS } from "./templates.js";
import { getToml, setToml } from "./toml.js";

const PLUGIN = "signalbox/hot";
const PUBLIC_DIR = "public";

/** Plans the starter app. Its API is written only if a new file imports it, and never over the project's own api.ts. */
function planApp(): Change[] {
  const api = pathExists("api.ts") ? "hello-api" : "api";
  const files = Object.entries(FILES).map(([name, text]) => planFile(name, text.replace("./api.js", `./${api}.js`)));
  const isImported = files.some(({ write }) => String(write?.contents).includes(`./${api}.js`));
  return isImported ? [...files, planFile(`${api}.ts`, API)] : files;
}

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

/** Plans the settings in bunfig.toml, and a robots.txt if it is this run that turns on the public folder. */
function planBunfig(): Change[] {
  const name = "bunfig.toml";
  const isNew = !pathExists(name);
  const file = isNew ? { mark: "", text: "" } : withReadError(name, () => readText(name));
  const report = isNew ? [reportLine("created", name)] : [];
  let { text } = file;
  const get = (table: string, key: string) => withReadError(name, () => getToml(text, table, key));

  /** Returns whether the setting was made. Otherwise the report has it as a step for the user. */
  function set(table: string, key: string, value: string | unknown[], purpose: string, isSafe = true): boolean {
    const edited = isSafe ? setToml(text, table, key, value) : undefined;
    const setting = `${key} = ${JSON.stringify(value)} under [${table}]`;
    if (!edited) report.push(reportLine("to do", name, `${purpose}, set ${setting}`));
    else if (!isNew) report.push(reportLine("set", name, setting));
    text = edited ?? text;
    return !!edited;
  }

  const plugins = [get("serve.static", "plugins") ?? []].flat();
  if (!plugins.includes(PLUGIN)) set("serve.static", "plugins", [...plugins, PLUGIN], "for hot reload");
  // A folder that exists may hold files that were never meant to be served.
  const optsIn =
    get("signalbox", "publicDir") === undefined &&
    set("signalbox", "publicDir", PUBLIC_DIR, `to serve the files in ${PUBLIC_DIR}/`, !pathExists(PUBLIC_DIR));

  if (!report.length) report.push(reportLine("kept", name));
  const write = text === file.text ? {} : { write: { name, contents: file.mark + text } };
  return [{ report, ...write }, ...(optsIn ? [planFile(`${PUBLIC_DIR}/robots.txt`, ROBOTS)] : [])];
}

/** Sets up an app in the current folder, and prints a report of the changes. */
export function init(): void {
  if (!existsSync("package.json")) {
    throw new Error(
      "signalbox init: there is no package.json here; run `bun init -y`, install signalbox, and run this again",
    );
  }
  // Everything is read and checked before anything is written.
  const changes = [...planApp(), planJsxOptions(), planCssTypes(), ...planBunfig(), planScripts()];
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
