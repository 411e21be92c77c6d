// Runs each case of every *.browser file on a fresh page, in three engines. A file exports `cases`, and may export a
// `policy` to replace the strict Content-Security-Policy.

import { afterAll, afterEach, beforeAll, expect, test } from "bun:test";
import { ENGINES, inBrowser } from "./support/browsers.js";
import { ACTIONS } from "./support/user.js";

const STRICT_POLICY = "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'";

const suites = [];
for (const file of [...new Bun.Glob("*/*.browser.{ts,tsx}").scanSync(import.meta.dir)].sort()) {
  const entry = `${import.meta.dir}/entry.ts`;
  const code = `import { cases } from "./${file}"; import { expose } from "./support/page.js"; expose(cases);`;
  // Left to itself under `bun test`, this would be a production build, with no warnings.
  const define = { "process.env.NODE_ENV": '"development"' };
  const { outputs } = await Bun.build({ entrypoints: [entry], files: { [entry]: code }, define });
  const { cases, policy = STRICT_POLICY } = await import(`./${file}`);
  suites.push({ suite: file.split(".")[0], cases, policy, script: await outputs[0].text() });
}

const server = Bun.serve({
  hostname: "localhost",
  port: 0,
  // A suite's page is served for every path under its name.
  routes: Object.fromEntries(
    suites.flatMap(({ suite, policy, script }) => [
      [`/${suite}.js`, new Response(script, { headers: { "content-type": "text/javascript" } })],
      [
        `/${suite}/*`,
        new Response(`<!doctype html><meta charset="utf-8"><body><script type="module" src="/${suite}.js"></script>`, {
          headers: { "content-type": "text/html", "content-security-policy": policy },
        }),
      ],
    ]),
  ),
  fetch: ({ url }) => new Response("Nothing here", { status: url.endsWith("/opener") ? 200 : 404 }),
});
afterAll(() => server.stop(true));

/** Gives a function that opens a blank tab with a history of its own. */
async function tabOpener(name, browser) {
  // WebKit blocks popups.
  if (name === "WebKit") return browser.newPage;
  // A popup shares its opener's process, which halves the time that a short case takes.
  const opener = await browser.newPage();
  await opener.goto(`${server.url}opener`);
  return async () => {
    const popup = new Promise((resolve) => opener.once("popup", resolve));
    await opener.evaluate(() => void open());
    return popup;
  };
}

/** Runs one part of a case, giving it the input it asks for, and gives what went wrong. */
async function problemsIn(tab, title, part) {
  let message = await tab.evaluate(([title, part]) => startCase(title, part), [title, part]);
  while (message.action) {
    if (!ACTIONS[message.action]) throw new Error(`user(): there is no action "${message.action}"`);
    await ACTIONS[message.action](tab, message.argument);
    message = await tab.evaluate(() => resumeCase());
  }
  return message.problems;
}

for (const name of ENGINES) {
  inBrowser(name, (session) => {
    let newTab;
    let visits = 0;
    /** The tabs of the running case, the one in use first. */
    const tabs = [];

    beforeAll(async () => {
      newTab = await tabOpener(name, session.browser);
    });
    afterEach(async () => {
      for (const tab of tabs.splice(0)) await tab.close();
    });

    async function open(suite) {
      tabs.unshift(await newTab());
      await tabs[0].goto(`${server.url}${suite}/?${visits++}`);
    }

    for (const [suite, title, parts] of suites.flatMap(({ suite, cases }) =>
      Object.entries(cases).map((entry) => [suite, ...entry]),
    )) {
      test(`${suite}: ${title}`, async () => {
        await open(suite);
        // A case is one function, or a list of them with "reload" or "other tab" between.
        for (const [index, part] of [parts].flat().entries()) {
          if (part === "reload") await tabs[0].reload();
          else if (part === "other tab") await (tabs[1] ? tabs.reverse() : open(suite));
          else expect(await problemsIn(tabs[0], title, index)).toEqual([]);
        }
      }, 120_000);
    }
  });
}
