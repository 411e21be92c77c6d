// The folder that a build writes. A record in it says what the last two builds wrote, and nothing else is ever deleted.

import { existsSync, mkdirSync, readdirSync, readFileSync, realpathSync, rmSync, statSync } from "node:fs";
import { basename, isAbsolute, join, relative, resolve, sep } from "node:path";
import { isHashed } from "../../server/files.js";
import { type Write, writeFiles } from "../files.js";

const RECORD = ".signalbox-build.json";

export interface Recorded {
  name: string;
  /** Of a file that browsers are served, its type. */
  type?: string | undefined;
}

export interface BuildRecord {
  current: Recorded[];
  /** The hashed files of the build before, which tabs that were open then may still ask for. */
  kept: Recorded[];
}

const realPath = (path: string) => (existsSync(path) ? realpathSync(path) : resolve(path));

/** Throws if `outdir` has any of `sources` in it. */
export function expectApart(outdir: string, sources: string[]): void {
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

/** What is still there of the files that the record names. One that cannot be read names none. */
export function readRecord(outdir: string): BuildRecord {
  const present = (files: Recorded[]) =>
    files.filter(
      ({ name }) => name === basename(name) && statSync(join(outdir, name), { throwIfNoEntry: false })?.isFile(),
    );
  try {
    const { current, kept } = JSON.parse(readFileSync(join(outdir, RECORD), "utf8"));
    return { current: present(current), kept: present(kept) };
  } catch {
    return { current: [], kept: [] };
  }
}

/** Throws if one of `files` would replace a file of the user's. Beside hashed ones, it is another bundler's output. */
export function expectNoLoss(outdir: string, files: Recorded[], old: BuildRecord): void {
  const present = existsSync(outdir) ? readdirSync(outdir, { recursive: true, encoding: "utf8" }) : [];
  if (!old.current.length && present.some((name) => /-[\w-]{8}\.(js|css)$/.test(name))) return;
  const isOurs = (name: string) => isHashed(name) || old.current.some((file) => file.name === name);
  const lost = files.find(({ name }) => !isOurs(name) && present.includes(name));
  if (!lost) return;
  throw new Error(
    `signalbox build: ${join(outdir, lost.name)} is there already, and no build wrote it; move it away, or name another outdir`,
  );
}

/** Writes `files` in order, all or none. Then deletes what the `old` record has and the `next` one has not. */
export function writeBuild(outdir: string, files: Write[], old: BuildRecord, next: BuildRecord): void {
  mkdirSync(outdir, { recursive: true });
  const writes = [...files, { name: RECORD, contents: `${JSON.stringify(next, null, 2)}\n` }];
  writeFiles(
    "build",
    writes.map(({ name, contents }) => ({ name: join(outdir, name), contents })),
  );
  const stays = new Set([...next.current, ...next.kept].map(({ name }) => name));
  for (const { name } of [...old.current, ...old.kept])
    if (!stays.has(name)) rmSync(join(outdir, name), { force: true });
}
