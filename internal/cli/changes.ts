// Plans the changes that `signalbox init` makes to a file. Nothing here writes to disk.

import { lstatSync } from "node:fs";
import { constructorOf } from "../base/plain.js";
import { readText } from "../project/text.js";
import type { FileWrite } from "./files.js";
import { parseJsonc, setJsonc } from "./jsonc.js";

/** A planned change to one file: the lines to print, and the new contents if the file needs writing. */
export interface Change {
  report: string[];
  write?: FileWrite;
}

/** Formats one line of the report: what was done to a file, or what the user still has to do. */
export const reportLine = (verb: "created" | "set" | "kept" | "to do", name: string, detail?: string): string =>
  `${verb.padEnd(8)} ${name}${detail ? `: ${detail}` : ""}`;

/** Returns the result of `read`. If `read` throws, this throws an error that names the file. */
export function withReadError<T>(name: string, read: () => T): T {
  try {
    return read();
  } catch (cause) {
    const advice = "fix it and run this again. Nothing was changed.";
    throw new Error(`signalbox init: cannot read ${name} (${(cause as Error).message}); ${advice}`, { cause });
  }
}

/** Whether anything exists at this path, including a broken symbolic link. */
export const pathExists = (name: string): boolean => !!lstatSync(name, { throwIfNoEntry: false });

/** Plans to create a file, unless it already exists. */
export function planFile(name: string, contents: string, detail?: string): Change {
  if (pathExists(name)) return { report: [reportLine("kept", name)] };
  return { report: [reportLine("created", name, detail)], write: { name, contents } };
}

type JsonSection = Record<string, unknown>;

/** Receives one section of a JSON file, and the whole file. Returns the values to set there, and lines for the report. */
type SectionPlanner = (current: JsonSection, data: JsonSection) => { values: Record<string, string>; notes: string[] };

/** Plans to set values in one top-level section of a JSON file, preserving the file's comments and formatting. */
export function planJson(name: string, section: string, planSection: SectionPlanner): Change {
  const { file, current, data } = withReadError(name, () => {
    const file = readText(name);
    const data = parseJsonc(file.text) as JsonSection;
    if (constructorOf(data) !== Object) throw new Error("it is not an object");
    const current = (section in data ? data[section] : {}) as JsonSection;
    if (constructorOf(current) !== Object) throw new Error(`${section} is not an object`);
    return { file, current, data };
  });
  const { values, notes } = planSection(current, data);
  let { text } = file;
  const report: string[] = [];
  for (const [key, value] of Object.entries(values)) {
    const old = current[key];
    if (old === value) continue;
    text = withReadError(name, () => setJsonc(text, [section, key], value));
    const was = old === undefined ? "" : ` (it was ${JSON.stringify(old)})`;
    report.push(reportLine("set", name, `${section}.${key} to ${JSON.stringify(value)}${was}`));
  }
  // Bun also reads what is no JSONC, such as single quotes, and the editor may have misread that.
  withReadError(name, () => {
    if (text !== file.text && !Bun.deepEquals(parseJsonc(text), { ...data, [section]: { ...current, ...values } }))
      throw new Error("it is not JSON with comments");
  });
  report.push(...notes);
  if (text === file.text) return { report: report.length ? report : [reportLine("kept", name)] };
  return { report, write: { name, contents: file.mark + text } };
}
