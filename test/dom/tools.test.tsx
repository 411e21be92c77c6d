// The tools that walk a page under happy-dom: Testing Library, and the test runner's own snapshots.

import { expect, test } from "bun:test";
import { findByText, prettyDOM } from "@testing-library/dom";
import { list, signal, when } from "signalbox";

const Inbox = ({ n }) => (
  <div>
    <p>You have {n} items</p>
    {when(n, () => list([1], (id) => <i>{id}</i>))}
  </div>
);

test("Testing Library prints a page, finds mixed live text, and gives up on what is not there", async () => {
  const n = signal(2);
  const view = <Inbox n={n} />;
  expect(prettyDOM(view, undefined, { highlight: false }).replace(/\s+/g, " ")).toBe(
    "<div> <p> You have 2 items </p> <i> 1 </i> </div>",
  );
  setTimeout(() => n.set(3));
  expect((await findByText(view, "You have 3 items")).localName).toBe("p");
  await expect(findByText(view, "You have 4 items", {}, { timeout: 20 })).rejects.toThrow("Unable to find");
});

test("a node carries nothing that a snapshot would print", () => {
  const view = <Inbox n={signal(2)} />;
  expect(view.firstChild).toMatchInlineSnapshot(`
    <p>
      You have 
      
      2
      
       items
    </p>
  `);
});
