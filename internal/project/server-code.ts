// Recognizes a module that defines endpoints, which no page may import.

/** Matches an import or an export that takes `endpoint`, or everything, from the server module. */
const ENDPOINT_IMPORT = /\b(?:import|export)\s*(?:\*|\{[^}]*\bendpoint\b)[^;"']*["']signalbox\/server["']/;

/** `toJavaScript` removes the types and comments from `source`. It is called only if the answer may be yes. */
export const definesEndpoints = (source: string, toJavaScript: (source: string) => string): boolean =>
  source.includes("signalbox/server") && ENDPOINT_IMPORT.test(toJavaScript(source));

/** Returns the message for a page whose file `importer` imports the file `file`, which defines or imports endpoints. */
export const explainLeak = (importer: string, file: string): string =>
  `${importer} imports ${file}, so the code of its endpoints, with any secrets, would be in the public script. Use "import type" for the endpoints, and move the values that the page needs to a file of their own.`;
