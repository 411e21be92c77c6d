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
globalThis.fetch = async (url) => Response.json(url === "/api/post" ? { likes: 1 } : []);

/** Lets a chain of mocked fetches and zero-delay timers finish. It counts tasks, so machine load does not matter. */
async function settle() {
  for (let task = 0; task < 5; task++) await new Promise((resolve) => setTimeout(resolve));
}

try {
  await import(process.argv[2]);
  await settle();
  for (const input of document.querySelectorAll("input:not([type]), input[type=search], textarea")) {
    input.value = "typed";
    input.dispatchEvent(new Event("input", { bubbles: true }));
  }
  for (const control of document.querySelectorAll("button, input, a")) control.click();
  await settle();
} catch (error) {
  note(error);
}
log(JSON.stringify(problems));
process.exit();
