import { batch, list, mount, selector, signal, when } from "../../index.js";
import { makeRows, swapped, toggled } from "./data.js";

const rows = signal([]);
const selected = signal(0);
const isSelected = selector(selected);
const build = (count) => makeRows(count, (id, label) => ({ id, label: signal(label) }));
const remove = (id) => rows.update((all) => all.filter((row) => row.id !== id));

function PlainRow({ id, label }) {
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

function RichRow({ id, label }) {
  const isChanged = () => label.get().endsWith("!");
  return (
    <tr class={() => (isSelected(id) ? "selected" : "")}>
      <td>
        <input type="checkbox" aria-label="Done" checked={isChanged} />
      </td>
      <td>
        <button type="button" title={label} onclick={() => selected.set(id)}>
          No. {id}: {label}
        </button>
      </td>
      <td>
        <button type="button" onclick={() => remove(id)}>
          Remove
        </button>
      </td>
      <td>
        {when(isChanged, () => (
          <b>changed</b>
        ))}
      </td>
    </tr>
  );
}

function TunedRow({ row }) {
  return (
    <tr class={{ selected: () => isSelected(row.id) }}>
      <td class="id">{row.id}</td>
      <td class="label">
        <a onclick={() => selected.set(row.id)}>{row.label}</a>
      </td>
      <td class="remove">
        <a onclick={() => remove(row.id)}>
          <span class="icon" aria-hidden="true" />
        </a>
      </td>
      <td class="rest" />
    </tr>
  );
}

const Row = SHAPE === "plain" ? PlainRow : SHAPE === "rich" ? RichRow : (row) => <TunedRow row={row} />;

mount("#app", () => (
  <table>
    <tbody>
      {list(
        rows,
        (row) => row.id,
        (row$) => Row(row$.peek()),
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
  transform: (change) => rows.update(change),
  prepend: (count) => rows.update((all) => build(count).concat(all)),
  toggle: () =>
    batch(() => {
      for (const row of rows.get()) row.label.update(toggled);
    }),
  clear: () => rows.set([]),
};
