// Finds the values that `JSON.stringify` would turn into `{}` or into nonsense, such as a Map or a File.

/** Past this depth the data has a cycle, or may have one. `JSON.stringify` reports that. */
const MAX_DEPTH = 1000;

/** The tags of the built-in types whose contents JSON does not see. */
const OPAQUE =
  /^(Weak)?(Map|Set)$|(Iterator|Generator|Array|Buffer|Stream)$|^(Iterator Helper|BigInt|Promise|DataView|Blob|File|RegExp|Error|DOMException|Request|Response|Headers|FormData|URLSearchParams)$/;

/** The keys that lead to a value that JSON cannot hold, innermost first, and then the name of that value's type. */
type JsonLoss = { keys: (string | number)[]; type: string };

function findLoss(value: unknown, depth: number): JsonLoss | undefined {
  const isBigInt = typeof value === "bigint";
  if (!isBigInt && (typeof value !== "object" || value === null)) return undefined;
  if (depth > MAX_DEPTH) throw MAX_DEPTH;
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const loss = findLoss(value[index], depth + 1);
      if (loss?.keys.push(index)) return loss;
    }
    return undefined;
  }
  const object = value as Record<string, unknown>;
  // A Buffer has a `toJSON`, which lists its bytes.
  if (typeof object["toJSON"] === "function" && !ArrayBuffer.isView(value)) return undefined;
  if (Object.getPrototypeOf(value) !== Object.prototype) {
    const type = Object.prototype.toString.call(value).slice("[object ".length, -1);
    if (OPAQUE.test(type)) return { keys: [], type };
  }
  for (const key in object) {
    const part = object[key];
    if (typeof part !== "object" && typeof part !== "bigint") continue;
    const loss = findLoss(part, depth + 1);
    if (loss?.keys.push(key)) return loss;
  }
  return undefined;
}

/** Throws a TypeError if JSON cannot hold all of `value`. The message has `caller`, and a path that starts with `name`. */
export function expectJson(caller: string, name: string, value: unknown): void {
  let loss: JsonLoss | undefined;
  try {
    loss = findLoss(value, 0);
  } catch (thrown) {
    if (thrown !== MAX_DEPTH) throw thrown;
  }
  if (!loss) return;
  const isBinary = /File|Blob|Buffer|Stream|\dArray/.test(loss.type);
  const remedy = isBinary
    ? "send bytes as a field of a form, or as the whole result"
    : "convert it to an array, a plain object or a string";
  const path = [name, ...loss.keys.reverse()].join(".");
  throw new TypeError(`${caller}(): ${path} is of type ${loss.type}, which JSON cannot hold; ${remedy}`);
}
