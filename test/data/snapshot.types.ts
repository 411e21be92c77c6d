import { SignalMap, SignalSet, type Snapshot, signal, snapshot, store } from "signalbox";

const state = store({
  stock: new SignalMap<string, { tags: SignalSet<string> }>(),
  rows: [{ picked: new SignalSet<number>() }],
  pair: [1, new SignalSet<number>()] as [number, SignalSet<number>?],
  at: new Date(),
  count: signal(0),
});
const copy = snapshot(state);
copy satisfies Snapshot<typeof state>;
copy.stock = new Map([["oil", { tags: new Set(["new"]) }]]);
copy.rows = [{ picked: new Set([1]) }];
copy.pair = [2, new Set([1])];
state.at = copy.at;
state.count = copy.count;
// @ts-expect-error: a plain Map would not be tracked
state.stock = snapshot(state).stock;
// @ts-expect-error: nor would a plain Set
state.rows[0]!.picked = snapshot(state.rows[0]!.picked);

interface Tree {
  open: SignalSet<string>;
  children: Tree[];
}
declare const tree: Tree;
snapshot(tree).children[0]!.children[0]!.open = new Set();

// All else keeps its type.
type Json = string | number | null | Json[] | { [key: string]: Json };
type Nested = [number, Nested?];
class Account {
  #secret = 1;
  reveal = () => this.#secret;
}
interface Mixed {
  json: Json;
  nested: Nested;
  account: Account;
  node: HTMLElement;
  made: typeof Account;
  bytes: Uint8Array;
  later: Promise<number>;
  id: string & { brand: "id" };
  fixed: readonly number[];
  lookup: ReadonlyMap<string, number>;
  unknown: unknown;
  next?: Mixed;
}
export const mixed = (value: Mixed): Mixed => snapshot(value);
export const json = (value: Json): Json => snapshot(value);
export const named = (value: Mixed): Mixed => snapshot<Mixed>(value);
export const mapped = (values: Mixed[]): Mixed[] => values.map(snapshot);
export const generic = <T>(value: T): T => snapshot(value);
export const bounded = <T extends object>(value: { items: T[] }): T[] => snapshot(value).items;
export const listed = <T extends { id: number }>(values: T[]): T[] => snapshot(values);
export const id = <T extends { id: number }>(value: T): number => snapshot(value).id;
export const spread = <T extends object>(value: T): T => ({ ...snapshot(value) });
export const ids = <T extends { id: number }>(values: T[]): number[] => snapshot(values).map((value) => value.id);
export const keyed = <T, K extends keyof T>(value: T, key: K): T[K] => snapshot(value)[key];
export const copier: <T>(value: T) => T = snapshot;
export function reset<T>(value: T): T {
  let copied = snapshot(value);
  if (!copied) copied = value;
  return copied;
}
export const untyped: number = snapshot(JSON.parse("1"));
