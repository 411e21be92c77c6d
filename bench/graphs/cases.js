// Each case builds a graph and gives `run`, which does the timed work and returns a checksum, and
// the checksum it must return, worked out without signals. `prepare` and `finish` are not timed.
// Every library gets its own copy of this file.

const range = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const total = (count, term) => range(count, term).reduce((sum, value) => sum + value, 0);

/** With no graph left alive, an engine may also drop the code that it compiled for one. A new page starts so. */
const collectGarbage = () => (globalThis.Bun ? Bun.gc(true) : [gc(), gc()]);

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

  /** Layers of four computeds, each with an effect. Only the first update of a new graph is timed. */
  function firstUpdate(depth) {
    const step = ([a, b, c, d], make) => [make(() => [b]), make(() => [a, c]), make(() => [b, d]), make(() => [c])];
    let plain = [4, 3, 2, 1];
    for (let index = 0; index < depth; index++) plain = step(plain, (inputs) => inputs().reduce((a, b) => a + b) % 997);
    let graphs = [];
    let end;
    const build = () => {
      const sources = range(4, (index) => signal(index + 1));
      let layer = sources;
      for (let index = 0; index < depth; index++) {
        layer = step(layer, (inputs) => {
          const [first, second] = inputs();
          return computed(second ? () => (read(first) + read(second)) % 997 : () => read(first));
        });
        layer.forEach(watch);
      }
      return { sources, layer };
    };
    return {
      expected: 3 * plain.reduce((a, b) => a + b),
      prepare() {
        collectGarbage();
        end = scope(() => {
          graphs = range(3, build);
        });
      },
      finish() {
        end();
        end = graphs = undefined;
      },
      run: () =>
        total(3, (index) => {
          const { sources, layer } = graphs[index];
          batch(() => range(4, (at) => write(sources[at], 4 - at)));
          return total(4, (at) => read(layer[at]));
        }),
    };
  }

  /** `depth` layers of `width` computeds with `inputs` inputs each. With `skips`, some leave one out while another is odd. */
  function layers({ width, depth, inputs, steps, skips, watched = true }) {
    const formula = (above, index, get) => {
      const first = get(above[index]);
      let value = first;
      const count = skips && index % 2 && first % 2 ? inputs - 1 : inputs;
      for (let at = 1; at < count; at++) value += get(above[(index + at) % width]);
      return skips ? value % 1009 : value;
    };
    const stack = (top, make) =>
      range(depth, () => 0).reduce((above) => range(width, (index) => make(above, index)), top);
    const sources = range(width, () => signal(0));
    const leaves = stack(sources, (above, index) => computed(() => formula(above, index, read)));
    const readAll = () => leaves.reduce((all, leaf) => all + read(leaf), 0);
    if (watched) effect(() => void readAll());
    const values = range(width, () => 0);
    const expected = total(steps, (step) => {
      values[step % width] = step + 1;
      const bottom = stack(values, (above, index) => formula(above, index, Number));
      return bottom.reduce((a, b) => a + b);
    });
    return {
      expected,
      prepare: () => batch(() => range(width, (index) => write(sources[index], 0))),
      run() {
        let all = 0;
        for (let step = 0; step < steps; step++) {
          write(sources[step % width], step + 1);
          all += readAll();
        }
        return all;
      },
    };
  }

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
    "create signals": () => ({
      expected: 299_999,
      prepare: collectGarbage,
      run: () => read(range(300_000, (index) => signal(index)).at(-1)),
    }),
    "create effects"() {
      let sources;
      return {
        expected: 2 * total(50_000, Number),
        prepare() {
          collectGarbage();
          sources = range(50_000, (index) => signal(index));
          sum = 0;
        },
        run() {
          scope(() => {
            for (let index = 0; index < 100_000; index++) watch(sources[index >> 1]);
          })();
          return sum;
        },
        finish() {
          sources = undefined;
        },
      };
    },
    "many writes in a batch"() {
      const source = signal(0);
      range(4, () => watch(source));
      const set = (step) =>
        batch(() => {
          for (let value = -1000; value <= step; value++) write(source, value);
        });
      return drive(200, set, (step) => 4 * step);
    },
    "first update, 1,000 layers": () => firstUpdate(1000),
    "first update, 2,500 layers": () => firstUpdate(2500),
    "500 layers of 5, three inputs": () => layers({ width: 5, depth: 500, inputs: 3, steps: 50 }),
    "5 layers of 1,000, 25 inputs": () => layers({ width: 1000, depth: 5, inputs: 25, steps: 60 }),
    "15 layers of 100, changing inputs": () => layers({ width: 100, depth: 15, inputs: 6, steps: 100, skips: true }),
    "10 layers of 10, no effect": () =>
      layers({ width: 10, depth: 10, inputs: 6, steps: 600, skips: true, watched: false }),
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
