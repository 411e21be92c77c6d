// Carrying a write over to a value that it was not made for: the one that is left when an earlier change is undone.

import { kindOf } from "../../base/plain.js";

type Fields = Record<string, unknown>;

const idOf = (value: unknown) => (kindOf(value) === Object ? (value as Fields)["id"] : undefined);
const own = (object: unknown, key: string) =>
  Object.hasOwn(object as Fields, key) ? (object as Fields)[key] : undefined;

/** What `value` becomes by the write that made `before` into `after`. Where both differ from `before`, the write wins. */
export function rebase(before: unknown, after: unknown, value: unknown): unknown {
  if (Object.is(before, after)) return value;
  const kind = kindOf(after);
  if (Object.is(before, value) || kindOf(before) !== kind || kindOf(value) !== kind) return after;
  if (kind === Array) return rebaseItems(before as unknown[], after as unknown[], value as unknown[]);
  // With another `id` it is another record, which owes nothing to the last one.
  if (kind !== Object || idOf(before) !== idOf(after)) return after;
  const entries = Object.keys({ ...(after as Fields), ...(value as Fields) }).map(
    (key) => [key, rebase(own(before, key), own(after, key), own(value, key))] as const,
  );
  return Object.fromEntries(
    entries.filter(
      ([key, part]) =>
        part !== undefined || (Object.hasOwn(after as Fields, key) && !Object.hasOwn(before as Fields, key)),
    ),
  );
}

/** An item is known by its `id`, or else by itself. */
const byId = (items: unknown[]) => new Map(items.map((item) => [idOf(item) ?? item, item]));

function rebaseItems(...lists: [before: unknown[], after: unknown[], value: unknown[]]): unknown[] {
  const [before, after, value] = [byId(lists[0]), byId(lists[1]), byId(lists[2])];
  // With repeats there is no telling which is which.
  if ([before, after, value].some(({ size }, index) => size < lists[index]!.length)) return lists[1];

  const stayed = [...before.keys()].filter((id) => after.has(id));
  const wasReordered = [...after.keys()].filter((id) => before.has(id)).some((id, index) => id !== stayed[index]);
  const [lead, other] = wasReordered ? [after, value] : [value, after];
  // What only the other list has added goes before the item that it precedes there.
  const added = new Map<unknown, unknown[]>();
  let run: unknown[] = [];
  for (const id of other.keys()) {
    if (lead.has(id)) {
      added.set(id, run);
      run = [];
    } else if (!before.has(id)) run.push(id);
  }
  const kept = [...lead.keys()].filter((id) => other.has(id) || !before.has(id));
  return [...kept.flatMap((id) => [...(added.get(id) ?? []), id]), ...run].map((id) =>
    after.has(id) && value.has(id)
      ? rebase(before.get(id), after.get(id), value.get(id))
      : (after.has(id) ? after : value).get(id),
  );
}
