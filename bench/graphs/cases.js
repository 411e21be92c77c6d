// Each case builds a graph and gives `run`, which does the timed work and returns a checksum, and
// the checksum it must return, worked out without signals. Every library gets its own copy of this file.

const range = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const total = (count, term) => range(count, term).reduce((sum, value) => sum + value, 0);

export function cases({ signal, computed, effect, batch, read, write, scope }) {
  let sum = 0;
  const watch = (node) =>
    effect(() => {
      sum += read(node);
    });
  /** Writes 1..steps. The leading 0 makes every run start from the same state. */
  const drive = (steps, set, term) => ({
    expected: total(steps, (index) => term(index + 1)),
    run() {
      set(0);
      sum = 0;
      for (let step = 1; step <= steps; step++) set(step);
      return sum;
    },
  });

  return {
    chain() {
      const source = signal(0);
      let last = source;
      for (let index = 0; index < 100; index++) {
        const previous = last;
        last = computed(() => read(previous) + 1);
      }
      watch(last);
      return drive(
        4000,
        (step) => write(source, step),
        (step) => step + 100,
      );
    },
    "fan-out"() {
      const source = signal(0);
      range(500, (index) => watch(computed(() => read(source) + index)));
      return drive(
        400,
        (step) => write(source, step),
        (step) => 500 * step + (499 * 500) / 2,
      );
    },
    diamond() {
      const source = signal(0);
      const sides = range(10, () => computed(() => read(source) + 1));
      watch(computed(() => sides.reduce((all, side) => all + read(side), 0)));
      return drive(
        10000,
        (step) => write(source, step),
        (step) => 10 * (step + 1),
      );
    },
    "cut-off"() {
      const source = signal(0);
      let last = computed(() => Math.floor(read(source) / 100));
      for (let index = 0; index < 20; index++) {
        const previous = last;
        last = computed(() => read(previous) + 1);
      }
      watch(last);
      return drive(
        40000,
        (step) => write(source, step),
        (step) => (step % 100 ? 0 : step / 100 + 20),
      );
    },
    "switching dependencies"() {
      const source = signal(0);
      const sides = range(2, (side) => range(5, () => signal(side + 1)));
      range(50, () => watch(computed(() => sides[read(source) % 2].reduce((all, node) => all + read(node), 0))));
      return drive(
        1000,
        (step) => write(source, step),
        (step) => 50 * 5 * ((step % 2) + 1),
      );
    },
    grid() {
      const sources = range(20, () => signal(0));
      let layer = sources;
      for (let depth = 0; depth < 10; depth++) {
        const above = layer;
        layer = range(20, (index) => computed(() => read(above[index]) + read(above[(index + 1) % 20])));
      }
      layer.forEach(watch);
      return drive(
        3000,
        (step) => write(sources[0], step),
        (step) => step * 2 ** 10,
      );
    },
    "batched bindings"() {
      const sources = range(1000, () => signal(0));
      sources.forEach(watch);
      const set = (step) =>
        batch(() => {
          for (const source of sources) write(source, step);
        });
      return drive(300, set, (step) => 1000 * step);
    },
    "create and dispose"() {
      const make = () => {
        for (let index = 0; index < 1000; index++) {
          const source = signal(index);
          watch(computed(() => read(source) + 1));
        }
      };
      return drive(
        100,
        () => scope(make)(),
        () => (1000 * 1001) / 2,
      );
    },
  };
}
