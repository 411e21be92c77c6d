// The tools that walk a page in a browser.

import { findByText, prettyDOM } from "@testing-library/dom";
import { Replayer, record } from "rrweb";
import { list, signal, when } from "signalbox";
import { equal, eventually, show } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'; frame-src 'self'";

const Inbox = ({ n, ids }) => (
  <main>
    <p>You have {n} items</p>
    {when(
      n,
      () => ["some: ", <b>{n}</b>],
      () => "none",
    )}
    <ul>
      {list(ids, String, (id$) => (
        <li>row {id$}</li>
      ))}
    </ul>
  </main>
);

export const cases = {
  async "Testing Library prints a page, and a search that misses ends"() {
    const view = show(<Inbox n={signal(2)} ids={[1]} />);
    equal(/You have\s+2\s+items/.test(prettyDOM(view, undefined, { highlight: false })), true);
    equal((await findByText(view, "You have 2 items")).localName, "p");
    const miss = await findByText(view, "You have 3 items", {}, { timeout: 20 }).catch(String);
    equal(miss.includes("Unable to find"), true);
  },

  async "rrweb replays each state of a page"() {
    const [n, ids, events, states] = [signal(2), signal([1, 2]), [], []];
    const page = show(<Inbox n={n} ids={ids} />);
    const stop = record({ emit: (event) => events.push(event) });
    for (const [count, order] of [
      [0, [2, 3, 1]],
      [5, []],
      [6, [4, 2]],
    ]) {
      const before = events.length;
      n.set(count);
      ids.set(order);
      await eventually(() => events.length > before, true);
      // The replayer seeks by time, so each state needs a timestamp between its own events and the next state's.
      const time = events.at(-1).timestamp + 1;
      states.push([time - events[0].timestamp, page.firstChild.innerHTML]);
      await eventually(() => Date.now() > time, true);
    }
    stop();
    const replayer = new Replayer(events, { root: show(null), useVirtualDom: false });
    // The replayer draws its first snapshot on a timer, which would overwrite an earlier seek.
    await eventually(() => !!replayer.iframe.contentDocument.querySelector("main"), true);
    for (const [time, markup] of states) {
      replayer.pause(time);
      await eventually(() => replayer.iframe.contentDocument.querySelector("main")?.innerHTML, markup);
    }
  },
};
