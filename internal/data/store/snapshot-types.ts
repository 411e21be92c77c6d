// The type of what `snapshot` gives.

import type { SignalMap, SignalSet } from "./collections.js";

/** `T`, with a Map or Set in place of each `SignalMap` or `SignalSet`. With none of those, it is `T` itself. */
export type Snapshot<T> = Choices<T>["same"];

/**
 * The property if it is there, and else the index signature. A conditional type would say that more plainly, but
 * while `T` is generic it could not be used as a `T`, nor a `T` as it. Overloads would break `items.map(snapshot)`.
 */
type Choices<T> = Record<Unchanged<T>, T> & Record<string, Plain<T> | Record<Unchanged<T>, T>[Unchanged<T>]>;

type Unchanged<T> = [Plain<T>] extends [T] ? "same" : never;

type Plain<T> =
  T extends SignalMap<infer K, infer V>
    ? Map<K, Plain<V>>
    : T extends SignalSet<infer V>
      ? Set<Plain<V>>
      : T extends Map<infer K, infer V>
        ? IfJust<T, Map<K, V>, Map<K, Plain<V>>>
        : T extends Set<infer V>
          ? IfJust<T, Set<V>, Set<Plain<V>>>
          : T extends readonly (infer V)[]
            ? Items<T, V>
            : T extends Carried
              ? T
              : IfJust<T, { [K in keyof T]: T[K] }, { [K in keyof T]: Plain<T[K]> }>;

/** What is not looked into. */
type Carried = string | number | bigint | boolean | symbol | null | undefined | Date | EventTarget | Method;
type Method = (...args: never[]) => unknown;

/** A `T` that has more than `Shape` does stays as it is: a subclass, or a class with private members. */
type IfJust<T, Shape, Then> = Shape extends T ? Then : T;

/** TypeScript maps an array at once, and would never finish a recursive one. So only an outermost tuple is mapped. */
type Items<T, V> = V[] extends T
  ? T extends V[]
    ? Plain<V>[]
    : readonly Plain<V>[]
  : { [K in keyof T]: UnlessTuple<T[K]> };

type UnlessTuple<T> = T extends readonly (infer V)[] ? IfJust<T, V[], Plain<V>[]> : Plain<T>;
