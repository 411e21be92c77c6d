// The server recipes of docs/endpoints.md, each as a program of its own.

import { Database } from "bun:sqlite";
import { expect } from "bun:test";
import { apiClient } from "signalbox";
import { blocks, blocksOf, project, text } from "../docs/pages.js";
import { until } from "../support/helpers.js";
import { freePort, manualLocation, startNginx } from "../support/nginx.js";
import { attempt, launch } from "../support/project.js";
import { test } from "../support/slow.js";

const codeOf = (heading) => blocksOf(text("docs/endpoints.md").split(`### ${heading}\n`)[1])[0].code;
const projectOf = (heading) =>
  project({
    "api.ts": codeOf(heading),
    "server.ts": `import { apiRoutes, stopOnSignal } from "signalbox/server"; import * as recipe from "./api.js";
      const emit = () => Response.json(recipe.bus.emit("change:ada", "secret"));
      const server = Bun.serve({ hostname: "127.0.0.1", routes: { ...apiRoutes(recipe.api), "/emit": emit } });
      stopOnSignal(server);
      console.log(String(server.url));`,
  });
const start = (folder, env) => launch(folder.path, ["bun", "server.ts"], { ready: /http:\S+/, ...env });
const hostOf = ({ url }) => new URL(url).host;

test("a cookie session starts, is checked, expires and ends", async () => {
  using folder = projectOf("Cookie sessions");
  using server = await start(folder);
  using db = new Database(`${folder.path}/app.sqlite`);
  db.run("INSERT INTO users VALUES ('ada', ?)", [await Bun.password.hash("right")]);
  const send = (method, cookie, body) =>
    fetch(`${server.url}api/session`, {
      method,
      body: JSON.stringify(body),
      headers: { cookie, "content-type": "application/json" },
    });
  const signIn = (name, password) => send("POST", "", { name, password });
  expect([
    (await signIn("ada", "wrong")).status,
    (await signIn("bo", "")).status,
    (await send("GET", "")).status,
  ]).toEqual([401, 401, 401]);
  const cookies = (await Promise.all([signIn("ada", "right"), signIn("ada", "right")])).map(({ headers }) =>
    headers.get("set-cookie"),
  );
  expect(cookies[0]).toMatch(/HttpOnly.*SameSite=Lax/i);
  const [first, second] = cookies.map((cookie) => cookie.split(";")[0]);
  const stream = await fetch(`${server.url}api/events`, { headers: { cookie: first } });
  await send("DELETE", first);
  await fetch(`${server.url}emit`);
  expect((await stream.text()).match(/ready|secret|failure/g)).toEqual(["ready", "failure"]);
  expect([(await send("GET", first)).status, await (await send("GET", second)).json()]).toEqual([401, { name: "ada" }]);
  db.run("UPDATE sessions SET expires = 1");
  expect((await send("GET", second)).status).toBe(401);
});

test("the rate limit counts requests that come at once, and a made-up address does not escape it", async () => {
  using folder = projectOf("A rate limit");
  using direct = await start(folder);
  using proxied = await start(folder, { BEHIND_PROXY: "1" });
  using nginx = await startNginx(manualLocation(hostOf(proxied)));
  for (const { url } of [direct, nginx]) {
    const post = (_, index) => fetch(`${url}api/invitations`, { method: "POST", headers: { "x-real-ip": `${index}` } });
    const statuses = (await Promise.all(Array.from({ length: 12 }, post))).map(({ status }) => status);
    expect(statuses.sort()).toEqual([...Array(10).fill(200), 429, 429]);
  }
});

test("two servers behind nginx share events through Redis, across a restart of either", async () => {
  using folder = projectOf("Events across several servers");
  const port = freePort();
  const startRedis = () =>
    launch(folder.path, ["redis-server", "--bind", "127.0.0.1", "--port", `${port}`, "--save", ""], {
      ready: /Ready to accept/,
    });
  using redis = await startRedis();
  const env = { REDIS_URL: `redis://127.0.0.1:${port}` };
  using first = await start(folder, env);
  using second = await start(folder, env);
  using nginx = await startNginx(
    manualLocation("app"),
    `upstream app { server ${hostOf(first)}; server ${hostOf(second)}; }`,
  );
  const call = apiClient({ base: nginx.url });
  const controller = new AbortController();
  // nginx takes its servers in turn, so each has one stream.
  const seen = [[], []];
  for (const values of seen) {
    const stream = await call("GET /api/events", { reconnect: true, signal: controller.signal });
    (async () => {
      for await (const value of stream) values.push(value);
    })().catch(() => {});
  }
  const publish = async (id) => {
    await call("PUT /api/notes/:id", { params: { id } });
    await until(() => seen.every((values) => values.includes(id)));
  };
  const readies = () => seen.flat().filter((value) => value === "ready").length;
  await Promise.all([publish("a"), publish("b")]);

  redis.child.kill();
  await redis.child.exited;
  using _redis = await startRedis();
  await until(() => readies() === 4);
  await publish("c");

  first.child.kill();
  await until(() => readies() === 5);
  await publish("d");
  controller.abort();
  expect(
    seen.map((values) =>
      values
        .filter((value) => value !== "ready")
        .sort()
        .join(""),
    ),
  ).toEqual(["abcd", "abcd"]);
});

test("the endpoint test runs, also under the preload of the guide to testing", () => {
  using folder = project({
    "api.test.ts": codeOf("Test an endpoint"),
    "preload.ts": blocks("docs/testing.md")[0].code,
  });
  for (const flags of [[], ["--preload", "./preload.ts"]])
    expect(attempt(folder.path, "bun", "test", ...flags, "./api.test.ts").output).toContain(" 1 pass");
});
