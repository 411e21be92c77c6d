// The same cases as in the browsers: happy-dom merges texts in another order, and into a marker.

import { test } from "bun:test";
import { cases } from "./normalize.browser.js";

for (const [title, run] of Object.entries(cases)) test(title, run);
