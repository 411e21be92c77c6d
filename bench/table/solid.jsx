import { batch, createSelector, createSignal, For, Show } from "solid-js";
import { render } from "solid-js/web";
import { makeRows, swapped, toggled } from "./data.js";

const [rows, setRows] = createSignal([]);
const [selected, setSelected] = createSignal(0);
const build = (count) =>
  makeRows(count, (id, text) => {
    const [label, setLabel] = createSignal(text);
    return { id, label, setLabel };
  });
const remove = (id) => setRows((all) => all.filter((row) => row.id !== id));

const plainRow =
  (isSelected) =>
  ({ id, label }) => (
    <tr class={isSelected(id) ? "selected" : ""}>
      <td class="id">{id}</td>
      <td class="label">
        <a onClick={() => setSelected(id)}>{label()}</a>
      </td>
      <td class="remove">
        <a onClick={() => remove(id)}>
          <span class="icon" aria-hidden="true" />
        </a>
      </td>
      <td class="rest" />
    </tr>
  );

/** The plain row, with the tricks that Solid has for speed: `textContent`, and handlers that need no closure. */
const tunedRow =
  (isSelected) =>
  ({ id, label }) => (
    <tr class={isSelected(id) ? "selected" : ""}>
      <td class="id" textContent={id} />
      <td class="label">
        <a onClick={[setSelected, id]} textContent={label()} />
      </td>
      <td class="remove">
        <a onClick={[remove, id]}>
          <span class="icon" aria-hidden="true" />
        </a>
      </td>
      <td class="rest" />
    </tr>
  );

const richRow =
  (isSelected) =>
  ({ id, label }) => {
    const isChanged = () => label().endsWith("!");
    return (
      <tr class={isSelected(id) ? "selected" : ""}>
        <td>
          <input type="checkbox" aria-label="Done" checked={isChanged()} />
        </td>
        <td>
          <button type="button" title={label()} onClick={() => setSelected(id)}>
            No. {id}: {label()}
          </button>
        </td>
        <td>
          <button type="button" onClick={() => remove(id)}>
            Remove
          </button>
        </td>
        <td>
          <Show when={isChanged()}>
            <b>changed</b>
          </Show>
        </td>
      </tr>
    );
  };

render(() => {
  const row = (SHAPE === "plain" ? plainRow : SHAPE === "rich" ? richRow : tunedRow)(createSelector(selected));
  return (
    <table>
      <tbody>
        <For each={rows()}>{row}</For>
      </tbody>
    </table>
  );
}, document.getElementById("app"));

window.app = {
  create: (count) => setRows(build(count)),
  append: (count) => setRows((all) => all.concat(build(count))),
  update: () =>
    batch(() => {
      const all = rows();
      for (let index = 0; index < all.length; index += 10) all[index].setLabel((label) => `${label} !`);
    }),
  swap: () => setRows(swapped),
  transform: (change) => setRows(change),
  prepend: (count) => setRows((all) => build(count).concat(all)),
  toggle: () =>
    batch(() => {
      for (const row of rows()) row.setLabel(toggled);
    }),
  clear: () => setRows([]),
};
