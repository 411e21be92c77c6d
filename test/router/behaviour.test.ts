// Users test their apps on happy-dom, whose history differs from a browser's, so the router must work there too.

import { afterAll, beforeEach, test } from "bun:test";
import { BASE, cases } from "./behaviour.browser.js";

beforeEach(() => {
  history.pushState(null, "", `${BASE}/`);
  globalThis.user = (_click, selector) => document.querySelector(selector).click();
});
afterAll(() => {
  history.pushState(null, "", "/");
  delete globalThis.user;
});

for (const [title, run] of Object.entries(cases)) test(title, run);
