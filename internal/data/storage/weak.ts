// Helpers for referencing objects without keeping them alive.

let registry: FinalizationRegistry<() => unknown> | undefined;

/** Calls `cleanup` some time after `target` is garbage-collected. `cleanup` must not reference `target`. */
export function whenCollected(target: object, cleanup: () => unknown): void {
  registry ??= new FinalizationRegistry((callback) => callback());
  registry.register(target, cleanup);
}

/** A collection that holds its members weakly. Unlike a WeakSet, it can list them. */
export class WeakList<T extends object> {
  readonly #references = new Set<WeakRef<T>>();

  add(member: T): void {
    const reference = new WeakRef(member);
    this.#references.add(reference);
    whenCollected(member, () => this.#references.delete(reference));
  }

  members(): T[] {
    return [...this.#references].flatMap((reference) => reference.deref() ?? []);
  }
}
