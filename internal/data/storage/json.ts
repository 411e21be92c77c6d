// Making JSON of a value, and saying what that cost.

import { constructorOf } from "../../base/plain.js";
import { ancestorsOf } from "../store/kinds.js";

/** What JSON does to a value, apart from its contents: keeps it, keeps only its data, keeps some of that, or none. */
type Fate = "kept" | "flattened" | "damaged" | "lost";

/** A part that does not come back as it was. */
export interface Loss {
  fate: Exclude<Fate, "kept">;
  /** Such as "Set" or "NaN". */
  kind: string;
  /** The property that holds it. */
  key: string;
}

export interface Json {
  /** Missing if nothing of the value would be left. */
  text: string | undefined;
  /** The first of each kind. With none, parsing the text gives the same data back. */
  changes: Loss[];
}

/** Throws for a cycle or a bigint. */
export function toJson(value: unknown): Json {
  const changes = new Map<string, Loss>();
  let whole: Fate | undefined;
  const text = JSON.stringify(value, function (this: Record<string, unknown>, key, converted) {
    const original = this[key];
    // An object drops `undefined`, which reads the same, but an array makes it `null`.
    const fate = original === undefined && !Array.isArray(this) ? "kept" : fateOf(original, converted);
    whole ??= fate;
    if (fate !== "kept") {
      const kind = kindName(original);
      if (!changes.has(kind + fate)) changes.set(kind + fate, { fate, kind, key });
    }
    return converted;
  });
  return { text: whole === "lost" ? undefined : text, changes: [...changes.values()] };
}

function kindName(value: unknown): string {
  if (typeof value === "function" || typeof value === "symbol") return typeof value;
  return typeof value === "object" ? constructorOf(value)?.name || "object" : String(value);
}

/** `converted` is what its `toJSON` gave, if it has one. */
function fateOf(original: unknown, converted: unknown): Fate {
  const fate = fateOfData(converted);
  if (typeof (original as Partial<Date> | undefined)?.toJSON !== "function") return fate;
  if (original instanceof Date && converted === null) return "lost";
  return fate === "kept" ? "flattened" : fate;
}

function fateOfData(value: unknown): Fate {
  if (value === null || typeof value === "string" || typeof value === "boolean") return "kept";
  if (typeof value !== "object") return Number.isFinite(value) ? "kept" : "lost";
  const kind = constructorOf(value);
  const inheritsData = ancestorsOf(value).some((above) =>
    Object.values(above).some((part) => typeof part !== "function"),
  );
  if ((kind === Object || kind === Array) && !inheritsData) return "kept";
  if (kind === Number || kind === Boolean || kind === String) return "flattened";
  // JSON sees only fields, and these keep what matters elsewhere.
  if ([Map, Set, Promise, Error].some((opaque) => value instanceof opaque)) return "lost";
  const isList = Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
  if (!isList && !Object.keys(value).length) return "lost";
  return inheritsData || (!isList && Symbol.iterator in value) ? "damaged" : "flattened";
}
