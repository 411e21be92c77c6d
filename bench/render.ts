// `renderToString` beside hono/jsx and preact-render-to-string: one table, written as each one's compiled JSX would be.

import { jsx as honoJsx } from "hono/jsx/jsx-runtime";
import { jsx as preactJsx } from "preact/jsx-runtime";
import { renderToString as preactToString } from "preact-render-to-string";
import { jsx } from "../jsx-runtime.ts";
import { renderToString } from "../server.ts";
import { check, figure, interleave, report, times } from "./support.ts";

/** A copy for each library, so that none shares its compiled code with another. */
function tableWith(jsx) {
  const Row = ({ row }) =>
    jsx("tr", {
      class: row.id % 2 ? "odd" : "even",
      children: [
        jsx("td", { class: "id", children: row.id }),
        jsx("td", { children: jsx("a", { href: `/items/${row.id}`, children: row.label }) }),
        jsx("td", { title: row.label, children: ["No. ", row.id] }),
        jsx("td", { children: jsx("span", { class: "icon", "aria-hidden": "true" }) }),
      ],
    });
  return (rows) => jsx("table", { children: jsx("tbody", { children: rows.map((row) => jsx(Row, { row })) }) });
}

/** A lighter table with no component, in which every row has text to escape. */
function plainTableWith(jsx) {
  const rowOf = ({ id }) =>
    jsx("tr", {
      class: id % 2 ? "odd" : "even",
      children: [
        jsx("td", { children: id }),
        jsx("td", { children: jsx("a", { href: `/items/${id}?a=1&b=2`, children: `Item <${id}> & more` }) }),
      ],
    });
  return (rows) => jsx("table", { children: jsx("tbody", { children: rows.map(rowOf) }) });
}

function peersFor(table) {
  const [ours, hono, preact] = [jsx, honoJsx, preactJsx].map((each) => new Function(`return ${table}`)()(each));
  return {
    signalbox: (rows) => renderToString(() => ours(rows)),
    "hono/jsx": (rows) => hono(rows).toString(),
    preact: (rows) => preactToString(preact(rows)),
  };
}

const [components, plain] = [tableWith, plainTableWith].map(peersFor);
// Preact leaves ">" unescaped, so its markup for this table differs.
delete plain.preact;
const results = [];
for (const [PEERS, count] of [[plain, 200], ...[100, 200, 1000, 10_000, 100_000].map((count) => [components, count])]) {
  const rows = Array.from({ length: count }, (_, id) => ({
    id,
    label: id % 10 ? `plain row ${id}` : `this & that ${id}`,
  }));
  const repeats = Math.ceil(20_000 / count);
  const renders = Object.entries(PEERS).map(([name, render]) => {
    check(`the markup of ${name}`, String(render(rows)), PEERS.signalbox(rows));
    // Counting its bytes makes the engine join the string, as sending it would.
    return () => {
      for (let turn = 0; turn < repeats; turn++) Buffer.byteLength(render(rows));
    };
  });
  const ms = (await interleave(renders, 15)).map((time) => time / repeats);
  const name = count.toLocaleString("en") + (PEERS === plain ? ", plain calls" : "");
  results.push([
    name,
    ...[0, 1, 2].map((index) => (ms[index] ? figure(ms[index]) : "")),
    times(ms[0] / ms[1]),
    figure((ms[0] * 1000) / count),
  ]);
}
report("A table as a string (ms)", ["Rows", ...Object.keys(components), "signalbox / Hono", "µs a row"], results);
