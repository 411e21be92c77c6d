// What `signalbox init` means to do to one file, worked out before anything is written.

import { lstatSync } from "node:fs";
import { constructorOf } from "../base/plain.js";
import { readText, type Write } from "./files.js";
import { parseJsonc, setJsonc } from "./jsonc.js";

export interface Change {
  report: string[];
  write?: Write;
}

/** A line of the report: what was done, or is still to do, and to which file. */
export const line = (verb: "created" | "set" | "kept" | "to do", name: string, detail?: string): string =>
  `${verb.padEnd(8)} ${name}${detail ? `: ${detail}` : ""}`;

/** Gives what `read` does, or an error that names the file. */
export function reading<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    const advice = "mend it and run this again. Nothing was changed.";
    throw new Error(`signalbox init: cannot read ${name} (${(cause as Error).message}); ${advice}`, { cause });
  }
}

export const isPresent = (name: string): boolean => !!lstatSync(name, { throwIfNoEntry: false });

export function planFile(name: string, contents: string, detail?: string): Change {
  if (isPresent(name)) return { report: [line("kept", name)] };
  return { report: [line("created", name, detail)], write: { name, contents } };
}

/** What to set in one section of a JSON file, given what it holds, and what to say besides. */
type Decide = (current: Record<string, unknown>) => { values: Record<string, string | null>; notes: string[] };

export function planJson(name: string, section: string, decide: Decide): Change {
  const { file, current } = reading(name, () => {
    const file = readText(name);
    const data = parseJsonc(file.decoded) as Record<string, unknown>;
    if (constructorOf(data) !== Object) throw new Error("it is not an object");
    const current = (section in data ? data[section] : {}) as Record<string, unknown>;
    if (constructorOf(current) !== Object) throw new Error(`${section} is not an object`);
    return { file, current };
  });
  const { values, notes } = decide(current);
  let { text } = file;
  const report: string[] = [];
  for (const [key, value] of Object.entries(values)) {
    const old = current[key];
    if (old === value) continue;
    text = reading(name, () => setJsonc(text, [section, key], value));
    const was = old === undefined ? "" : ` (it was ${JSON.stringify(old)})`;
    report.push(line("set", name, `${section}.${key} to ${JSON.stringify(value)}${was}`));
  }
  report.push(...notes);
  if (text === file.text) return { report: report.length ? report : [line("kept", name)] };
  return { report, write: { name, contents: file.encode(text) } };
}
