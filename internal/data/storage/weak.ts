// Holding things without keeping them alive.

let registry: FinalizationRegistry<() => unknown> | undefined;

/** Calls `forget` some time after `target` is collected. It must not lead to `target`. */
export function whenCollected(target: object, forget: () => unknown): void {
  registry ??= new FinalizationRegistry((held) => held());
  registry.register(target, forget);
}

/** A WeakSet that can be listed. */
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
