// Runs each case of every *.browser file on a fresh page, in one engine. A file exports `cases`, and may export a
// `policy` to replace the strict Content-Security-Policy, and `isForDevelopment` if its cases are about warnings.

import { afterAll, afterEach, beforeAll, expect, test } from "bun:test";
import { dirname } from "node:path";
import { PAGE_MINIFY } from "../../internal/cli/build/page.js";
import { inBrowser } from "./browsers.js";
import { ACTIONS } from "./user.js";

const STRICT_POLICY = "default-src 'none'; script-src 'self'; require-trusted-types-for 'script'";

const folder = dirname(import.meta.dir);
const suites = [];
for (const file of [...new Bun.Glob("*/*.browser.{ts,tsx}").scanSync(folder)].sort()) {
  const { cases, policy = STRICT_POLICY, isForDevelopment } = await import(`../${file}`);
  suites.push({ file, suite: file.split(".")[0], cases, policy, isForDevelopment });
}

async function bundle(file, mode) {
  const entry = `${folder}/entry.ts`;
  const code = `import { cases } from "./${file}"; import { expose } from "./support/page.js"; expose(cases);`;
  const define = { "process.env.NODE_ENV": JSON.stringify(mode) };
  const minify = mode === "production" && PAGE_MINIFY;
  const { outputs } = await Bun.build({ entrypoints: [entry], files: { [entry]: code }, define, minify });
  return outputs[0].text();
}

async function serve(mode) {
  const routes = {};
  for (const { file, suite, policy } of suites) {
    const page = `<!doctype html><meta charset="utf-8"><body><script type="module" src="/${suite}.js"></script>`;
    routes[`/${suite}.js`] = new Response(await bundle(file, mode), { headers: { "content-type": "text/javascript" } });
    // A suite's page is served for every path under its name.
    routes[`/${suite}/*`] = new Response(page, {
      headers: { "content-type": "text/html", "content-security-policy": policy },
    });
  }
  const fetch = ({ url }) => new Response("Nothing here", { status: url.endsWith("/opener") ? 200 : 404 });
  return Bun.serve({ hostname: "localhost", port: 0, routes, fetch });
}

/** Returns a function that opens a blank tab with a history of its own. */
async function tabOpener(name, browser, server) {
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

/** Runs one part of a case, performs each `user()` action that it requests, and returns its errors. */
async function problemsIn(tab, title, part) {
  let message = await tab.evaluate(([title, part]) => startCase(title, part), [title, part]);
  while (message.action) {
    if (!ACTIONS[message.action]) throw new Error(`user(): there is no action "${message.action}"`);
    await ACTIONS[message.action](tab, message.argument);
    message = await tab.evaluate(() => resumeCase());
  }
  return message.problems;
}

export function runCases(name, mode = "development") {
  const isProduction = mode === "production";
  const define = (session) => {
    let server;
    let newTab;
    let visits = 0;
    /** The tabs of the running case. The active tab is first. */
    const tabs = [];

    beforeAll(async () => {
      server = await serve(mode);
      newTab = await tabOpener(name, session.browser, server);
    });
    afterAll(() => server?.stop(true));
    afterEach(async () => {
      for (const tab of tabs.splice(0)) await tab.close();
    });

    async function open(suite) {
      tabs.unshift(await newTab());
      await tabs[0].goto(`${server.url}${suite}/?${visits++}`);
    }

    for (const [suite, title, parts] of suites
      .filter(({ isForDevelopment }) => !(isProduction && isForDevelopment))
      .flatMap(({ suite, cases }) => Object.entries(cases).map((entry) => [suite, ...entry]))) {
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
  };
  inBrowser(name, define, isProduction ? { isSlow: true, title: `${name}, in production` } : {});
}
