// A real trip through the back/forward cache. Firefox sends the page none of the storage events that it missed.

import { expect, test } from "bun:test";
import { inBrowser } from "../support/browsers.js";
import { until } from "../support/helpers.js";

const app = `
  import { persisted, persistedStore } from "signalbox";
  const count = persisted("count", 0);
  const cart = persistedStore("cart", []);
  if (location.pathname === "/second") {
    count.set(1);
    cart.push("oil");
    onpageshow = () => setTimeout(() => history.back());
  } else {
    addEventListener("pageshow", ({ persisted }) => {
      if (persisted) fetch("/report", { method: "POST", body: JSON.stringify([count.get(), cart]) });
    });
  }`;

inBrowser("Firefox", (session) => {
  test("Back shows what the next page stored", async () => {
    const entry = `${import.meta.dir}/entry.ts`;
    const { outputs } = await Bun.build({ entrypoints: [entry], files: { [entry]: app } });
    const html = `<!doctype html><script type="module">${await outputs[0].text()}</script>`;
    let report;
    await using server = Bun.serve({
      hostname: "localhost",
      port: 0,
      routes: {
        "/report": async (request) => Response.json((report = await request.json())),
        "/*": () => new Response(html, { headers: { "content-type": "text/html" } }),
      },
    });
    const page = await session.browser.newPage();
    await page.goto(`${server.url}first`);
    // Only now that the page has loaded: an earlier navigation would replace its history entry.
    await page.evaluate(() => void setTimeout(() => location.assign("/second")));
    await until(() => report);
    await page.close();
    expect(report).toEqual([1, ["oil"]]);
  }, 120_000);
});
