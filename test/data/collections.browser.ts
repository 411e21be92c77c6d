import { computed, SignalMap, SignalSet } from "signalbox";
import { equal } from "../support/kit.js";

const unwrapped = (Tracked, Plain) =>
  Reflect.ownKeys(Plain.prototype).filter(
    (name) => name !== Symbol.toStringTag && !Object.hasOwn(Tracked.prototype, name),
  );

export const cases = {
  "no method of this engine's Map or Set goes round the tracking"() {
    const [map, set] = [new SignalMap(), new SignalSet()];
    equal([unwrapped(SignalMap, Map), unwrapped(SignalSet, Set)], [[], []]);
    const sizes = [() => new Map(map), () => new Set(set), () => set.union(new Set()), () => new Set().union(set)].map(
      (copy) => computed(() => copy().size),
    );
    for (const size of sizes) size.get();
    map.set(1, 1);
    set.add(1);
    equal(
      sizes.map((size) => size.get()),
      [1, 1, 1, 1],
    );
  },
};
