// Finds and starts the browsers, for the tests and the benchmark.

export const chromiumPath =
  process.env.CHROMIUM ??
  ["chromium", "chromium-browser", "google-chrome"].map((name) => Bun.which(name)).find(Boolean);
export const firefoxPath =
  process.env.FIREFOX ?? ["firefox-esr", "firefox"].map((name) => Bun.which(name)).find(Boolean);
export const webkitPath = Bun.which("xvfb-run") && (process.env.WEBKIT ?? Bun.which("WebKitWebDriver"));

/** Pass it to `launchChromium` to keep the back/forward cache, which Playwright turns off. */
export const PAGE_CACHE = "--enable-features=BackForwardCache";

export async function launchChromium(...args) {
  if (!chromiumPath) throw new Error("Chromium was not found; install it, or set CHROMIUM to its path");
  const { chromium } = await import("playwright-core");
  const quiet = ["background-networking", "component-update", "sync", "quic"].map((name) => `--disable-${name}`);
  return chromium.launch({
    executablePath: chromiumPath,
    args: [...quiet, "--no-first-run", ...args],
    // Playwright would lift the limit on history writes, which users' browsers have.
    ignoreDefaultArgs: [
      "--disable-ipc-flooding-protection",
      ...(args.includes(PAGE_CACHE) ? ["--disable-back-forward-cache"] : []),
    ],
  });
}

export async function launchFirefox() {
  if (!firefoxPath) throw new Error("Firefox was not found; install it, or set FIREFOX to its path");
  const { launch } = await import("puppeteer-core");
  const extraPrefsFirefox = {
    // Automation would lift the limit on history writes here too.
    "dom.navigation.navigationRateLimit.count": 200,
    // Firefox would otherwise throttle timers in a background tab to one a second.
    "dom.min_background_timeout_value": 1,
    "dom.min_background_timeout_value_without_budget_throttling": 1,
  };
  return launch({ browser: "firefox", executablePath: firefoxPath, extraPrefsFirefox });
}

export async function launchWebKit() {
  if (!webkitPath) throw new Error("WebKitWebDriver or xvfb-run was not found; install them, or set WEBKIT");
  const { startWebKit } = await import("./webkit.js");
  return startWebKit(webkitPath);
}
