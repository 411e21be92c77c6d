// Runs each case of test/browser/ on a fresh page, in both browsers, under a strict Content-Security-Policy.

import { afterAll, afterEach, beforeAll, expect, test } from "bun:test";
import { cases } from "./browser/page.js";
import { inBrowser } from "./support/browsers.js";

const { outputs } = await Bun.build({ entrypoints: [`${import.meta.dir}/browser/page.ts`] });
const script = await outputs[0].text();
const headers = {
  "content-type": "text/html",
  "content-security-policy": "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'",
};
const server = Bun.serve({
  hostname: "localhost",
  port: 0,
  routes: {
    "/page.js": new Response(script, { headers: { "content-type": "text/javascript" } }),
    "/": new Response('<!doctype html><meta charset="utf-8"><body><script type="module" src="/page.js"></script>', {
      headers,
    }),
  },
});
afterAll(() => server.stop(true));

for (const name of ["Chromium", "Firefox"]) {
  inBrowser(name, (session) => {
    let context;
    let page;
    let visits = 0;
    const run = (tab, title, part) => tab.evaluate(([title, part]) => runCase(title, part), [title, part]);

    beforeAll(async () => {
      context = await (session.browser.newContext?.() ?? session.browser);
    });
    afterEach(() => page.close());

    async function open() {
      const tab = await context.newPage();
      await tab.exposeFunction("user", (action, argument) =>
        action === "click" ? tab.click(argument) : tab.keyboard[action](argument),
      );
      await tab.goto(`${server.url}?${visits++}`);
      return tab;
    }

    for (const [title, parts] of Object.entries(cases)) {
      test(title, async () => {
        page = await open();
        const tabs = [page];
        // A case is one function, or a list of them with "reload" or "other tab" between.
        for (const [index, part] of [parts].flat().entries()) {
          if (part === "reload") await tabs[0].reload();
          else if (part === "other tab") tabs.unshift(tabs[1] ? tabs.pop() : await open());
          else expect(await run(tabs[0], title, index)).toEqual([]);
        }
        await tabs.find((tab) => tab !== page)?.close();
      }, 120_000);
    }
  });
}
