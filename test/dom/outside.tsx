// What other code does to a page, and an app to do it to. For the quick tests and the browsers alike.

import fc from "fast-check";
import { list, mount, signal, when } from "signalbox";

export function textsIn(node) {
  return [...node.childNodes].flatMap((child) => (child.nodeType === 3 ? (child.data ? [child] : []) : textsIn(child)));
}

/** As page translation does. */
export function translate(root) {
  for (const text of textsIn(root)) {
    const font = document.createElement("font");
    font.textContent = text.data;
    text.replaceWith(font);
  }
}

const pick = (nodes, index) => nodes[index % (nodes.length || 1)];

const CHANGES = {
  translate,
  normalize: (root) => root.normalize(),
  highlight(root, index) {
    const text = pick(textsIn(root), index);
    if (!text) return;
    const tail = text.splitText(index % text.length);
    const mark = document.createElement("mark");
    tail.replaceWith(mark);
    mark.append(tail);
  },
  unwrap(root) {
    for (const wrapper of root.querySelectorAll("mark, font")) wrapper.replaceWith(...wrapper.childNodes);
  },
  drag(root, index) {
    const [row, to] = [pick(root.querySelectorAll("li"), index), pick(root.querySelectorAll("ul"), index >> 2)];
    const before = index % 3 ? pick(to.children, index >> 3) : undefined;
    if (row && row !== before) to.insertBefore(row, before ?? null);
  },
  wipe(root, index) {
    pick(root.querySelectorAll("ul, p"), index).textContent = "theirs";
  },
};

const same = (item) => item;

function App({ count, open, left, right }) {
  const row = (id$) => <li>row {id$}</li>;
  const words = (id$) => [id$.get(), when(open, () => "+")];
  return [
    <h1>{count}</h1>,
    <p>
      Total: {count} of{" "}
      {when(
        open,
        () => ["many", <b>{count}</b>, count],
        () => "few",
      )}
      !
    </p>,
    <ul>{list(left, same, row)}</ul>,
    <ul>{when(open, () => list(right, same, row))}</ul>,
    <p>{list(left, same, words)}</p>,
    <p>{() => (count.get() % 2 ? count.get() : <i>even</i>)}</p>,
    () => open.get() && `open ${count.get()}`,
  ];
}

const toSignals = (state) => Object.fromEntries(Object.entries(state).map(([name, value]) => [name, signal(value)]));

/** What a reader would see: the markup, less the wrappers that only restyle text. */
const seen = (root) => root.innerHTML.replace(/<\/?(font|mark)>/g, "");

const ids = fc.shuffledSubarray([1, 2, 3, 4, 5]);
const step = fc.record({
  changes: fc.array(fc.tuple(fc.constantFrom(...Object.keys(CHANGES)), fc.nat(255)), { maxLength: 4 }),
  state: fc.record({ open: fc.boolean(), left: ids, right: ids }),
});

/** After any outside changes, an update of every signal leaves the page as a fresh render would. */
export const matchesFreshRender = (equal) =>
  fc.property(fc.array(step, { minLength: 1, maxLength: 6 }), (steps) => {
    const signals = toSignals({ count: 0, open: true, left: [1, 2], right: [3] });
    const [page, fresh] = [document.body.appendChild(<div />), <div />];
    const end = mount(page, () => <App {...signals} />);
    try {
      for (const [index, { changes, state }] of steps.entries()) {
        for (const [name, where] of changes) CHANGES[name](page, where);
        const next = { count: (index + 1) * 101, ...state };
        // Through the other value, so that every branch has an update to do.
        signals.open.update((open) => !open);
        for (const [name, value] of Object.entries(next)) signals[name].set(value);
        mount(fresh, () => <App {...toSignals(next)} />);
        equal(seen(page), seen(fresh));
      }
    } finally {
      end();
      page.remove();
    }
    equal(page.childNodes.length, 0);
  });
