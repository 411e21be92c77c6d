// `signalbox init`: writes a minimal app, and adds what it needs to tsconfig.json and package.json.

import { existsSync, lstatSync, readFileSync, writeFileSync } from "node:fs";
import { kindOf } from "../base/plain.js";
import { parseJsonc, setJsonc } from "./jsonc.js";
import { FILES, SCRIPTS, TSCONFIG } from "./templates.js";

/** What to set in one section of a config file. */
interface Settings {
  section: string;
  values: Record<string, string>;
  /** Whether a value that differs is replaced. */
  replace?: boolean;
  /** Keys that cannot stay beside `values`. They are reported, and left for the user to remove. */
  clashes?: string[];
}

const JSX_SETTINGS: Settings = {
  section: "compilerOptions",
  values: { jsx: "react-jsx", jsxImportSource: "signalbox" },
  replace: true,
  clashes: ["jsxFactory", "jsxFragmentFactory", "reactNamespace"],
};

interface Change {
  report: string[];
  write?(): void;
}

/** Decodes a file so that encoding it again gives the same bytes. Latin-1 does that for any encoding built on ASCII. */
function readConfig(name: string): { text: string; encode(text: string): Buffer } {
  const bytes = readFileSync(name);
  const mark = /^(efbbbf|fffe|feff)?/.exec(bytes.toString("hex", 0, 3))![0];
  const wide = mark.length === 4;
  if (wide || bytes.includes(0))
    throw new Error(
      `signalbox init: ${name} is UTF-16 or UTF-32, which Bun cannot read; save it as UTF-8. Nothing was changed.`,
    );
  const head = bytes.subarray(0, mark.length / 2);
  return {
    text: bytes.toString("latin1", head.length),
    encode: (text) => Buffer.concat([head, Buffer.from(text, "latin1")]),
  };
}

function planConfig(name: string, { section, values, replace, clashes = [] }: Settings): Change {
  const file = readConfig(name);
  let current: Record<string, unknown>;
  try {
    const data = parseJsonc(file.text) as Record<string, unknown>;
    if (kindOf(data) !== Object) throw new Error("it is not an object");
    current = (section in data ? data[section] : {}) as Record<string, unknown>;
    if (kindOf(current) !== Object) throw new Error(`${section} is not an object`);
  } catch (error) {
    throw new Error(
      `signalbox init: cannot read ${name} (${(error as Error).message}); mend it and run this again. Nothing was changed.`,
    );
  }
  let { text } = file;
  const report: string[] = [];
  for (const [key, value] of Object.entries(values)) {
    const old = current[key];
    if (old === value) continue;
    if (old !== undefined && !replace) report.push(`kept     ${name}: your ${key} script; ours would be: ${value}`);
    else {
      text = setJsonc(text, [section, key], value);
      report.push(
        `set      ${name}: ${section}.${key} to "${value}"${old === undefined ? "" : ` (it was ${JSON.stringify(old)})`}`,
      );
    }
  }
  for (const key of clashes) {
    if (key in current) report.push(`to do    ${name}: remove ${key}, which TypeScript refuses beside react-jsx`);
  }
  if (text === file.text) return { report: report.length ? report : [`kept     ${name}`] };
  return { report, write: () => writeFileSync(name, file.encode(text)) };
}

function planFile(name: string, text: string): Change {
  if (lstatSync(name, { throwIfNoEntry: false })) return { report: [`kept     ${name}`] };
  return { report: [`created  ${name}`], write: () => writeFileSync(name, text, { flag: "wx" }) };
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
    existsSync("tsconfig.json") ? planConfig("tsconfig.json", JSX_SETTINGS) : planFile("tsconfig.json", TSCONFIG),
    planConfig("package.json", { section: "scripts", values: SCRIPTS }),
  ];
  for (const { write, report } of changes) {
    write?.();
    console.log(report.join("\n"));
  }
  if (!existsSync("node_modules/@types/bun")) console.log("\nFor Bun's types in server.ts: bun add -d @types/bun");
  console.log(
    "\nNext:\n  bun run dev                      develop, with hot reload\n  bun run build && bun run start   run a production build",
  );
}
