import { batch, createSelector, createSignal, For } from "solid-js";
import { render } from "solid-js/web";
import { makeRows, swapped } from "./data.js";

const [rows, setRows] = createSignal([]);
const [selected, setSelected] = createSignal(0);
const build = (count) =>
  makeRows(count, (id, text) => {
    const [label, setLabel] = createSignal(text);
    return { id, label, setLabel };
  });
const remove = (id) => setRows((all) => all.filter((row) => row.id !== id));

render(() => {
  const isSelected = createSelector(selected);
  return (
    <table>
      <tbody>
        <For each={rows()}>
          {({ id, label }) => (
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
          )}
        </For>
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
  clear: () => setRows([]),
};
