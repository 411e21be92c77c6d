// `apiClient` in the three browsers: across origins, with upload progress, and reconnecting behind nginx.

import { expect, test } from "bun:test";
import { apiClient as createClient } from "signalbox";
import { endpoint, problem, reply } from "signalbox/server";
import { z } from "zod";
import { project } from "../docs/pages.js";
import { ENGINES, inBrowser } from "../support/browsers.js";
import { bundle } from "../support/bundle.js";
import { until } from "../support/helpers.js";
import { freePort, manualLocation, startNginx } from "../support/nginx.js";
import { launch } from "../support/project.js";
import { test as slowTest } from "../support/slow.js";
import { pageWith, serve } from "./serve.js";

const script = `<script type="module">${(await bundle("apiClient")).replace(/export\{(\S+) as apiClient\}/, "window.apiClient=$1")}</script>`;

for (const engine of ENGINES) {
  inBrowser(engine, (session) => {
    /** Use with `await using`: a tab at a page that has `apiClient`. */
    async function open(url) {
      const tab = await session.browser.newPage();
      await tab.goto(url);
      return { evaluate: (...args) => tab.evaluate(...args), [Symbol.asyncDispose]: () => tab.close() };
    }

    test("a listed origin calls with its cookie and reads errors, and another origin cannot", async () => {
      using app = serve([], {}, { "/": pageWith(script) });
      using other = serve([], {}, { "/": pageWith(script) });
      let runs = 0;
      const signedIn = endpoint.use(({ request }) =>
        request.cookies.get("user") ? void runs++ : problem(401, "No", { headers: { "retry-after": "5" } }),
      );
      const api = [
        endpoint("POST /session", () => reply(undefined, { headers: { "set-cookie": "user=ada" } })),
        signedIn("PUT /json", { body: z.number(), maxBody: 9 }, ({ body }) => body),
        signedIn("POST /form", { form: z.object({ text: z.string() }) }, ({ form }) => form.text),
        signedIn("GET /bytes", () => new Blob(["bytes"])),
        signedIn("GET /events", async function* () {
          yield* [1, 2];
        }),
      ];
      using server = serve(api, { cors: [app.url.slice(0, -1)] });
      const callAll = async (base) => {
        const client = apiClient({ base, credentials: "include", headers: { "x-own": "1" } });
        const call = (...args) =>
          client(...args).catch(({ status = "blocked", headers }) => `${status}${headers?.get("retry-after") ?? ""}`);
        const results = [await call("GET /bytes")];
        await call("POST /session");
        for (const body of [1, "a", "far too long"]) results.push(await call("PUT /json", { body }));
        results.push(await call("POST /form", { form: { text: "a\nb" }, onProgress() {} }));
        results.push(await (await call("GET /bytes")).text?.());
        for await (const value of await client("GET /events").catch(() => [])) results.push(value);
        return JSON.stringify(results);
      };
      await using tab = await open(app.url);
      expect(JSON.parse(await tab.evaluate(callAll, server.url))).toEqual([
        "4015",
        1,
        "422",
        "413",
        "a\nb",
        "bytes",
        1,
        2,
      ]);
      runs = 0;
      await using stranger = await open(other.url);
      expect([JSON.parse(await stranger.evaluate(callAll, server.url)), runs]).toEqual([
        [...Array(5).fill("blocked"), null],
        0,
      ]);
    });

    test("an upload reports its progress, has its headers, can be aborted, and hears a refusal", async () => {
      const form = z.object({ file: z.file() });
      const api = [
        endpoint("PUT /", { form }, ({ form, request }) => [
          form.file.name,
          form.file.size,
          request.headers.get("x-own"),
        ]),
        endpoint("PUT /small", { form, maxBody: 1000 }, () => {}),
        endpoint.use(() => problem(401))("PUT /private", { form }, () => {}),
        endpoint("PUT /never", () => new Promise(() => {})),
      ];
      using server = serve(api, {}, { "/page": pageWith(script) });
      await using tab = await open(`${server.url}page`);
      const { progress, results } = await tab.evaluate(async () => {
        const call = apiClient({ fetch: (url, init, send) => send(url, init) });
        const form = { file: new File([new Uint8Array(8e6)], 'é "a".png') };
        const progress = [];
        const results = [
          await call("PUT /", { form, headers: { "x-own": "1" }, onProgress: (event) => progress.push(event) }),
        ];
        const controller = new AbortController();
        const abort = () => controller.abort();
        results.push(
          await call("PUT /never", { form, signal: controller.signal, onProgress: abort }).catch(({ name }) => name),
        );
        for (const route of ["PUT /small", "PUT /private"])
          for (const onProgress of [undefined, () => {}])
            results.push(await call(route, { form, onProgress }).catch((error) => error.status ?? `${error}`));
        return { progress, results };
      });
      expect(results).toEqual([['é "a".png', 8e6, "1"], "AbortError", 413, 413, 401, 401]);
      // Only the browser's own count includes the multipart headers.
      expect([progress.at(-1).loaded === progress.at(-1).total, progress.at(-1).total > 8e6]).toEqual([true, true]);
    });

    test("the events that answer an upload arrive as they are sent, and leaving the loop ends them", async () => {
      let ended = 0;
      async function* events({ form, signal }) {
        signal.addEventListener("abort", () => ended++);
        yield form.text;
        if (form.text === "é") await new Promise(() => {});
      }
      const api = [endpoint("POST /", { form: z.object({ text: z.string() }) }, events)];
      using server = serve(api, {}, { "/page": pageWith(script) });
      await using tab = await open(`${server.url}page`);
      const seen = await tab.evaluate(async () => {
        const seen = [];
        for (const text of ["a", "é"]) {
          for await (const value of await apiClient()("POST /", { form: { text }, onProgress() {} })) {
            if (seen.push(value) === 2) break;
          }
        }
        return seen;
      });
      await until(() => ended === 2);
      expect([seen, ended]).toEqual([["a", "é"], 2]);
    });

    test("an EventSource reads a stream once", async () => {
      let runs = 0;
      using server = serve(
        [
          endpoint("GET /events", async function* () {
            yield* [{ run: ++runs }, "a\nb"];
          }),
        ],
        {},
        { "/": pageWith() },
      );
      await using tab = await open(server.url);
      await tab.evaluate(() => {
        window.seen = [];
        window.source = new EventSource("/events");
        source.onmessage = ({ data }) => seen.push(JSON.parse(data));
      });
      await until(() => tab.evaluate(() => source.readyState === EventSource.CLOSED));
      expect(await tab.evaluate(() => seen)).toEqual([{ run: 1 }, "a\nb"]);
    });

    slowTest("behind nginx, a stream goes on across a restart of the server", async () => {
      using folder = project({
        "page.html": `<!doctype html>${script}`,
        "server.ts": `import { apiRoutes, endpoint, stopOnSignal } from "signalbox/server"; import { once } from "node:events";
          const events = endpoint("GET /events", async function* ({ signal }) { yield process.env.NAME; await once(signal, "abort"); });
          const server = Bun.serve({ hostname: "127.0.0.1", routes: { ...apiRoutes([events]), "/": () => new Response(Bun.file("page.html")) } });
          stopOnSignal(server, { timeout: 600_000 });
          console.log(String(server.url));`,
      });
      const PORT = `${freePort()}`;
      const start = (NAME) => launch(folder.path, ["bun", "server.ts"], { PORT, NAME, ready: /http:/ });
      using old = await start("old");
      using nginx = await startNginx(manualLocation(`127.0.0.1:${PORT}`));
      await using tab = await open(nginx.url);
      await tab.evaluate(() => {
        window.seen = [];
        const call = apiClient({
          fetch: (url, init) => fetch(url, init).then((response) => seen.push(response.status) && response),
        });
        (async () => {
          for await (const name of await call("GET /events", { reconnect: true })) seen.push(name);
        })();
      });
      const sees = (value) => until(async () => (await tab.evaluate(() => seen)).includes(value));
      await sees("old");
      old.child.kill();
      await sees(502);
      using _new = await start("new");
      await sees("new");
      expect((await tab.evaluate(() => seen)).join()).toMatch(/^200,old,(50\d,)+200,new$/);
    });
  });
}

slowTest(
  "behind an nginx that waits 13 s, a stream that is quiet before and after its first value stays open",
  async () => {
    const quiet = (values) =>
      async function* () {
        yield* values;
        await Bun.sleep(21_000);
        yield "late";
      };
    using server = serve([
      endpoint("GET /before", quiet([])),
      endpoint("POST /after", { body: z.number() }, quiet(["ready"])),
    ]);
    using nginx = await startNginx(
      manualLocation(`127.0.0.1:${server.port}`).replace("{", "{ proxy_read_timeout 13s;"),
    );
    const call = createClient({ base: nginx.url });
    const streams = [call("GET /before"), call("POST /after", { body: 1 })].map(async (stream) =>
      Array.fromAsync(await stream),
    );
    expect(await Promise.all(streams)).toEqual([["late"], ["ready", "late"]]);
  },
);
