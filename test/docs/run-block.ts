// Runs one block of the manual in happy-dom, uses every control that it shows, and prints what went wrong.

import { GlobalRegistrator } from "@happy-dom/global-registrator";

const { Response } = globalThis;
GlobalRegistrator.register({ url: "http://localhost/" });
document.body.innerHTML = '<main id="app"></main>';

const problems = [];
const { log } = console;
const note = (problem) => problems.push(`${problem?.message ?? problem}`);
Object.assign(console, { warn: note, log() {}, info() {} });
addEventListener("error", ({ error }) => note(error));
globalThis.confirm = () => true;
globalThis.EventSource = class {
  close() {}
};
globalThis.fetch = async (url) => Response.json(url === "/api/post" ? { likes: 1 } : []);

const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
try {
  await import(process.argv[2]);
  await pause();
  for (const input of document.querySelectorAll("input:not([type]), input[type=search], textarea")) {
    input.value = "typed";
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  for (const control of document.querySelectorAll("button, input, a")) control.click();
  await pause();
} catch (error) {
  note(error);
}
log(JSON.stringify(problems));
process.exit();
