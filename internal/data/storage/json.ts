// Serializes a value as JSON, and reports the parts that would not survive the round trip.

import { constructorOf } from "../../base/plain.js";
import { ancestorsOf } from "../store/kinds.js";

/**
 * How well one value survives JSON, not counting its children:
 *
 * - "kept": it comes back the same.
 * - "flattened": its data comes back but its type does not, as with a Date or a class instance.
 * - "damaged": only some of its data comes back.
 * - "lost": none of its data comes back, as with a Map or a function.
 */
type Fidelity = "kept" | "flattened" | "damaged" | "lost";

/** A part of a value that does not survive the round trip. */
export interface Loss {
  fidelity: Exclude<Fidelity, "kept">;
  /** The part's type or value, for a warning: for example "Set" or "NaN". */
  kind: string;
  /** The name of the property that holds the part. It is empty for the root value. */
  key: string;
}

/** The result of `toJson`. */
export interface Json {
  /** The JSON text, or `undefined` if the whole value would be lost. */
  text: string | undefined;
  /** The first loss of each kind and fidelity. If there are none, parsing the text returns the same data. */
  losses: Loss[];
}

/** Returns an object to serialize in place of `original`, or `undefined` to serialize `converted` as usual. */
type Substitute = (original: unknown, converted: unknown, isInArray: boolean) => object | undefined;

/** Serializes `value` and lists what JSON loses. Throws for a cycle, or for a bigint that has no substitute. */
export function toJson(value: unknown, substitute?: Substitute): Json {
  const losses = new Map<string, Loss>();
  let rootFidelity: Fidelity | undefined;
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, converted) {
    const original = this[key];
    const replacement = substitute?.(original, converted, Array.isArray(this));
    // An object omits an `undefined` property, which still reads as `undefined`. An array turns it into `null`.
    const isKept = replacement || (original === undefined && !Array.isArray(this));
    const fidelity = isKept ? "kept" : fidelityOf(original, converted);
    rootFidelity ??= fidelity;
    if (fidelity !== "kept") {
      const kind = kindName(original);
      if (!losses.has(kind + fidelity)) losses.set(kind + fidelity, { fidelity, kind, key });
    }
    return replacement ?? converted;
  });
  return { text: rootFidelity === "lost" ? undefined : text, losses: [...losses.values()] };
}

function kindName(value: unknown): string {
  if (typeof value === "function" || typeof value === "symbol") return typeof value;
  return typeof value === "object" ? constructorOf(value)?.name || "object" : String(value);
}

/** `converted` is the result of `original.toJSON()`, or `original` itself if it has no such method. */
function fidelityOf(original: unknown, converted: unknown): Fidelity {
  const fidelity = fidelityOfData(converted);
  if (typeof (original as Partial<Date> | undefined)?.toJSON !== "function") return fidelity;
  if (original instanceof Date && converted === null) return "lost";
  return fidelity === "kept" ? "flattened" : fidelity;
}

function fidelityOfData(value: unknown): Fidelity {
  if (value === null || typeof value === "string" || typeof value === "boolean") return "kept";
  if (typeof value !== "object") return Number.isFinite(value) ? "kept" : "lost";
  const kind = constructorOf(value);
  const inheritsData = ancestorsOf(value).some((ancestor) =>
    Object.values(ancestor).some((part) => typeof part !== "function"),
  );
  if ((kind === Object || kind === Array) && !inheritsData) return "kept";
  if (kind === Number || kind === Boolean || kind === String) return "flattened";
  // JSON sees only enumerable properties, and these types keep their contents elsewhere.
  if ([Map, Set, Promise, Error].some((opaque) => value instanceof opaque)) return "lost";
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
  if (!isList && !Object.keys(value).length) return "lost";
  return inheritsData || (!isList && Symbol.iterator in value) ? "damaged" : "flattened";
}
