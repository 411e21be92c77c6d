// One cache key for a list of arguments: plain data by value, all else by identity.
//
// `storageCache` saves these keys, so a change to how data is spelled would lose every saved entry.

import { ancestorsOf, dataKindOf } from "../store/kinds.js";

/** Starts every key that is spelled out. An argument that starts with it is spelled out too. */
const MARK = "\0";
/** Past these, a value is spelled as a graph, which takes linear time whatever its shape. */
const MAX_DEPTH = 100;
const MAX_REPEATED_TEXT = 100_000;

const identities = new WeakMap<WeakKey, string>();
let count = 0;
/** Keeps an identity from matching one that an earlier page load saved. */
let pageLoad: string | undefined;

/** Whether one argument can be its own key. A Map would confuse -0 with 0. */
export function isOwnKey(value: unknown): boolean {
  if (typeof value === "string") return value.charCodeAt(0) !== 0;
  if (typeof value === "number") return value !== 0 || 1 / value > 0;
  return value === null || (typeof value !== "object" && typeof value !== "function");
}

export function cacheKeyOf(args: unknown[]): unknown {
  if (args.length === 1 && isOwnKey(args[0])) return args[0];
  return MARK + (spellTree(args) ?? spellGraph(args));
}

/** Equal for equal data, whether or not its parts are shared. Gives nothing for a cycle, or past the limits. */
function spellTree(root: object): string | undefined {
  const seen = new Set<object>();
  const path = new Set<object>();
  let repeated = 0;
  let failed = false;
  const expand = (value: object): string => {
    failed ||= path.has(value) || path.size > MAX_DEPTH || repeated > MAX_REPEATED_TEXT;
    if (failed) return "";
    const again = seen.has(value);
    seen.add(value);
    path.add(value);
    const text = spellContainer(value, expand);
    path.delete(value);
    if (again) repeated += text.length;
    return text;
  };
  const text = expand(root);
  return failed ? undefined : text;
}

/** Spells each container once, and refers to it by the order in which it was met. */
function spellGraph(root: object): string {
  const numbers = new Map<object, number>([[root, 0]]);
  const refer = (value: object) => `@${numbers.get(value) ?? numbers.set(value, numbers.size).size - 1}`;
  let text = "@";
  for (const value of numbers.keys()) text += spellContainer(value, refer);
  return text;
}

function spellContainer(value: object, nested: (value: object) => string): string {
  const spell = (item: unknown) => spellItem(item, nested);
  if (value instanceof Set) return `Set(${Array.from(value, spell)})`;
  if (value instanceof Map) return `Map(${Array.from(value, ([key, item]) => `${spell(key)}:${spell(item)}`)})`;
  // What it inherits from other data is part of its value.
  const ancestors = ancestorsOf(value);
  const keys = ancestors.length ? [...new Set([value, ...ancestors].flatMap(Reflect.ownKeys))] : Reflect.ownKeys(value);
  const fields = keys
    .map((key) => [(ancestors.length && !Object.hasOwn(value, key) ? "^" : "") + spell(key), key] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, key]) => `${name}:${spell(Reflect.get(value, key))}`);
  return Array.isArray(value) ? `[${fields}]` : `{${fields}}`;
}

function spellItem(value: unknown, nested: (value: object) => string): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol" && Symbol.keyFor(value) !== undefined)
    return `Symbol(${JSON.stringify(value.description)})`;
  if (Object(value) !== value && typeof value !== "symbol") return Object.is(value, -0) ? "-0" : String(value);
  const kind = dataKindOf(value);
  if (kind === Object || kind === Array) return nested(value as object);
  // What only inherits from one of these has none of its contents.
  if ((kind === Date || kind === Map || kind === Set) && !ancestorsOf(value as object).length) {
    return kind === Date ? `Date(${+(value as Date)})` : nested(value as object);
  }
  pageLoad ??= Math.random().toString(36).slice(2);
  if (!identities.has(value as WeakKey)) identities.set(value as WeakKey, `#${pageLoad}.${count++}`);
  return identities.get(value as WeakKey)!;
}
