import { afterAll, beforeAll, describe, test } from "bun:test";
import { chromiumPath, firefoxPath, launchChromium, launchFirefox, launchWebKit, webkitPath } from "./launch.js";
import { isFull } from "./tiers.js";

const BROWSERS = {
  Chromium: {
    path: chromiumPath,
    launch: launchChromium,
    hint: "apt-get install chromium, or set CHROMIUM to its path",
  },
  Firefox: {
    path: firefoxPath,
    launch: launchFirefox,
    hint: "apt-get install firefox-esr, or set FIREFOX to its path",
  },
  WebKit: {
    path: webkitPath,
    launch: launchWebKit,
    hint: "apt-get install webkit2gtk-driver xvfb xauth, or set WEBKIT to the path of WebKitWebDriver",
  },
};

export const ENGINES = Object.keys(BROWSERS);

/** Defines tests that need a browser. Without it they are skipped, with a notice; in CI, that is a failure. */
export function inBrowser(name, define, { isSlow = name !== "Chromium", title = name } = {}) {
  const isWanted = isFull || !isSlow;
  const { path, launch, hint } = BROWSERS[name];
  const session = { browser: undefined };
  if (isWanted && !path) {
    const notice = `${name} was not found, so its tests were SKIPPED. To run them: ${hint}.`;
    console.warn(notice);
    if (isFull) {
      test(`${name} is installed`, () => {
        throw new Error(notice);
      });
    }
  }
  describe.skipIf(!isWanted || !path)(title, () => {
    beforeAll(async () => {
      session.browser = await launch();
    }, 120_000);
    afterAll(() => session.browser?.close(), 120_000);
    define(session);
  });
}

/**
 * Call this before `goto` in a test that calls `page.route` later. Chromium turns interception on for a loaded page a
 * moment after the first `route` resolves, so a request that follows at once can slip past it.
 */
export const startIntercepting = (page) => page.route("**/api/**", (route) => route.fallback());
