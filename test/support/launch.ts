// Finds and starts the browsers, for the tests and the benchmark.

export const chromiumPath =
  process.env.CHROMIUM ??
  ["chromium", "chromium-browser", "google-chrome"].map((name) => Bun.which(name)).find(Boolean);
export const firefoxPath =
  process.env.FIREFOX ?? ["firefox-esr", "firefox"].map((name) => Bun.which(name)).find(Boolean);

export async function launchChromium(...args) {
  if (!chromiumPath) throw new Error("Chromium was not found; install it, or set CHROMIUM to its path");
  const { chromium } = await import("playwright-core");
  const quiet = ["background-networking", "component-update", "sync", "quic"].map((name) => `--disable-${name}`);
  return chromium.launch({ executablePath: chromiumPath, args: [...quiet, "--no-first-run", ...args] });
}

export async function launchFirefox() {
  if (!firefoxPath) throw new Error("Firefox was not found; install it, or set FIREFOX to its path");
  const { launch } = await import("puppeteer-core");
  return launch({ browser: "firefox", executablePath: firefoxPath });
}
