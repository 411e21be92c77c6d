// On the server: which of a module's exports can be given a stand-in without anyone being able to tell.
//
// Importers get the stand-in, and the module itself has the function. So the module must make the function itself, and
// only ever call it: once it has put it in a table or compared it, the two could meet. A doubt counts as a yes to that.

const NAME = "[\\p{ID_Start}$_][\\p{ID_Continue}$]*";
/** The start of a function that is written in place, perhaps to be given properties. What a call gives may be anyone's. */
const LITERAL = "(?:Object\\.assign\\()?(?:async )?(?:function\\b|\\((?!\\())";
const STRING = /"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'/g;
const EXPORT_LIST = /^export \{([^}]*)\}( from)?.*/gm;
const DEFAULT_NAME = new RegExp(`^export default (${NAME});`, "mu");

/** The local name behind each export that has one, or "" for one that is passed on from another module. */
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

/** The names that `code` uses as values: not to call them, render them, or reach a property. */
function valueNames(code: string): Set<string> {
  const notAfter = `(?<![\\p{ID_Continue}$]|[^.]\\.|\\bjsx\\w*\\(|createElement\\(|\\b(?:const|let|var) )`;
  return new Set(code.match(new RegExp(`${notAfter}${NAME}(?![\\p{ID_Continue}$(.]|: )`, "gu")));
}

/** `transpiled` is the module as Bun prints it, with one top-level statement to a line, and no types or JSX. */
export function findSealed(transpiled: string, exports: string[]): string[] {
  const locals = localNames(transpiled);
  const code = transpiled.replace(STRING, '""').replace(EXPORT_LIST, "").replace(DEFAULT_NAME, "");
  const values = valueNames(code);
  const declaration = `^(?:export )?(?:default )?(?:(?:async )?function\\*? (${NAME})|const (${NAME}) = ${LITERAL})`;
  const declared = new Set([...code.matchAll(new RegExp(declaration, "gmu"))].map(([, a, b]) => a ?? b));
  return exports.filter((name) => {
    const local = locals.get(name) ?? name;
    if (local === "default") return new RegExp(`^export default ${LITERAL}`, "mu").test(code);
    return declared.has(local) && !values.has(local);
  });
}
