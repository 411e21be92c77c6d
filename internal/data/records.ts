// Comparing plain data, for the code that merges one version of it with another.

import { keyOf } from "./cache-key.js";

export type Fields = Record<string, unknown>;

export const isEqual = (a: unknown, b: unknown): boolean => Object.is(a, b) || keyOf([a]) === keyOf([b]);

export const own = (object: unknown, key: string): unknown =>
  Object.hasOwn(object as Fields, key) ? (object as Fields)[key] : undefined;
