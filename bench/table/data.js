const WORDS = [
  "quiet",
  "amber",
  "narrow",
  "steam",
  "night",
  "goods",
  "branch",
  "local",
  "express",
  "siding",
  "junction",
];

let nextId = 1;

/** `count` new rows, each made by `make(id, label)`. Every app gets the same ones in the same order. */
export function makeRows(count, make) {
  const rows = new Array(count);
  for (let index = 0; index < count; index++) {
    const id = nextId++;
    rows[index] = make(id, `${WORDS[id % 11]} ${WORDS[id % 7]} ${WORDS[id % 5]}`);
  }
  return rows;
}

export function swapped(rows) {
  const copy = rows.slice();
  [copy[1], copy[998]] = [copy[998], copy[1]];
  return copy;
}
