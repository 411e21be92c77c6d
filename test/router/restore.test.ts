import { expect } from "bun:test";
import { project } from "../docs/pages.js";
import { build } from "../support/apps.js";
import { until } from "../support/helpers.js";
import { launchChromium, PAGE_CACHE } from "../support/launch.js";
import { test } from "../support/slow.js";

test("a private page that returns from the back/forward cache after a sign-out goes away", async () => {
  using folder = project({
    "index.html": '<main id="app"></main><script type="module" src="./app.tsx"></script>',
    // Playwright loses track of a restored page, so the page reports to the server.
    "app.tsx": `import { fetchCache, routes } from "signalbox";
      const report = (text) => void fetch("/report/" + text);
      addEventListener("pageshow", ({ persisted }) => persisted && report("restored"));
      routes("#app", { "/": { load: () => fetchCache("/me"), view: () => report("private") } }, { error: () => report("gone") });`,
    "dist/later.html": "<script>fetch('/sign-out').then(() => setTimeout(() => history.back(), 50))</script>",
  });
  build(folder, "index.html");
  const reports = [];
  let status = 200;
  using server = Bun.serve({
    hostname: "localhost",
    port: 0,
    routes: {
      "/me": () => Response.json("Ada", { status }),
      "/sign-out": () => Response.json((status = 401)),
      "/report/:text": ({ params }) => Response.json(reports.push(params.text)),
      "/favicon.ico": new Response(),
    },
    fetch: ({ url }) => new Response(Bun.file(`${folder.path}/dist${new URL(url).pathname}`)),
  });
  const browser = await launchChromium(PAGE_CACHE);
  try {
    const page = await browser.newPage();
    await page.goto(`${server.url}index.html`);
    await until(() => reports.length);
    await page.evaluate("setTimeout(() => location.assign('/later.html'), 100)");
    await until(() => reports.length === 3);
    expect(reports.sort()).toEqual(["gone", "private", "restored"]);
  } finally {
    await browser.close();
  }
});
