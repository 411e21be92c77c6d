// Many optimistic saves at once.

import { field, optimistic, signal, store } from "../index.ts";
import { check, figure, interleave, report, times } from "./support.ts";

const createRows = () => Array.from({ length: 1000 }, (_, id) => ({ id, title: `Row ${id}`, likes: 0 }));
const like = (id) => (rows) => rows.map((row) => (row.id === id ? { ...row, likes: row.likes + 1 } : row));
const TARGETS = [() => signal(createRows()), () => field(store({ rows: createRows() }), "rows")];

/** Starts `count` saves, with a write by other code after each if `hasWrites`. Then all succeed, or all fail. */
const work = (count, fails, hasWrites) => (create) => async () => {
  const target = create();
  const { promise, resolve, reject } = Promise.withResolvers();
  const saves = Array.from({ length: count }, (_, id) => {
    const save = optimistic(target, like(id), () => promise);
    if (hasWrites) target.update(like(999));
    return save;
  });
  (fails ? reject : resolve)();
  await Promise.allSettled(saves);
  check(
    "likes",
    target.get().reduce((sum, { likes }) => sum + likes, 0),
    (fails ? 0 : count) + (hasWrites ? count : 0),
  );
};
// The same changes with no `optimistic`, to show what reading through the store's proxies costs.
const bare = (create) => () => {
  const target = create();
  for (let id = 0; id < 100; id++) target.update(like(id));
};

const rows = [];
for (const [name, run] of Object.entries({
  "100 changes, with no optimistic": bare,
  "100 saves succeed": work(100),
  "1,000 saves fail together": work(1000, true),
  "200 fail, with a write after each": work(200, true, true),
})) {
  const ms = await interleave(TARGETS.map(run), 11);
  rows.push([name, ...ms.map(figure), times(ms[1] / ms[0])]);
}
report("Optimistic saves on 1,000 rows (ms)", ["Work", "A signal", "A store's field", "Ratio"], rows);
