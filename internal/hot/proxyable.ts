// Runs on the server. Finds the exported functions that can be replaced with a proxy without the app noticing.
//
// Importers receive the proxy, while the module itself keeps the real function. So the module must define the function
// itself, and must never use it as a value. If the module stores the function in a table or compares it, the function
// could be compared with its proxy. When in doubt, an export is treated as not proxyable.

const NAME = "[\\p{ID_Start}$_][\\p{ID_Continue}$]*";
/**
 * Matches the start of a function literal, optionally inside `Object.assign(`. The result of any other call is not
 * matched, because other code may hold that function too.
 */
const FUNCTION_LITERAL = "(?:Object\\.assign\\()?(?:async )?(?:function\\b|\\((?!\\())";
const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
const EXPORT_LIST = /^export \{([^}]*)\}( from)?.*/gm;
const DEFAULT_NAME = new RegExp(`^export default (${NAME});`, "mu");

/** Maps export names to their local names, where they have one. A re-export from another module maps to "". */
function localNames(code: string): Map<string, string> {
  const locals = new Map<string, string>();
  for (const [, list, from] of code.matchAll(EXPORT_LIST)) {
    for (const entry of list!.split(",")) {
      const [local = "", name = local] = entry.trim().split(" as ");
      locals.set(name, from ? "" : local);
    }
  }
  const [, name] =
    DEFAULT_NAME.exec(code) ?? new RegExp(`^export default (?:async )?function\\*? (${NAME})`, "mu").exec(code) ?? [];
  if (name) locals.set("default", name);
  return locals;
}

/** Returns the names that `code` uses as values. Calling, rendering or accessing a property does not count. */
function valueNames(code: string): Set<string> {
  const notAfter = `(?<![\\p{ID_Continue}$]|[^.]\\.|\\bjsx\\w*\\(|createElement\\(|\\b(?:const|let|var) )`;
  return new Set(code.match(new RegExp(`${notAfter}${NAME}(?![\\p{ID_Continue}$(.]|: )`, "gu")));
}

/**
 * Returns the names in `exports` that are safe to proxy. `transpiled` is the module as Bun prints it: each top-level
 * statement starts a line, and there are no types or JSX.
 */
export function findProxyable(transpiled: string, exports: string[]): string[] {
  const locals = localNames(transpiled);
  const code = transpiled.replace(STRING, '""').replace(EXPORT_LIST, "").replace(DEFAULT_NAME, "");
  const values = valueNames(code);
  const declaration = `^(?:export )?(?:default )?(?:(?:async )?function\\*? (${NAME})|const (${NAME}) = ${FUNCTION_LITERAL})`;
  const declared = new Set([...code.matchAll(new RegExp(declaration, "gmu"))].map(([, a, b]) => a ?? b));
  return exports.filter((name) => {
    const local = locals.get(name) ?? name;
    if (local === "default") return new RegExp(`^export default ${FUNCTION_LITERAL}`, "mu").test(code);
    return declared.has(local) && !values.has(local);
  });
}
