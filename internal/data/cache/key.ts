// Builds one cache key from a list of arguments. Plain data is keyed by value, and everything else by identity.
//
// `storageCache` stores these keys, so changing the serialized text would lose every stored entry.

import { ancestorsOf, dataKindOf } from "../store/kinds.js";

/**
 * Starts every serialized key. A string argument that starts with it is serialized too, so that keys cannot collide.
 */
const PREFIX = "\0";
/** Beyond either limit, `serializeGraph` is used instead of `serializeTree`, as it always takes linear time. */
const MAX_DEPTH = 100;
const MAX_REPEATED_TEXT = 100_000;

const identities = new WeakMap<WeakKey, string>();
let nextIdentity = 0;
/** A random part of each identity key, so that the key cannot match one that an earlier page load stored. */
let pageLoadId: string | undefined;

/** Returns whether a single argument can be used as the key without serializing. -0 cannot: a Map treats it as 0. */
export function isDirectKey(value: unknown): boolean {
  // Character code 0 is `PREFIX`.
  if (typeof value === "string") return value.charCodeAt(0) !== 0;
  if (typeof value === "number") return value !== 0 || 1 / value > 0;
  return value === null || (typeof value !== "object" && typeof value !== "function");
}

/** Returns a Map key for `args`: the argument itself if there is just one and it is a direct key, or else a string. */
export function cacheKeyOf(args: unknown[]): unknown {
  if (args.length === 1 && isDirectKey(args[0])) return args[0];
  return PREFIX + (serializeTree(args) ?? serializeGraph(args));
}

/**
 * Serializes `root` with nested objects inline, so equal data has equal text whether or not it shares objects. Returns
 * `undefined` if the data has a cycle or exceeds a limit.
 */
function serializeTree(root: object): string | undefined {
  const seen = new Set<object>();
  const path = new Set<object>();
  let repeatedLength = 0;
  let failed = false;
  const expand = (value: object): string => {
    failed ||= path.has(value) || path.size > MAX_DEPTH || repeatedLength > MAX_REPEATED_TEXT;
    if (failed) return "";
    const isRepeat = seen.has(value);
    seen.add(value);
    path.add(value);
    const text = serializeContainer(value, expand);
    path.delete(value);
    if (isRepeat) repeatedLength += text.length;
    return text;
  };
  const text = expand(root);
  return failed ? undefined : text;
}

/** Serializes each object once. A nested object is written as `@n`, where `n` is its position in discovery order. */
function serializeGraph(root: object): string {
  const numbers = new Map<object, number>([[root, 0]]);
  const referenceTo = (value: object) => `@${numbers.get(value) ?? numbers.set(value, numbers.size).size - 1}`;
  let text = "@";
  for (const value of numbers.keys()) text += serializeContainer(value, referenceTo);
  return text;
}

function serializeContainer(value: object, serializeNested: (value: object) => string): string {
  const serialize = (item: unknown) => serializeValue(item, serializeNested);
  if (value instanceof Set) return `Set(${Array.from(value, serialize)})`;
  if (value instanceof Map) return `Map(${Array.from(value, ([key, item]) => `${serialize(key)}:${serialize(item)}`)})`;
  // Properties inherited from other data through `Object.create` are part of the key, and are marked with "^".
  const ancestors = ancestorsOf(value);
  const keys = ancestors.length ? [...new Set([value, ...ancestors].flatMap(Reflect.ownKeys))] : Reflect.ownKeys(value);
  const fields = keys
    .map((key) => [(ancestors.length && !Object.hasOwn(value, key) ? "^" : "") + serialize(key), key] as const)
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, key]) => `${name}:${serialize(Reflect.get(value, key))}`);
  return Array.isArray(value) ? `[${fields}]` : `{${fields}}`;
}

function serializeValue(value: unknown, serializeNested: (value: object) => string): string {
  if (typeof value === "string") return JSON.stringify(value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "symbol" && Symbol.keyFor(value) !== undefined)
    return `Symbol(${JSON.stringify(value.description)})`;
  if (Object(value) !== value && typeof value !== "symbol") return Object.is(value, -0) ? "-0" : String(value);
  const kind = dataKindOf(value);
  if (kind === Object || kind === Array) return serializeNested(value as object);
  // `Object.create(map)` and the like have none of their prototype's contents, so they are keyed by identity.
  if ((kind === Date || kind === Map || kind === Set) && !ancestorsOf(value as object).length) {
    return kind === Date ? `Date(${+(value as Date)})` : serializeNested(value as object);
  }
  return identityKeyOf(value as WeakKey);
}

/** Returns a string that stands for `value` itself, and not for its contents. */
export function identityKeyOf(value: WeakKey): string {
  pageLoadId ??= Math.random().toString(36).slice(2);
  if (!identities.has(value)) identities.set(value, `#${pageLoadId}.${nextIdentity++}`);
  return identities.get(value)!;
}
