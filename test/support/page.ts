// The page's side of the browser tests.

import { pause } from "./kit.js";

/** Gives the page `runCase`, which runs one part of a case and gives everything that went wrong. */
export function expose(cases) {
  globalThis.runCase = async (title, part) => {
    const problems = [];
    addEventListener("error", ({ message }) => problems.push(message));
    addEventListener("unhandledrejection", ({ reason }) => problems.push(`unhandled: ${reason}`));
    addEventListener("securitypolicyviolation", (event) => problems.push(`${event.violatedDirective} ${event.sample}`));
    try {
      await [cases[title]].flat()[part]();
    } catch (error) {
      problems.push(`${error}\n${error.stack}`);
    }
    await pause(0);
    return problems;
  };
}
