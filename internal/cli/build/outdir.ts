// Writes a build to its folder, without harming the user's files or those of another entry's build.

import { Database } from "bun:sqlite";
import {
  chmodSync,
  closeSync,
  existsSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
  realpathSync,
  rmdirSync,
  rmSync,
  statSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { isTempFile, writeFiles } from "../files.js";
import { isHtml, type Output } from "./bundles.js";
import { type BuildRecord, type EntryRecord, namesIn, RECORD } from "./record.js";

/** How long a build waits for another build into the same folder, in milliseconds. */
const LOCK_TIMEOUT = 10 * 60_000;

/** Like `realpathSync`, for a path whose last parts may not exist yet. */
const realPath = (path: string): string =>
  existsSync(path) ? realpathSync(path) : join(realPath(dirname(resolve(path))), basename(resolve(path)));

/** Whether `path` is `folder`, or is inside it. */
export function isInside(folder: string, path: string): boolean {
  const rest = relative(realPath(folder), realPath(path));
  return rest.split(sep)[0] !== ".." && !isAbsolute(rest);
}

/** Throws if `outdir` is a file, or contains any of `sources`. */
export function expectNoSourcesInside(outdir: string, sources: string[]): void {
  if (statSync(outdir, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw new Error(`signalbox build: the outdir ${outdir} is a file; name a folder, such as dist`);
  }
  const inside = sources.find((source) => isInside(outdir, source));
  if (inside === undefined) return;
  throw new Error(
    `signalbox build: the outdir ${outdir} holds the source (${relative(".", inside) || "this project"}); name a folder of its own, such as dist`,
  );
}

/**
 * Waits until no other build is using `outdir`, and returns a function that releases the folder. The lock is SQLite's,
 * because the system releases that kind of lock when a process is killed.
 */
export function lockOutdir(outdir: string): () => void {
  const name = `signalbox-build-${process.getuid?.() ?? 0}-${Bun.hash(realPath(outdir)).toString(36)}.lock`;
  const database = new Database(join(tmpdir(), name));
  database.run(`PRAGMA busy_timeout = ${LOCK_TIMEOUT}; PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE`);
  return () => database.close();
}

/** Compares two files a megabyte at a time. */
function haveSameBytes(...paths: [string, string]): boolean {
  const files = paths.map((path) => openSync(path, "r"));
  const buffers = paths.map(() => Buffer.alloc(2 ** 20));
  try {
    for (;;) {
      const [a, b] = buffers.map((buffer, index) => buffer.subarray(0, readSync(files[index]!, buffer)));
      if (!a!.equals(b!) || !a!.length) return a!.equals(b!);
    }
  } finally {
    for (const file of files) closeSync(file);
  }
}

/** Throws if one of `files` would replace different contents that no build wrote. */
function expectNoOverwrite(outdir: string, files: Output[], record: BuildRecord): void {
  const recorded = namesIn(record);
  const overwritten = files.find(({ name, bytes, source }) => {
    const stats = statSync(join(outdir, name), { throwIfNoEntry: false });
    if (!stats || recorded.has(name)) return false;
    if (!stats.isFile()) return true;
    return source ? !haveSameBytes(source, join(outdir, name)) : !readFileSync(join(outdir, name)).equals(bytes);
  });
  if (!overwritten) return;
  throw new Error(
    `signalbox build: ${join(outdir, overwritten.name)} is there already, and no build wrote it; move it away, or name another outdir`,
  );
}

/** Returns the name that a page of the entry `key` is moved to when another entry needs the page's own name. */
export const movedPageName = (key: string, name: string): string => `${key}.${name}`;

/** Moves aside, in `entries`, the pages of other entries that `files` would replace. Returns the copies to write. */
function moveOtherPages(outdir: string, files: Output[], entries: BuildRecord["entries"]): Output[] {
  const copies: Output[] = [];
  for (const [key, entry] of Object.entries(entries)) {
    const current = entry.current.map((file) => {
      if (!file.type || !isHtml(file.name) || file.isHashed || !files.some(({ name }) => name === file.name))
        return file;
      const moved = { ...file, name: movedPageName(key, file.name) };
      copies.push({ ...moved, bytes: new Uint8Array(readFileSync(join(outdir, file.name))) });
      return moved;
    });
    entries[key] = { ...entry, current };
  }
  return copies;
}

/** Removes a file, and the folders inside `outdir` that this leaves empty. */
function removeFile(outdir: string, name: string): void {
  rmSync(join(outdir, name), { force: true });
  for (let folder = dirname(name); folder !== "."; folder = dirname(folder)) {
    if (!existsSync(join(outdir, folder)) || readdirSync(join(outdir, folder)).length) return;
    rmdirSync(join(outdir, folder));
  }
}

/** Removes the temporary files that an interrupted build left in the folders that `names` are in. */
function removeTempFiles(outdir: string, names: Iterable<string>): void {
  for (const folder of new Set([...names].map((name) => dirname(name)))) {
    if (!statSync(join(outdir, folder), { throwIfNoEntry: false })?.isDirectory()) continue;
    for (const name of readdirSync(join(outdir, folder))) if (isTempFile(name)) removeFile(outdir, join(folder, name));
  }
}

/** One entry's build. `key` is the name of its main file. */
export interface FinishedBuild {
  key: string;
  files: Output[];
  kept: EntryRecord["kept"];
  isExecutable: boolean;
}

/**
 * Writes the build's files in order, and replaces none of them unless all can be written. Then deletes the files that
 * the `old` record lists and that no entry needs any more. Call it while holding the lock.
 */
export function writeBuild(outdir: string, { key, files, kept, isExecutable }: FinishedBuild, old: BuildRecord): void {
  expectNoOverwrite(outdir, files, old);
  const { [key]: _, ...entries } = old.entries;
  const writes = [...moveOtherPages(outdir, files, entries), ...files];
  const names = writes.map(({ name }) => name);
  entries[key] = { current: files.map(({ bytes: _bytes, source: _source, ...file }) => file), kept };
  const needed = namesIn({ entries, pending: [] });
  const stale = [...namesIn(old)].filter((name) => !needed.has(name));
  const writeRecord = (record: BuildRecord) =>
    writeFiles("build", [{ name: join(outdir, RECORD), contents: `${JSON.stringify(record, null, 2)}\n` }]);

  removeTempFiles(outdir, [RECORD, ...names, ...stale]);
  // Each record lists what the next step touches, so that the build after an interruption can clean up.
  writeRecord({ entries: old.entries, pending: [...old.pending, ...names] });
  writeFiles(
    "build",
    writes.map(({ name, bytes, source }) => ({
      name: join(outdir, name),
      contents: source ? { source } : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length),
    })),
  );
  if (isExecutable) chmodSync(join(outdir, key), 0o755);
  writeRecord({ entries, pending: stale });
  for (const name of stale) removeFile(outdir, name);
  writeRecord({ entries, pending: [] });
}
