// Adds settings to a bunfig.toml without changing the surrounding text.
//
// TOML can express one table in many ways: a header, dotted keys, inline tables, or a mix. So this generates a
// candidate edit for each position where a setting could go. The first candidate that parses to the old data plus the
// setting is used.

import { constructorOf } from "../base/plain.js";

type TomlTable = Record<string, unknown>;

const PATH = ["serve", "static", "plugins"];

function* positionsAfter(text: string, pattern: RegExp): Generator<number> {
  for (const match of text.matchAll(pattern)) yield match.index + match[0].length;
}

const insert = (text: string, at: number, added: string) => text.slice(0, at) + added + text.slice(at);

function* extendList(text: string, item: string): Generator<string> {
  for (const at of positionsAfter(text, /["']/g)) yield insert(text, at, `, ${item}`);
  for (const at of positionsAfter(text, /\[/g)) yield insert(text, at, item);
}

/** Yields edits that turn a string into a list, because Bun also accepts a single plugin as a string. */
function* convertToList(text: string, item: string): Generator<string> {
  for (const start of positionsAfter(text, /=[ \t]*/g)) {
    for (const length of positionsAfter(text.slice(start), /["']+/g))
      yield insert(insert(text, start + length, `, ${item}]`), start, "[");
  }
}

function* addList(text: string, item: string): Generator<string> {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const entry = (depth: number) => `${PATH.slice(depth).join(".")} = [${item}]`;
  for (const at of positionsAfter(text, /\{/g)) {
    for (const depth of [2, 1]) yield* [" ", ","].map((end) => insert(text, at, ` ${entry(depth)}${end}`));
  }
  for (const at of positionsAfter(text, /^.*static.*/gm)) yield insert(text, at, newline + entry(2));
  // A table that was defined with dotted keys can only be extended with another dotted key.
  for (const [depth, dotted] of [/^[ \t]*(?=["']?serve\W+static)/gm, /^[ \t]*(?=["']?static)/gm].entries()) {
    for (const at of positionsAfter(text, dotted)) yield insert(text, at, entry(depth) + newline);
  }
  const gap = !text ? "" : text.endsWith("\n") ? newline : newline + newline;
  yield `${text}${gap}[serve.static]${newline}${entry(2)}${newline}`;
}

/**
 * Returns `text` with `signalbox.publicDir` set to `folder`, unless the setting exists. Returns `undefined` if the
 * `signalbox` table is written in a way that this cannot extend.
 */
export function addPublicDir(text: string, folder: string): string | undefined {
  const data = Bun.TOML.parse(text) as { signalbox?: TomlTable };
  if (data.signalbox?.["publicDir"] !== undefined) return text;
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const entry = `${newline}publicDir = ${JSON.stringify(folder)}`;
  const candidates = [
    ...[...positionsAfter(text, /^.*signalbox.*/gm)].map((at) => insert(text, at, entry)),
    `${text}${text.endsWith("\n") ? "" : newline}${newline}[signalbox]${entry}${newline}`,
  ];
  return findMatch(candidates, { ...data, signalbox: { ...data.signalbox, publicDir: folder } });
}

/** Returns the first candidate that parses to `expected`. */
function findMatch(candidates: Iterable<string>, expected: object): string | undefined {
  for (const candidate of candidates) {
    try {
      if (Bun.deepEquals(Bun.TOML.parse(candidate), expected)) return candidate;
    } catch {
      // This candidate is not valid TOML, so try the next one.
    }
  }
  return undefined;
}

/**
 * Returns `text` with `plugin` appended to `serve.static.plugins`, unless it is already listed. Returns `undefined` if
 * no candidate edit works. Throws for invalid TOML.
 */
export function addPlugin(text: string, plugin: string): string | undefined {
  const expected = Bun.TOML.parse(text) as TomlTable;
  let table = expected;
  for (const key of PATH.slice(0, -1)) {
    table[key] ??= {};
    table = table[key] as TomlTable;
    if (constructorOf(table) !== Object) throw new Error(`${key} is not a table`);
  }
  const old = table["plugins"];
  const plugins = [old ?? []].flat();
  if (plugins.some((name) => typeof name !== "string")) throw new Error("plugins is not a list of names");
  if (plugins.includes(plugin)) return text;
  table["plugins"] = [...plugins, plugin];

  const candidates = old === undefined ? addList : Array.isArray(old) ? extendList : convertToList;
  return findMatch(candidates(text, JSON.stringify(plugin)), expected);
}
