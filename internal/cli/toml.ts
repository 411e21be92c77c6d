// Adding a plugin to a bunfig.toml, leaving every other character as it is.
//
// TOML can spell one table in many ways: a header, dotted keys, inline tables, or a mix. So each place where the plugin
// could go is tried, and the parser says which of them gives the old data with the plugin added.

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

/** Bun also takes one plugin as a string. */
function* makeList(text: string, item: string): Generator<string> {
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
  // A table that dotted keys have opened can only be added to by another of them.
  for (const [depth, dotted] of [/^[ \t]*(?=["']?serve\W+static)/gm, /^[ \t]*(?=["']?static)/gm].entries()) {
    for (const at of positionsAfter(text, dotted)) yield insert(text, at, entry(depth) + newline);
  }
  const gap = !text ? "" : text.endsWith("\n") ? newline : newline + newline;
  yield `${text}${gap}[serve.static]${newline}${entry(2)}${newline}`;
}

/** `text` with `plugin` last among `serve.static.plugins`, or nothing if it finds no place. Throws for bad TOML. */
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

  const attempts = old === undefined ? addList : Array.isArray(old) ? extendList : makeList;
  for (const attempt of attempts(text, JSON.stringify(plugin))) {
    try {
      if (Bun.deepEquals(Bun.TOML.parse(attempt), expected)) return attempt;
    } catch {
      // That was no place for it.
    }
  }
  return undefined;
}
