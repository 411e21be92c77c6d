// The module records of Bun's development server. They are not documented, so only this file names their members, and
// its callers go through `tryBunInternals`.

import type { HotData } from "./hot-data.js";

export type Namespace = Record<string, unknown>;

/** The record of one module. It is the same object in every run of the module. */
export interface BunModule {
  id: string;
  /** What importers read at each use of an import. It is a plain object. */
  namespace: Namespace;
  /** The module's `import.meta.hot.data`. */
  data: HotData;
  imports: { exports: Namespace | null }[] | null;
  importers: Set<BunModule>;
  state: number;
  selfAccept: unknown;
  depAccepts: Namespace | null;
  accept(): void;
}

/** The `state` of a module that the next import runs again. */
const STALE = 1;

/** Whether an update stops at this module. To Bun, a module that has hot data accepts updates too. */
export const acceptsUpdates = (record: BunModule): boolean => !!record.selfAccept || !!Object.keys(record.data).length;

/** Returns the values that the module could have imported. */
export const importedValues = ({ imports }: BunModule): Set<unknown> =>
  new Set(imports?.flatMap(({ exports }) => Object.values(exports ?? {})));

/**
 * Makes the importers of a module run again, up to those that accept the update. Bun itself runs only those and the
 * edited module, so a module in between would keep what it had derived from the old exports.
 */
export function invalidateImporters(record: BunModule): void {
  const reached = new Set([record]);
  // The loop also visits the modules that are added during it.
  for (const { id, importers } of reached) {
    for (const importer of importers) {
      if (acceptsUpdates(importer) || importer.depAccepts?.[id] || reached.has(importer)) continue;
      importer.state = STALE;
      reached.add(importer);
    }
  }
}
