// Runs each case of every *.browser file on a fresh page, in both browsers, under a strict Content-Security-Policy.

import { afterAll, afterEach, beforeAll, expect, test } from "bun:test";
import { inBrowser } from "./support/browsers.js";

const suites = [];
for (const file of [...new Bun.Glob("*/*.browser.{ts,tsx}").scanSync(import.meta.dir)].sort()) {
  const entry = `${import.meta.dir}/entry.ts`;
  const code = `import { cases } from "./${file}"; import { expose } from "./support/page.js"; expose(cases);`;
  const { outputs } = await Bun.build({ entrypoints: [entry], files: { [entry]: code } });
  const { cases } = await import(`./${file}`);
  suites.push({ suite: file.split(".")[0], cases, script: await outputs[0].text() });
}

const headers = {
  "content-type": "text/html",
  "content-security-policy": "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'",
};
const server = Bun.serve({
  hostname: "localhost",
  port: 0,
  // A suite's page is served for every path under its name.
  routes: Object.fromEntries(
    suites.flatMap(({ suite, script }) => [
      [`/${suite}.js`, new Response(script, { headers: { "content-type": "text/javascript" } })],
      [
        `/${suite}/*`,
        new Response(`<!doctype html><meta charset="utf-8"><body><script type="module" src="/${suite}.js"></script>`, {
          headers,
        }),
      ],
    ]),
  ),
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

    async function open(suite) {
      const tab = await context.newPage();
      await tab.exposeFunction("user", (action, argument) =>
        action === "click" ? tab.click(argument) : tab.keyboard[action](argument),
      );
      await tab.goto(`${server.url}${suite}/?${visits++}`);
      return tab;
    }

    for (const [suite, title, parts] of suites.flatMap(({ suite, cases }) =>
      Object.entries(cases).map((entry) => [suite, ...entry]),
    )) {
      test(`${suite}: ${title}`, async () => {
        page = await open(suite);
        const tabs = [page];
        // A case is one function, or a list of them with "reload" or "other tab" between.
        for (const [index, part] of [parts].flat().entries()) {
          if (part === "reload") await tabs[0].reload();
          else if (part === "other tab") tabs.unshift(tabs[1] ? tabs.pop() : await open(suite));
          else expect(await run(tabs[0], title, index)).toEqual([]);
        }
        await tabs.find((tab) => tab !== page)?.close();
      }, 120_000);
    }
  });
}
