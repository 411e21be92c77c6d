// Versions of `test`, `beforeAll` and `inBrowser` for slow tests, which run only when `CI` is set.

import * as runner from "bun:test";
import { inBrowser as inAnyBrowser } from "./browsers.js";
import { isFull } from "./tiers.js";

export const test = runner.test.skipIf(!isFull);
export const beforeAll = (...args) => isFull && runner.beforeAll(...args);
export const inBrowser = (name, define) => inAnyBrowser(name, define, { isSlow: true });
