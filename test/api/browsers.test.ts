// Endpoints as real browsers call them: from other origins, through the cache, slowly, and behind nginx.

import { expect, test } from "bun:test";
import { endpoint } from "signalbox/server";
import { z } from "zod";
import { ENGINES, inBrowser } from "../support/browsers.js";
import { until } from "../support/helpers.js";
import { launchChromium } from "../support/launch.js";
import { manualLocation, startNginx } from "../support/nginx.js";
import { isFull } from "../support/tiers.js";
import { pageWith, serve } from "./serve.js";

/** A server whose two endpoints need no body. `ran` has the `Sec-Fetch-Site` of each run. */
function bank() {
  const ran = [];
  const run = ({ request }) => void ran.push(request.headers.get("sec-fetch-site"));
  const api = [endpoint("POST /none", run), endpoint("POST /optional", { body: z.object({}).optional() }, run)];
  return Object.assign(serve(api, {}, { "/": pageWith() }), { ran });
}

/** In a page: posts to `base` in each way that needs no preflight. */
async function postEveryWay(base) {
  for (const action of [`${base}none`, `${base}optional`]) {
    await fetch(action, { method: "POST", mode: "no-cors", credentials: "include" });
  }
  for (const enctype of ["application/x-www-form-urlencoded", "multipart/form-data", "text/plain"]) {
    const frame = document.body.appendChild(Object.assign(document.createElement("iframe"), { name: enctype }));
    const form = Object.assign(document.createElement("form"), { method: "post", action: `${base}none`, enctype });
    form.target = frame.name;
    document.body.appendChild(form).submit();
  }
}

for (const engine of ENGINES) {
  inBrowser(engine, (session) => {
    test("a page of a sibling origin cannot post, and the app's own page can", async () => {
      using server = bank();
      let posts = 0;
      // Passes each request on unchanged, to count them.
      using counter = Bun.serve({
        hostname: "127.0.0.1",
        port: 0,
        async fetch(request) {
          const response = await fetch(new Request(server.url + new URL(request.url).pathname.slice(1), request));
          posts += request.method === "POST";
          return response;
        },
      });
      using sibling = serve([], {}, { "/": pageWith() });
      for (const [url, runs] of [
        [sibling.url, 0],
        [counter.url.href, 5],
      ]) {
        posts = 0;
        const page = await session.browser.newPage();
        await page.goto(url);
        await page.evaluate(postEveryWay, counter.url.href);
        await until(() => posts === 5);
        expect(server.ran.length).toBe(runs);
        await page.close();
      }
    });
  });
}

test.each([
  [204, {}],
  [204, { "sec-fetch-site": "same-origin", origin: "https://public.example" }],
  [204, { origin: "https://public.example", "x-forwarded-host": "public.example" }],
  [204, { origin: "https://other.example", authorization: "Bearer token" }],
  [403, { origin: "https://other.example", authorization: "Basic YTpi" }],
  [403, { origin: "null" }],
  [403, { origin: "http://127.0.0.1:1" }],
  [403, { "sec-fetch-site": "same-site" }],
  [403, { "sec-fetch-site": "cross-site", "content-type": "Text/Plain; application/json" }],
])("a POST gets a %d with %j", async (status, headers) => {
  using server = bank();
  expect((await server.fetch("none", { method: "POST", headers })).status).toBe(status);
});

test.skipIf(!isFull)("over plain HTTP behind the manual's nginx, only the app's own page can post", async () => {
  using server = bank();
  using nginx = await startNginx(manualLocation(`127.0.0.1:${server.port}`));
  using sibling = serve([], {}, { "/": pageWith() });
  // A browser sends `Sec-Fetch-Site` to a loopback address, but not to a name that only leads there.
  await using browser = await launchChromium("--host-resolver-rules=MAP *.test 127.0.0.1", "--no-proxy-server");
  const page = await browser.newPage();
  const app = `http://app.test:${nginx.port}/`;
  const statuses = [];
  page.on("response", (response) => response.request().method() === "POST" && statuses.push(response.status()));
  await page.goto(app);
  await page.evaluate(postEveryWay, app);
  await until(() => server.ran.length === 5);
  await page.goto(`http://app.test:${sibling.port}/`);
  await page.evaluate(postEveryWay, app);
  await until(() => statuses.includes(403));
  expect(server.ran).toEqual(Array(5).fill(null));
});

inBrowser("Chromium", (session) => {
  test("after sign-out, Back does not show the user from the cache", async () => {
    let user = "Ada";
    const script =
      '<script>fetch("/me").then((response) => response.json()).then((me) => document.title = me)</script>';
    using server = serve([endpoint("GET /me", () => user)], {}, { "/": pageWith(script) });
    using other = serve([], {}, { "/": pageWith() });
    await using page = await session.browser.newPage();
    await page.goto(server.url);
    await until(() => page.title());
    user = "nobody";
    await page.goto(other.url);
    await page.goBack();
    await until(() => page.title());
    expect(await page.title()).toBe("nobody");
  });

  test.skipIf(!isFull)("a handler that outlasts Bun's idle timeout runs once, and is answered", async () => {
    let runs = 0;
    async function slow() {
      runs++;
      await Bun.sleep(14_000);
      return "done";
    }
    const api = ["GET", "POST", "DELETE"].map((method) => endpoint(`${method} /slow`, slow));
    using server = serve([...api, endpoint("PUT /slow", { body: z.number() }, slow)], {}, { "/": pageWith() });
    await using page = await session.browser.newPage();
    await page.goto(server.url);
    const answers = await page.evaluate(() => {
      const put = { method: "PUT", body: "1", headers: { "content-type": "application/json" } };
      const inits = [{}, { method: "POST" }, { method: "DELETE" }, put];
      return Promise.all(inits.map(async (init) => (await fetch("/slow", init)).json()));
    });
    expect([answers, runs]).toEqual([Array(4).fill("done"), 4]);
  });
});
