// Tests of the harness itself: input events are trusted, and automation has not lifted the browser's usual limits.

import Sortable from "sortablejs";
import { equal, eventually, show } from "./kit.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'";

export const cases = {
  async "clicks and keys are trusted, and chords work"() {
    const heard = [];
    const hear = ({ type, isTrusted }) => heard.push(`${type} ${isTrusted}`);
    const [input, next] = show([
      <input style="margin-top: 3000px" onclick={hear} onchange={hear} />,
      <input />,
    ]).children;
    await user("click", "input");
    await user("type", "old");
    await user("press", "Control+a");
    await user("type", "Né + 1!");
    await user("press", "Enter");
    await user("press", "Tab");
    equal([input.value, heard, document.activeElement === next], ["Né + 1!", ["click true", "change true"], true]);
  },

  async "an element in a frame can be clicked"() {
    const { contentDocument } = show(<iframe style="margin: 50px" />).firstChild;
    const box = contentDocument.body.appendChild(<input type="checkbox" />);
    await user("click", box);
    equal(box.checked, true);
  },

  async "a drag moves a row to another list"() {
    const column = (name) => (
      <ul id={name}>
        <li id={`${name}1`}>{name}1</li>
        <li id={`${name}2`}>{name}2</li>
      </ul>
    );
    const lists = [...show([column("a"), column("b")]).children];
    for (const list of lists) Sortable.create(list, { group: "rows", forceFallback: !globalThis.NATIVE });
    await user("drag", ["#a1", "#b2"]);
    await eventually(() => lists.map((list) => list.childElementCount), [1, 3]);
  },

  "a suite's policy replaces the strict one"() {
    const view = show(null);
    view.innerHTML = "<style>div { color: red }</style>";
    equal(getComputedStyle(view).color, "rgb(255, 0, 0)");
  },

  "the browser limits history writes"() {
    try {
      for (let count = 1; count <= 2000; count++) history.replaceState(count, "");
    } catch {
      // Chromium drops the writes; the others throw.
    }
    equal(history.state < 2000, true);
  },

  "a case starts with a history of its own"() {
    equal(history.length <= 2, true);
  },
};
