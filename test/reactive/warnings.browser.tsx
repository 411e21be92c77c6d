// The warnings that depend on an engine: its stacks, in a bundle, and its CSS parser.

import { signal, store } from "signalbox";
import { equal, show, warnings } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; connect-src 'self'";

export const isForDevelopment = true;

export const cases = {
  async "a stale read points to the app's line in a bundle"() {
    const lines = warnings();
    const [count, state] = [signal(0), store({ name: "a" })];
    function Counter() {
      const readsSignal = count.get();
      const readsStore = state.name;
      return [readsSignal, readsStore];
    }
    show(<Counter />);
    count.set(1);
    state.name = "b";
    const script = (await (await fetch(document.scripts[0].src)).text()).split("\n");
    const pointed = lines.map((line) => /reads\w+/.exec(script[/:(\d+):\d+$/.exec(line)[1] - 1])?.[0]);
    equal(pointed, ["readsSignal", "readsStore"]);
  },

  "a style that the browser drops warns, and none that it keeps or that has a fallback"() {
    const lines = warnings();
    show(
      <p
        style={{ width: 0, lineHeight: 1.5, margin: "var(--x)", color: "red !important", WebkitFoo: "a", top: null }}
      />,
    );
    show(<p style="height: 1nonsense; height: 100vh;" />);
    equal(lines, []);
    show([<p style={{ width: 100, color: "redd" }} />, <p style="colr: red" />]);
    equal(
      lines.map((line) => /style (\w+)/.exec(line)[1]),
      ["width", "color", "colr"],
    );
  },
};
