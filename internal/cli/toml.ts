// Adds a setting to a bunfig.toml without changing the surrounding text.
//
// TOML can write one table in many ways. So each likely edit is tried, and the first that parses to the old data plus
// the setting is used.

type TomlTable = Record<string, unknown>;

/** Yields `text` with `added` after each match of `pattern`. */
function* insertions(text: string, pattern: RegExp, added: string): Generator<string> {
  for (const { index, 0: match } of text.matchAll(pattern))
    yield text.slice(0, index + match.length) + added + text.slice(index + match.length);
}

function parsesTo(candidate: string, expected: object): boolean {
  try {
    return Bun.deepEquals(Bun.TOML.parse(candidate), expected);
  } catch {
    return false;
  }
}

/** Returns the setting `key` of the table at the dotted path `table`. Throws for invalid TOML. */
export const getToml = (text: string, table: string, key: string): unknown =>
  [...table.split("."), key].reduce<unknown>(
    (data, name) => (data as TomlTable | undefined)?.[name],
    Bun.TOML.parse(text),
  );

/**
 * Returns `text` with a new setting, or with one more item at the end of a list. `value` is the setting's whole value.
 * Returns `undefined` if the table is written in a way that this cannot extend.
 */
export function setToml(text: string, table: string, key: string, value: string | unknown[]): string | undefined {
  const expected = Bun.TOML.parse(text) as TomlTable;
  const parent = table
    .split(".")
    .reduce((data, name) => Object.assign(data, { [name]: Object(data[name]) })[name], expected);
  parent[key] = value;

  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const line = `${newline}${key} = ${JSON.stringify(value)}`;
  const item = JSON.stringify([value].flat().at(-1));
  const gap = !text ? "" : text.endsWith("\n") ? newline : newline + newline;
  return [
    ...insertions(text, /["']/g, `, ${item}`),
    ...insertions(text, /\[/g, item),
    ...insertions(text, /^[ \t]*\[.*/gm, line),
    `${text}${gap}[${table}]${line}${newline}`,
  ].find((candidate) => parsesTo(candidate, expected));
}
