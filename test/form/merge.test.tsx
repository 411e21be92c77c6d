// How `reset(values, { keepDirty: true })` pairs the user's rows with the server's, where no ID says so.
import { expect, test } from "bun:test";
import { effect, form, snapshot } from "signalbox";
import { settle, slow } from "../router/support.js";
import { tick } from "../support/helpers.js";

const keep = { keepDirty: true };
const create = (initial, submit = () => {}) => form({ initial, submit });

test("an edit stays in its row when equal rows differ afterwards", () => {
  const f = create({ days: [{ hours: 0 }, { hours: 0 }, { hours: 0 }] });
  f.field("days.1.hours").set(5);
  f.reset({ days: [{ hours: 8 }, { hours: 0 }, { hours: 0 }] }, keep);
  expect(snapshot(f.values).days).toEqual([{ hours: 8 }, { hours: 5 }, { hours: 0 }]);
});

test("an edited item adds no row", () => {
  const f = create({ lines: ["", "", ""] });
  f.field("lines.2").set("x");
  f.reset({ lines: ["a", "", ""] }, keep);
  expect(snapshot(f.values).lines).toEqual(["a", "", "x"]);
});

test("a pair stays a pair", () => {
  const f = create({ range: [0, 100] });
  f.field("range.0").set(10);
  f.reset({ range: [100, 200] }, keep);
  expect(snapshot(f.values).range.length).toBe(2);
});

test("a late record keeps its first row", () => {
  const f = create({ rows: [{ t: "" }] });
  f.field("rows.0.t").set("mine");
  f.reset(
    {
      rows: [
        { id: 1, t: "one" },
        { id: 2, t: "two" },
      ],
    },
    keep,
  );
  expect(
    snapshot(f.values)
      .rows.map((r) => r.t)
      .sort(),
  ).toEqual(["mine", "one", "two"]);
});

test("a saved row with nested rows is not doubled", async () => {
  const save = slow();
  const f = create({ s: [{ id: 1, t: "old", q: [] }] }, save);
  f.array("s").push({ t: "new", q: [{ t: "q1" }] });
  const p = f.submit();
  await settle();
  f.array("s.1.q").push({ t: "q2" });
  save.calls[0].resolve({
    s: [
      { id: 2, t: "new", q: [{ id: 7, t: "q1" }] },
      { id: 1, t: "old", q: [] },
    ],
  });
  f.reset(await p, keep);
  expect(snapshot(f.values).s).toEqual([
    { id: 2, t: "new", q: [{ id: 7, t: "q1" }, { t: "q2" }] },
    { id: 1, t: "old", q: [] },
  ]);
});

test("a saved row that the server trims and sorts is not doubled", async () => {
  const save = slow();
  const f = create({ rows: [{ id: 1, t: "m", n: 1 }] }, save);
  f.array("rows").push({ t: "a ", n: 1 });
  const p = f.submit();
  await settle();
  f.values.rows[1].n = 2;
  save.calls[0].resolve({
    rows: [
      { id: 2, t: "a", n: 1 },
      { id: 1, t: "m", n: 1 },
    ],
  });
  f.reset(await p, keep);
  expect(snapshot(f.values).rows).toEqual([
    { id: 2, t: "a", n: 2 },
    { id: 1, t: "m", n: 1 },
  ]);
});

test("a row with a placeholder id is not doubled", async () => {
  const save = slow();
  const f = create({ rows: [] }, save);
  f.array("rows").push({ id: 0, t: "a" });
  const p = f.submit();
  await settle();
  f.values.rows[0].t = "ab";
  save.calls[0].resolve({ rows: [{ id: 5, t: "a" }] });
  f.reset(await p, keep);
  expect(snapshot(f.values).rows).toEqual([{ id: 5, t: "ab" }]);
});

test("a multiple select gets no value twice", () => {
  const f = create({ tags: ["a"] });
  const el = document.body.appendChild(
    <select multiple bind:value={f.field("tags")}>
      <option value="a">a</option>
      <option value="b">b</option>
    </select>,
  );
  el.options[0].selected = false;
  el.options[1].selected = true;
  for (const type of ["input", "change"]) el.dispatchEvent(new Event(type, { bubbles: true }));
  el.remove();
  expect(snapshot(f.values).tags).toEqual(["b"]);
  f.reset({ tags: ["a", "b"] }, keep);
  expect(snapshot(f.values).tags).toEqual(["b"]);
});

test("an autosave that resets the form in its submit saves once", async () => {
  let saves = 0,
    first = true;
  const f = create({ text: "", rev: 0 }, async (values) => {
    await tick();
    if (++saves < 30) f.reset({ ...values, rev: saves }, keep);
  });
  const stop = effect(() => {
    snapshot(f.values);
    if (!first) f.submit();
    first = false;
  });
  f.values.text = "a";
  await Bun.sleep(200);
  stop();
  expect(saves).toBe(1);
});
