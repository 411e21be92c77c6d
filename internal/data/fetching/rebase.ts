// Carrying a write over to a value that it was not made for: the one that is left when an earlier change is undone.

import { kindOf } from "../../base/plain.js";
import { keyOf } from "../cache-key.js";
import { type Fields, isEqual, own } from "../records.js";

const NAMING_FIELDS = ["id", "_id", "uuid", "key", "slug"];

/** What tells a record from others, if it has a field for that. */
function identityOf(value: unknown): unknown {
  const field = kindOf(value) === Object && NAMING_FIELDS.find((name) => own(value, name) != null);
  return field ? keyOf([field, own(value, field)]) : undefined;
}

/** What `value` becomes by the write that made `before` into `after`. Where both differ from `before`, the write wins. */
export function rebase(before: unknown, after: unknown, value: unknown, seen = new Set<unknown>()): unknown {
  if (isEqual(before, after)) return value;
  const kind = kindOf(after);
  if (Object.is(before, value) || kindOf(before) !== kind || kindOf(value) !== kind || seen.has(after)) return after;
  seen.add(after);
  if (kind === Array) return rebaseItems(before as unknown[], after as unknown[], value as unknown[], seen);
  // Another record owes nothing to the last one.
  if (kind !== Object || identityOf(before) !== identityOf(after)) return after;
  const entries = Object.keys({ ...(after as Fields), ...(value as Fields) }).map(
    (key) => [key, rebase(own(before, key), own(after, key), own(value, key), seen)] as const,
  );
  return Object.fromEntries(
    entries.filter(
      ([key, part]) =>
        part !== undefined || (Object.hasOwn(after as Fields, key) && !Object.hasOwn(before as Fields, key)),
    ),
  );
}

/** The ways to know an item in another version of its list, surest first: itself, its name, its contents, a text in it. */
const CLUES: ((item: unknown) => unknown[])[] = [
  (item) => [item],
  (item) => [identityOf(item) ?? keyOf([item])],
  (item) =>
    kindOf(item) === Object && !identityOf(item)
      ? Object.entries(item as Fields).flatMap((entry) =>
          entry[1] && typeof entry[1] === "string" ? [keyOf(entry)] : [],
        )
      : [],
];

/** The items, each under its index in `before`. One that is not there goes under its name, or a key of its own. */
function identify(items: unknown[], before: unknown[]): Map<unknown, unknown> {
  const indexes: (number | undefined)[] = [];
  const left = new Set([...before.keys()].reverse());
  for (const cluesOf of CLUES) {
    const candidates = new Map<unknown, number[]>();
    for (const index of left) {
      for (const clue of cluesOf(before[index])) candidates.get(clue)?.push(index) ?? candidates.set(clue, [index]);
    }
    for (const [at, item] of items.entries()) {
      for (const clue of indexes[at] === undefined ? cluesOf(item) : []) {
        const found = candidates.get(clue);
        while (found?.length && indexes[at] === undefined) {
          const index = found.pop()!;
          if (left.delete(index)) indexes[at] = index;
        }
      }
    }
  }
  const identified = new Map<unknown, unknown>();
  for (const [at, item] of items.entries()) {
    const id = indexes[at] ?? identityOf(item) ?? keyOf([item, "new"]);
    identified.set(identified.has(id) ? {} : id, item);
  }
  return identified;
}

function rebaseItems(before: unknown[], written: unknown[], items: unknown[], seen: Set<unknown>): unknown[] {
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
