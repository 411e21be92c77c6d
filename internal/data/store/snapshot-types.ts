// The return type of `snapshot`.

import type { SignalMap, SignalSet } from "./collections.js";

/** `T`, with each `SignalMap` or `SignalSet` replaced by a Map or Set. If `T` contains neither, this is `T` itself. */
export type Snapshot<T> = Choices<T>["same"];

/**
 * `Choices<T>["same"]` resolves to the `same` property (`T`) if that exists, and otherwise to the index signature
 * (`Plain<T>`). A conditional type would be simpler, but for a generic `T` it would not be assignable to or from `T`.
 * Overloads of `snapshot` would break `items.map(snapshot)`.
 */
type Choices<T> = Record<Unchanged<T>, T> & Record<string, Plain<T> | Record<Unchanged<T>, T>[Unchanged<T>]>;

/** The key "same" if a snapshot of `T` is assignable to `T`, and otherwise `never`. */
type Unchanged<T> = [Plain<T>] extends [T] ? "same" : never;

/** Recursively replaces `SignalMap` with Map, and `SignalSet` with Set. */
type Plain<T> =
  T extends SignalMap<infer K, infer V>
    ? Map<K, Plain<V>>
    : T extends SignalSet<infer V>
      ? Set<Plain<V>>
      : T extends Map<infer K, infer V>
        ? IfExactly<T, Map<K, V>, Map<K, Plain<V>>>
        : T extends Set<infer V>
          ? IfExactly<T, Set<V>, Set<Plain<V>>>
          : T extends readonly (infer V)[]
            ? Items<T, V>
            : T extends Leaf
              ? T
              : IfExactly<T, { [K in keyof T]: T[K] }, { [K in keyof T]: Plain<T[K]> }>;

/** The types that `Plain` leaves unchanged, without recursing into them. */
type Leaf = string | number | bigint | boolean | symbol | null | undefined | Date | EventTarget | Method;
type Method = (...args: never[]) => unknown;

/** `Then` if `T` has no more members than `Shape`. Otherwise `T`, as for a subclass or a class with private members. */
type IfExactly<T, Shape, Then> = Shape extends T ? Then : T;

/**
 * `Plain` for arrays and tuples. TypeScript evaluates a mapped array type eagerly, and would never finish a recursive
 * one. So only the outermost tuple is mapped element by element.
 */
type Items<T, V> = V[] extends T
  ? T extends V[]
    ? Plain<V>[]
    : readonly Plain<V>[]
  : { [K in keyof T]: UnlessTuple<T[K]> };

type UnlessTuple<T> = T extends readonly (infer V)[] ? IfExactly<T, V[], Plain<V>[]> : Plain<T>;
