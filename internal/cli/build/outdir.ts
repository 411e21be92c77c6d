// Manages a build's output folder. A record file in the folder lists what the last two builds wrote. Files that the
// record does not list are never deleted.

import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { basename, isAbsolute, join, relative, resolve, sep } from "node:path";
import { isHashed } from "../../server/files.js";
import { type FileWrite, writeFiles } from "../files.js";

const RECORD = ".signalbox-build.json";

export interface RecordedFile {
  name: string;
  /** The MIME type. Set only for files that are served to browsers. */
  type?: string | undefined;
}

/** The contents of the record file. */
export interface BuildRecord {
  /** The files of the latest build. */
  current: RecordedFile[];
  /** The hashed files of the previous build. Tabs that were opened before the latest build may still request them. */
  kept: RecordedFile[];
}

const realPath = (path: string) => (existsSync(path) ? realpathSync(path) : resolve(path));

/** Throws if `outdir` is a file, or contains any of `sources`. */
export function expectNoSourcesInside(outdir: string, sources: string[]): void {
  if (statSync(outdir, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new Error(`signalbox build: the outdir ${outdir} is a file; name a folder, such as dist`);
  }
  const folder = realPath(outdir);
  const inside = sources.find((source) => {
    const path = relative(folder, realPath(source));
    return path.split(sep)[0] !== ".." && !isAbsolute(path);
  });
  if (inside === undefined) return;
  throw new Error(
    `signalbox build: the outdir ${outdir} holds the source (${relative(".", inside) || "this project"}); name a folder of its own, such as dist`,
  );
}

/** Reads the record, leaving out files that no longer exist. A missing or unreadable record counts as empty. */
export function readRecord(outdir: string): BuildRecord {
  const existing = (files: RecordedFile[]) =>
    files.filter(
      ({ name }) => name === basename(name) && statSync(join(outdir, name), { throwIfNoEntry: false })?.isFile(),
    );
  try {
    const { current, kept } = JSON.parse(readFileSync(join(outdir, RECORD), "utf8"));
    return { current: existing(current), kept: existing(kept) };
  } catch {
    return { current: [], kept: [] };
  }
}

/**
 * Throws if one of `files` would overwrite a file that no build wrote. A folder that has hashed files but no record is
 * assumed to hold another bundler's output, which may be overwritten.
 */
export function expectNoOverwrite(outdir: string, files: RecordedFile[], old: BuildRecord): void {
  const existing = existsSync(outdir) ? readdirSync(outdir, { recursive: true, encoding: "utf8" }) : [];
  if (!old.current.length && existing.some((name) => /-[\w-]{8}\.(js|css)$/.test(name))) return;
  const isBuildOutput = (name: string) => isHashed(name) || old.current.some((file) => file.name === name);
  const overwritten = files.find(({ name }) => !isBuildOutput(name) && existing.includes(name));
  if (!overwritten) return;
  throw new Error(
    `signalbox build: ${join(outdir, overwritten.name)} is there already, and no build wrote it; move it away, or name another outdir`,
  );
}

/**
 * Writes `files` in order, and replaces none of them unless all can be written. Then deletes the files that the `old`
 * record lists and the `next` record does not.
 */
export function writeBuild(outdir: string, files: FileWrite[], old: BuildRecord, next: BuildRecord): void {
  mkdirSync(outdir, { recursive: true });
  const writes = [...files, { name: RECORD, contents: `${JSON.stringify(next, null, 2)}\n` }];
  writeFiles(
    "build",
    writes.map(({ name, contents }) => ({ name: join(outdir, name), contents })),
  );
  const retained = new Set([...next.current, ...next.kept].map(({ name }) => name));
  for (const { name } of [...old.current, ...old.kept])
    if (!retained.has(name)) rmSync(join(outdir, name), { force: true });
}
