import { $, For, render, tick, useSelector } from "voby";
import { makeRows, swapped } from "./data.js";

const rows = $([]);
const selected = $(0);
const build = (count) => makeRows(count, (id, label) => ({ id, label: $(label) }));
const remove = (id) => rows((all) => all.filter((row) => row.id !== id));

function Table() {
  const isSelected = useSelector(selected);
  return (
    <table>
      <tbody>
        <For values={rows}>
          {({ id, label }) => (
            <tr class={{ selected: isSelected(id) }}>
              <td class="id">{id}</td>
              <td class="label">
                <a onClick={() => selected(id)}>{label}</a>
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
}

render(<Table />, document.getElementById("app"));

window.app = {
  create: (count) => rows(build(count)),
  append: (count) => rows((all) => all.concat(build(count))),
  update() {
    const all = rows();
    for (let index = 0; index < all.length; index += 10) all[index].label((label) => `${label} !`);
  },
  swap: () => rows(swapped),
  clear: () => rows([]),
  flush: tick,
};
