// What the server tells the page about a module.

export interface ModuleFacts {
  /** Its path, for messages. */
  file: string;
  /** The names that it exports, without those of an `export *`. */
  exports: string[];
  /** Those of them that only importers can have as values. See `identity.ts`. */
  sealed: string[];
  /** The properties to which it assigns a bare name, and so something that it has made earlier. See `kept.ts`. */
  storedLater: string[];
  /** Whether it can hold components: it is a JSX file, or imports signalbox. */
  rendering: boolean;
  /** Differs each time the file is read. A module that runs again with the same one does so for an import's sake. */
  load: string;
  /** Differs whenever the code behind its helpers does. */
  helpers: string;
  /** Whether its top level runs code, and so may make state that the helpers use. Taken for true until its first edit. */
  stateful: boolean;
}

/** A helper is an export that is not named as a component is. */
export const isHelperName = (name: string): boolean => name !== "default" && !/^\p{Lu}/u.test(name);
