// The table with no library: a cloned template and one listener.

import { makeRows, swapped } from "./data.js";

const template = document.createElement("template");
template.innerHTML =
  '<tr><td class="id"> </td><td class="label"><a> </a></td>' +
  '<td class="remove"><a><span class="icon" aria-hidden="true"></span></a></td><td class="rest"></td></tr>';
const model = document.importNode(template.content.firstChild, true);
const body = document.getElementById("app").appendChild(document.createElement("table")).createTBody();
let rows = [];
let selected;

function append(count) {
  const added = makeRows(count, (id, label) => {
    const element = model.cloneNode(true);
    const text = element.firstChild.nextSibling.firstChild.firstChild;
    element.firstChild.firstChild.data = id;
    text.data = label;
    body.appendChild(element);
    return { element, text, label };
  });
  rows = rows.concat(added);
}

function clear() {
  body.textContent = "";
  rows = [];
}

body.addEventListener("click", ({ target }) => {
  const element = target.closest("tr");
  if (target.closest(".remove")) {
    rows = rows.filter((row) => row.element !== element);
    element.remove();
  } else {
    if (selected) selected.className = "";
    selected = element;
    element.className = "selected";
  }
});

window.app = {
  create(count) {
    clear();
    append(count);
  },
  append,
  update() {
    for (let index = 0; index < rows.length; index += 10) {
      rows[index].label += " !";
      rows[index].text.data = rows[index].label;
    }
  },
  swap() {
    rows = swapped(rows);
    body.insertBefore(rows[1].element, rows[2].element);
    body.insertBefore(rows[998].element, rows[999].element);
  },
  clear,
};
