// Carrying a write over to a value that it was not made for: the one that is left when an earlier change is undone.

import { constructorOf } from "../../base/plain.js";
import { cacheKeyOf } from "../cache/key.js";
import { equal, type Fields, ownProperty } from "../equal.js";

const NAMING_FIELDS = ["id", "_id", "uuid", "key", "slug"];

/** What tells a record from others, if it has a field for that. */
function identityOf(value: unknown): unknown {
  const field = constructorOf(value) === Object && NAMING_FIELDS.find((name) => ownProperty(value, name) != null);
  return field ? cacheKeyOf([field, ownProperty(value, field)]) : undefined;
}

/** What each part of a write has come to, since it may be there twice, or inside itself. */
type Results = Map<unknown, unknown>;

/** What `value` becomes by the write that made `before` into `after`. Where both differ from `before`, the write wins. */
export function rebase(before: unknown, after: unknown, value: unknown, seen: Results = new Map()): unknown {
  if (equal(before, after)) return value;
  const kind = constructorOf(after);
  if (!kind || Object.is(before, value) || constructorOf(before) !== kind || constructorOf(value) !== kind)
    return after;
  if (!seen.has(after)) seen.set(after, after).set(after, rebaseParts(before, after, value, seen));
  return seen.get(after);
}

function rebaseParts(before: unknown, after: unknown, value: unknown, seen: Results): unknown {
  const kind = constructorOf(after);
  if (kind === Array) return rebaseItems(before as unknown[], after as unknown[], value as unknown[], seen);
  // Another record owes nothing to the last one.
  if (kind !== Object || identityOf(before) !== identityOf(after)) return after;
  const entries = Object.keys({ ...(after as Fields), ...(value as Fields) }).map(
    (key) => [key, rebase(ownProperty(before, key), ownProperty(after, key), ownProperty(value, key), seen)] as const,
  );
  return Object.fromEntries(
    entries.filter(
      ([key, part]) =>
        part !== undefined || (Object.hasOwn(after as Fields, key) && !Object.hasOwn(before as Fields, key)),
    ),
  );
}

/** All the texts of an object that has no name, if it has any. */
function textsOf(item: unknown): unknown {
  const fields = constructorOf(item) === Object && !identityOf(item) ? Object.entries(item as Fields) : [];
  const texts = fields.filter(([, part]) => typeof part === "string");
  return texts.length ? cacheKeyOf([Object.fromEntries(texts)]) : {};
}

/** The ways to know an item in another version of its list, surest first: itself, its name or its contents, its texts. */
const CLUES: ((item: unknown) => unknown)[] = [
  (item) => item,
  (item) => identityOf(item) ?? cacheKeyOf([item]),
  textsOf,
];

/** The items, each under its index in `before`. One that is not there goes under its name, or else its contents. */
function identify(items: unknown[], before: unknown[]): Map<unknown, unknown> {
  const indexes: (number | undefined)[] = [];
  const left = new Set([...before.keys()].reverse());
  for (const clueOf of CLUES) {
    const candidates = new Map<unknown, number[]>();
    for (const index of left) {
      const clue = clueOf(before[index]);
      candidates.get(clue)?.push(index) ?? candidates.set(clue, [index]);
    }
    for (const [at, item] of items.entries()) {
      indexes[at] ??= candidates.get(clueOf(item))?.pop();
      left.delete(indexes[at]!);
    }
  }
  const identified = new Map<unknown, unknown>();
  for (const [at, item] of items.entries()) {
    const id = indexes[at] ?? identityOf(item) ?? cacheKeyOf([item, "new"]);
    identified.set(identified.has(id) ? {} : id, item);
  }
  return identified;
}

function rebaseItems(before: unknown[], written: unknown[], items: unknown[], seen: Results): unknown[] {
  const [after, value] = [identify(written, before), identify(items, before)];
  const isOld = (id: unknown): id is number => typeof id === "number";
  const stayed = [...after.keys()].filter(isOld);
  // With none of the old items in it, it is another list, unless it has only lost its last one.
  if (!stayed.length && before.length > (written.length ? 0 : 1)) return written;

  const wasReordered = stayed.some((id, at) => id < stayed[at - 1]!);
  const [lead, other] = wasReordered ? [after, value] : [value, after];
  // What only the other list has added goes before the item that it precedes there.
  const added = new Map<unknown, unknown[]>();
  let run: unknown[] = [];
  for (const id of other.keys()) {
    if (lead.has(id)) {
      added.set(id, run);
      run = [];
    } else if (!isOld(id)) run.push(id);
  }
  const kept = [...lead.keys()].filter((id) => other.has(id) || !isOld(id));
  return [...kept.flatMap((id) => [...(added.get(id) ?? []), id]), ...run].map((id) =>
    isOld(id) ? rebase(before[id], after.get(id), value.get(id), seen) : (after.has(id) ? after : value).get(id),
  );
}
