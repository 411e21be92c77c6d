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

/** Opens or closes the branch of a rich row. */
export const toggled = (label) => (label.endsWith("!") ? label.slice(0, -1) : `${label}!`);

export const pageRows = (name) => Array.from({ length: 500 }, (_, id) => ({ id, label: `${name} ${id}` }));

export const blankValues = (count) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [`field${index}`, "ok"]));

/** A cheap validator that looks at every field. */
export function validate(values) {
  const messages = {};
  for (const name of Object.keys(values)) if (values[name].length < 2) messages[name] = "Too short";
  return messages;
}
