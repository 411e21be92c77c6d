// The description of a module that the server (`instrument.ts`) passes to the hot reload runtime (`modules.ts`).

/** What the server learned from a module's source. It is embedded in the module as JSON. */
export interface ModuleInfo {
  /** The module's path, for use in messages. */
  file: string;
  /** The names that the module exports, excluding those from an `export *`. */
  exports: string[];
  /**
   * The exports that can safely be replaced with a proxy, because only importers use them as values. See
   * `proxyable.ts`.
   */
  proxyable: string[];
  /**
   * The properties to which the module assigns a variable, as in `data.user = user`. Such a value was created before
   * the assignment. See `hot-data.ts`.
   */
  assignedFromVariable: string[];
  /** Whether the module is a JSX file or imports signalbox. */
  mayHaveComponents: boolean;
  /**
   * Changes each time the server reads the file. If a module runs again with the same version, one of its imports has
   * changed.
   */
  version: string;
  /** Changes whenever the code that the helpers (exports not named like components) depend on changes. */
  helpersVersion: string;
  /**
   * Whether the module's top level runs code, and so may create state that the helpers use. Assumed to be true until
   * the module's first edit.
   */
  stateful: boolean;
}

/**
 * Whether an export is a helper, as opposed to a possible component. A component is capitalized or the default export.
 */
export const isHelperName = (name: string): boolean => name !== "default" && !/^\p{Lu}/u.test(name);
