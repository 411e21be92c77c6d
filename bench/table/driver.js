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
    const { prepare, aim, act, repeat = 1 } = operations[name];
    prepare();
    app.flush?.();
    layout();
    gc();
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve, 10)));
    let script = 0;
    let total = 0;
    for (let turn = 0; turn < repeat; turn++) {
      const target = aim?.(turn);
      const start = performance.now();
      act(target);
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
    app.create(count);
    app.flush?.();
  },
};
