import { expect, test } from "bun:test";
import { stopOnSignal } from "signalbox/server";
import { project } from "../docs/pages.js";
import { until } from "../support/helpers.js";
import { launch } from "../support/project.js";

const serverWith = (options, development = false) => `import { loggedRoutes } from "signalbox/logger";
  import { stopOnSignal } from "signalbox/server";
  const signalled = new Promise((resolve) => ["SIGTERM", "SIGINT"].map((name) => process.once(name, () => setTimeout(resolve, 100))));
  const routes = loggedRoutes("[api]", {
    "/": () => new Response("ok"),
    "/slow": async () => (console.log("began"), await signalled, new Response("done")),
    "/stream": () => new Response(async function* () { yield "a"; console.log("began"); await signalled; yield "b".repeat(5e6); }),
    "/never": () => (console.log("began"), new Promise(() => {})),
    "/socket": (request, server) => void server.upgrade(request),
  });
  const server = Bun.serve({ hostname: "localhost", development: ${development}, routes, websocket: { message() {} } });
  stopOnSignal(server, ${options});
  process.on("exit", () => console.log("exiting"));
  console.log(String(server.url));`;
const count = (server, text) => server.output.split(text).length - 1;
const text = (url) => fetch(url).then((response) => response.text());
// With this timeout, a server that waits for something that it need not wait for fails the test.
const PATIENT = "{ timeout: 600_000 }";

test.each(["SIGTERM", "SIGINT"])(
  "on %s, requests finish and are logged, no new one is taken, and the exit code is 0",
  async (signal) => {
    using folder = project({ "server.ts": serverWith(PATIENT) });
    using server = await launch(folder.path, ["bun", "server.ts"]);
    const answers = Promise.all([...Array(20).fill("slow"), "stream"].map((path) => text(server.url + path)));
    await until(() => count(server, "began") === 21);
    // This leaves an idle keep-alive connection, and a client that keeps using one.
    await Promise.all([text(server.url), text(server.url)]);
    const busy = until(() =>
      text(server.url).then(
        () => false,
        () => true,
      ),
    );
    for (const _ of [1, 2]) server.child.kill(signal);
    expect((await answers).map(({ length }) => length)).toEqual([...Array(20).fill(4), 5e6 + 1]);
    await busy;
    expect(await server.child.exited).toBe(0);
    await until(() => server.output.includes("exiting"));
    expect([count(server, "GET /slow 200"), count(server, "stopOnSignal")]).toEqual([20, 0]);
  },
);

test("what is left after the timeout is closed", async () => {
  using folder = project({ "server.ts": serverWith("{ timeout: 50 }") });
  using server = await launch(folder.path, ["bun", "server.ts"]);
  const socket = new WebSocket(`${server.url}socket`);
  const answer = text(`${server.url}never`).catch(() => "closed");
  await until(() => count(server, "began") && socket.readyState === WebSocket.OPEN);
  server.child.kill();
  expect([await answer, await server.child.exited]).toEqual(["closed", 0]);
  await until(() => server.output.includes("stopOnSignal(): closed 1 request that had not finished in time"));
});

test("under bun --hot there is one listener, and an open socket does not delay the exit", async () => {
  const source = (run) =>
    `${serverWith(PATIENT, true).replace(/const signalled.*/, "")} console.log("run ${run}:", process.listenerCount("SIGINT"));`;
  using folder = project({ "server.ts": source(0) });
  using server = await launch(folder.path, ["bun", "--hot", "server.ts"]);
  for (const run of [1, 2]) {
    folder.write("server.ts", source(run));
    await until(() => server.output.includes(`run ${run}: 1`));
  }
  const socket = new WebSocket(`${server.output.match(/http:\S+/g).at(-1)}socket`);
  await until(() => socket.readyState === WebSocket.OPEN);
  server.child.kill("SIGINT");
  expect(await server.child.exited).toBe(0);
});

test("mistakes name themselves", () => {
  expect(() => stopOnSignal({ routes: {} })).toThrow("stopOnSignal(): got Object; expected the result of Bun.serve");
  expect(() => stopOnSignal({ stop() {} }, { timeout: "10s" })).toThrow('got "10s" for timeout');
  expect(() => stopOnSignal({ stop() {} }, 5000)).toThrow("expected options among { timeout, delay, onStop }");
});

const withEndpoints = (options) => `import { loggedRoutes } from "signalbox/logger";
  import { apiRoutes, endpoint, stopOnSignal } from "signalbox/server";
  const signalled = new Promise((resolve) => process.once("SIGTERM", () => setTimeout(resolve, 300)));
  const transfer = async () => (console.log("first write"), await signalled, console.log("second write"), new Response());
  const routes = { ...apiRoutes([endpoint("GET /endpoint", transfer), endpoint("GET /", () => "ok")]), ...loggedRoutes("[api]", { "/logged": transfer }) };
  const server = Bun.serve({ hostname: "localhost", routes });
  stopOnSignal(server, ${options});
  console.log(String(server.url));`;

test.each(["endpoint", "logged"])(
  "the %s handler finishes after its client has gone, and then onStop runs",
  async (path) => {
    const options = `{ timeout: 600_000, onStop: async () => (await Bun.sleep(100), console.log("flushed")) }`;
    using folder = project({ "server.ts": withEndpoints(options) });
    using server = await launch(folder.path, ["bun", "server.ts"]);
    const controller = new AbortController();
    const answer = fetch(server.url + path, controller).catch(() => {});
    await until(() => count(server, "first write"));
    controller.abort();
    await answer;
    server.child.kill();
    expect(await server.child.exited).toBe(0);
    await until(() => count(server, "flushed"));
    expect(server.output.match(/\w+ write|flushed/g)).toEqual(["first write", "second write", "flushed"]);
  },
);

test("a failure of onStop is printed, and the exit code is 1", async () => {
  using folder = project({ "server.ts": withEndpoints('{ onStop: () => Promise.reject(new Error("no flush")) }') });
  using server = await launch(folder.path, ["bun", "server.ts"]);
  server.child.kill();
  expect(await server.child.exited).toBe(1);
  await until(() => /onStop failed.*no flush/s.test(server.output));
});

test("during the delay, the server takes new connections", async () => {
  using folder = project({
    "server.ts": `${withEndpoints("{ delay: 600_000 }")} signalled.then(() => console.log("waiting"));`,
  });
  using server = await launch(folder.path, ["bun", "server.ts"]);
  server.child.kill();
  await until(() => count(server, "waiting"));
  expect(await text(server.url)).toBe('"ok"');
});
