// Format 2 of `persisted` and `persistedStore`: JSON with tags, for the values that plain JSON would alter.
//
//   signalbox:2:{"picked":{"$Set":[1,2]},"at":{"$Date":0}}
//
// The prefix is not JSON, so no text of format 1 can start with it. A tag is an object with one key, which starts with
// "$". An object of the app's that has such a key is stored under the tag `$Object`.

import { constructorOf } from "../../base/plain.js";
import type { Fields } from "../equal.js";
import { SignalMap, SignalSet } from "../store/collections.js";
import { dataKindOf } from "../store/kinds.js";
import { isStore, wrap } from "../store/proxy.js";
import { type Json, toJson } from "./json.js";

const PREFIX = "signalbox:2:";

/** How to rebuild a value from the contents of its tag. */
const REVIVERS: Record<string, (contents: never) => unknown> = {
  $Set: (members: unknown[]) => new Set(members),
  $Map: (entries: [unknown, unknown][]) => new Map(entries),
  $SignalSet: (members: unknown[]) => new SignalSet(members),
  $SignalMap: (entries: [unknown, unknown][]) => new SignalMap(entries),
  $store: wrap,
  $Date: (time: number) => new Date(time),
  $BigInt: BigInt,
  $Number: Number,
  $undefined: () => undefined,
  $Object: Object.fromEntries,
};

const isTagName = (name: string) => name.startsWith("$");

/** Serializes `value` as plain JSON if that holds the value exactly, and otherwise in format 2. */
export function toTaggedJson(value: unknown): Json {
  /** The tag of each value. Reusing a tag lets `JSON.stringify` notice a cycle. */
  const tags = new Map<unknown, object>();
  const ownTags = new Set<unknown>();
  let needsTags = false;
  const own = (tag: object) => ownTags.add(tag) && tag;
  // A store does not make the contents of a collection reactive, so a store in there must come back as one.
  const member = (part: unknown) => (isStore(part) ? own({ $store: part }) : part);

  function tagFor(part: unknown, isInArray: boolean): object | undefined {
    if (typeof part === "bigint") return { $BigInt: String(part) };
    if (typeof part === "number" && !Number.isFinite(part)) return { $Number: String(part) };
    if (part === undefined) return isInArray ? { $undefined: 0 } : undefined;
    const kind = dataKindOf(part);
    const isBare = (kind === Date || kind === Set || kind === Map) && !Object.keys(part as object).length;
    if (!isBare) return undefined;
    if (kind === Date) return { $Date: +(part as Date) };
    const isTracked = kind !== constructorOf(part);
    if (kind === Set) return { [isTracked ? "$SignalSet" : "$Set"]: Array.from(part as Set<unknown>, member) };
    return {
      [isTracked ? "$SignalMap" : "$Map"]: Array.from(part as Map<unknown, unknown>, (entry) => entry.map(member)),
    };
  }

  const json = toJson(value, (original, converted, isInArray) => {
    const tag = tagFor(original, isInArray);
    needsTags ||= !!tag;
    const looksLikeTag =
      constructorOf(converted) &&
      !ownTags.has(converted) &&
      !Array.isArray(converted) &&
      Object.keys(converted as object).some(isTagName);
    if (!tag && !looksLikeTag) return undefined;
    if (!tags.has(original)) tags.set(original, tag ?? { $Object: Object.entries(converted as object) });
    return tags.get(original);
  });
  if (needsTags) return { ...json, text: json.text && PREFIX + json.text };
  return tags.size ? toJson(value) : json;
}

/** Parses text of format 1 or 2. Throws if the text is neither. */
export function parseStored(text: string): unknown {
  return text.startsWith(PREFIX) ? revive(JSON.parse(text.slice(PREFIX.length))) : JSON.parse(text);
}

function revive(data: unknown): unknown {
  if (Array.isArray(data)) return data.map(revive);
  if (!constructorOf(data)) return data;
  const entries = Object.entries(data as Fields).map(([name, part]) => [name, revive(part)] as const);
  const [name, contents] = entries[0] ?? [""];
  if (!isTagName(name)) return Object.fromEntries(entries);
  if (!REVIVERS[name]) throw new SyntaxError(`the tag ${name} is unknown`);
  return REVIVERS[name](contents as never);
}
