// Comparing plain data, for the code that merges one version of it with another.

import { cacheKeyOf } from "./cache/key.js";

export type Fields = Record<string, unknown>;

export const equal = (a: unknown, b: unknown): boolean => Object.is(a, b) || cacheKeyOf([a]) === cacheKeyOf([b]);

export const ownProperty = (object: unknown, key: string): unknown =>
  Object.hasOwn(object as Fields, key) ? (object as Fields)[key] : undefined;
