// The record in a build's folder, which lists the files that builds have written there. A build deletes or replaces only
// files that the record lists.

import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Output } from "./bundles.js";

export const RECORD = ".signalbox-build.json";

export type RecordedFile = Omit<Output, "bytes" | "source">;

/** The files of one entry. */
export interface EntryRecord {
  /** The files of the entry's latest build. */
  current: RecordedFile[];
  /** The hashed files of the build before. Tabs that were opened before the latest build may still request them. */
  kept: RecordedFile[];
}

export interface BuildRecord {
  /** By the name of the entry's main file, such as "server.js". */
  entries: Record<string, EntryRecord>;
  /** The files that a build was about to write or delete. If any are listed, that build was interrupted. */
  pending: string[];
}

/** Reads the record, leaving out files that no longer exist. A missing or unreadable record counts as empty. */
export function readRecord(outdir: string): BuildRecord {
  const exists = (name: string) =>
    !name.split(/[\\/]/).includes("..") && !!statSync(join(outdir, name), { throwIfNoEntry: false })?.isFile();
  const existing = (files: RecordedFile[]) => files.filter(({ name }) => exists(name));
  try {
    const { entries, pending }: BuildRecord = JSON.parse(readFileSync(join(outdir, RECORD), "utf8"));
    const pairs = Object.entries(entries).map(([key, { current, kept }]) => [
      key,
      { current: existing(current), kept: existing(kept) },
    ]);
    return { entries: Object.fromEntries(pairs), pending: pending.filter(exists) };
  } catch {
    return { entries: {}, pending: [] };
  }
}

/** Returns the names of all the files in a record. */
export const namesIn = ({ entries, pending }: BuildRecord): Set<string> =>
  new Set([
    ...Object.values(entries).flatMap(({ current, kept }) => [...current, ...kept].map(({ name }) => name)),
    ...pending,
  ]);
