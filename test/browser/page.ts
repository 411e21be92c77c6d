import { domCases } from "./dom.js";
import { elementCases } from "./elements.js";
import { formCases } from "./forms.js";
import { historyCases } from "./history.js";
import { pause } from "./kit.js";
import { storageCases } from "./storage.js";

export const cases = { ...domCases, ...formCases, ...historyCases, ...elementCases, ...storageCases };

/** Runs one part of a case, and gives everything that went wrong. */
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
