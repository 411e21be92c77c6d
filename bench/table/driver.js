// Runs in the page beside one app. `act` is timed; `prepare` puts the table in its starting state.

const body = () => document.querySelector("tbody");
const link = (row, cell) => body().rows[row].cells[cell].firstElementChild;
const filled = () => app.create(1000);
const emptied = () => app.clear();

// The quick operations are repeated, since the clock ticks in steps of 5 µs.
const operations = {
  "create 1,000": { prepare: emptied, act: () => app.create(1000) },
  "create 10,000": { prepare: emptied, act: () => app.create(10000) },
  "replace 1,000": { prepare: filled, act: () => app.create(1000) },
  "update every 10th": { prepare: filled, act: () => app.update(), repeat: 5 },
  select: { prepare: filled, aim: (turn) => link(turn * 7, 1), act: (target) => target.click(), repeat: 40 },
  swap: { prepare: filled, act: () => app.swap(), repeat: 11 },
  remove: { prepare: filled, aim: () => link(4, 2), act: (target) => target.click(), repeat: 11 },
  "append 1,000": { prepare: filled, act: () => app.append(1000) },
  "clear 1,000": { prepare: filled, act: emptied },
};

const transform = (change) => ({ prepare: filled, act: () => app.transform(change) });
/** A fixed scramble, so that every app gets the same order. */
const scramble = (id) => Math.imul(id, 0x9e3779b1) >>> 0;
let hidden;
const halveOrRestore = (rows) => {
  if (rows.length < 1000) return hidden;
  hidden = rows;
  return rows.filter((row) => row.id % 2);
};
const firstInput = () => document.querySelector("input");
/** Types in the first field, whose message comes and goes every other key. `touched` selects the fields to blur first. */
const keystroke = (touched) => ({
  prepare() {
    for (const input of document.querySelectorAll(touched)) input.dispatchEvent(new Event("blur"));
  },
  aim: (turn) => Object.assign(firstInput(), { value: ["abc", "ab", "a", ""][turn % 4] }),
  act: (input) => void input.dispatchEvent(new Event("input", { bubbles: true })),
  repeat: 20,
});

const everyday = {
  reverse: transform((rows) => rows.toReversed()),
  sort: transform((rows) => rows.toSorted((a, b) => (a.id % 11) - (b.id % 11))),
  shuffle: transform((rows) => rows.toSorted((a, b) => scramble(a.id) - scramble(b.id))),
  "filter to half and back": { ...transform(halveOrRestore), repeat: 2 },
  "prepend 100": { prepare: filled, act: () => app.prepend(100) },
  "toggle a branch in every row": { prepare: filled, act: () => app.toggle(), repeat: 2 },
  "switch pages": {
    aim: () => document.querySelector("a"),
    async act(link) {
      link.click();
      // A router may render in a microtask.
      for (let turn = 0; link.isConnected; turn++) {
        if (turn > 1000) throw new Error("The page did not change");
        await app.flush?.();
      }
    },
    repeat: 2,
  },
  keystroke: keystroke("tr:first-child input"),
  "keystroke with all touched": keystroke("input"),
};

function digest() {
  let hash = 0;
  for (const row of body().rows) {
    const text = `${row.className}|${row.textContent}|${row.querySelectorAll("*").length}`;
    for (let index = 0; index < text.length; index++) hash = (hash * 31 + text.charCodeAt(index)) | 0;
  }
  return `${body().rows.length} rows, hash ${hash}`;
}

const layout = () => document.body.offsetHeight;

window.driver = {
  names: Object.keys(operations),
  async run(name) {
    const { prepare, aim, act, repeat = 1 } = operations[name] ?? everyday[name];
    prepare?.();
    app.flush?.();
    layout();
    gc();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 10)));
    let script = 0;
    let total = 0;
    for (let turn = 0; turn < repeat; turn++) {
      const target = aim?.(turn);
      const start = performance.now();
      const acting = act(target);
      if (acting instanceof Promise) await acting;
      app.flush?.();
      script += performance.now() - start;
      layout();
      total += performance.now() - start;
    }
    const result = { script: script / repeat, total: total / repeat, digest: digest() };
    // Nothing is left to paint while the next app has its turn.
    this.fill(0);
    return result;
  },
  fill(count) {
    app.create?.(count);
    app.flush?.();
  },
};
