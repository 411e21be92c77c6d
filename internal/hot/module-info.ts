// The description of a module that the server (`instrument.ts`) passes to the hot reload runtime (`modules.ts`).

/** What the server learned from a module's source. It is embedded in the module as JSON. */
export interface ModuleInfo {
  /** The module's path, for use in messages. */
  file: string;
  /** Whether the module is a JSX file or imports signalbox. */
  mayHaveComponents: boolean;
  /** The properties to which the module assigns a variable, as in `data.user = user`. See `hot-data.ts`. */
  assignedFromVariable: string[];
}
