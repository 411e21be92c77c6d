// Development warnings about JSX. A production bundle has none of this file.

import { describe } from "../base/errors.js";

const warnedLists = new WeakSet<object>();

export function checkKeys(list: object, keys: unknown[]): void {
  if (warnedLists.has(list) || new Set(keys).size === keys.length) return;
  warnedLists.add(list);
  const seen = new Set();
  const twice = keys.find((key) => seen.size === seen.add(key).size);
  console.warn(`list(): two items have the key ${describe(twice)}; keys must be unique`);
}
