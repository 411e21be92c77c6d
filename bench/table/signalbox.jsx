import { batch, list, mount, selector, signal } from "../../index.js";
import { makeRows, swapped } from "./data.js";

const rows = signal([]);
const selected = signal(0);
const isSelected = selector(selected);
const build = (count) => makeRows(count, (id, label) => ({ id, label: signal(label) }));
const remove = (id) => rows.update((all) => all.filter((row) => row.id !== id));

function Row({ id, label }) {
  return (
    <tr class={() => (isSelected(id) ? "selected" : "")}>
      <td class="id">{id}</td>
      <td class="label">
        <a onclick={() => selected.set(id)}>{label}</a>
      </td>
      <td class="remove">
        <a onclick={() => remove(id)}>
          <span class="icon" aria-hidden="true" />
        </a>
      </td>
      <td class="rest" />
    </tr>
  );
}

mount("#app", () => (
  <table>
    <tbody>
      {list(
        rows,
        (row) => row.id,
        (row$) => Row(row$.get()),
      )}
    </tbody>
  </table>
));

window.app = {
  create: (count) => rows.set(build(count)),
  append: (count) => rows.update((all) => all.concat(build(count))),
  update: () =>
    batch(() => {
      const all = rows.get();
      for (let index = 0; index < all.length; index += 10) all[index].label.update((label) => `${label} !`);
    }),
  swap: () => rows.update(swapped),
  clear: () => rows.set([]),
};
