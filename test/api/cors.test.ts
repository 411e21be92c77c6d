import { expect, test } from "bun:test";
import { apiRoutes, endpoint, problem, reply } from "signalbox/server";
import { z } from "zod";
import { captured } from "../support/helpers.js";
import { serve } from "./serve.js";

const APP = "https://app.example";
const api = [
  endpoint("GET /large", () => reply("a".repeat(2000), { headers: { vary: "Cookie, origin", "retry-after": "1" } })),
  endpoint("GET /denied", () => problem(401)),
  endpoint("GET /crash", () => Promise.reject(new Error("down"))),
  endpoint("GET /redirect", () => Response.redirect("/large")),
  endpoint("POST /notes/new", { body: z.number().optional(), maxBody: 5 }, () => {}),
  endpoint("DELETE /notes/:id", () => {}),
  endpoint("OPTIONS /own", () => "own"),
];
const marksOf = ({ headers }) => ["origin", "credentials"].map((name) => headers.get(`access-control-allow-${name}`));
const preflight = (server, path, origin) =>
  server.fetch(path, {
    method: "OPTIONS",
    headers: { origin, "access-control-request-method": "DELETE", "access-control-request-headers": "authorization" },
  });

test.each([
  [[APP], APP, [APP, "true"]],
  [[APP], `${APP}.evil.example`, [null, null]],
  [[APP], undefined, [null, null]],
  ["*", APP, ["*", null]],
])("with %j, every response to %s is marked with %j, and varies if it must", async (cors, origin, marks) => {
  using _logged = captured("error");
  using server = serve(api, { cors });
  const headers = { "content-type": "application/json", ...(origin && { origin }) };
  for (const [status, path, method, body] of [
    [200, "large"],
    [401, "denied"],
    [500, "crash"],
    [302, "redirect"],
    [405, "large", "PUT"],
    [413, "notes/new", "POST", "1234567"],
    [422, "notes/new", "POST", '"a"'],
  ]) {
    const response = await server.fetch(path, { method, body, headers, redirect: "manual" });
    const varies = response.headers.get("vary")?.match(/origin/gi)?.length ?? 0;
    expect([response.status, marksOf(response), varies]).toEqual([
      status,
      marks,
      cors === "*" && status !== 200 ? 0 : 1,
    ]);
  }
});

test("a preflight is answered for a listed origin, with no check run, and the handler's headers can be read", async () => {
  using server = serve([...api, endpoint.use(() => problem(401))("DELETE /private", () => {})], { cors: [APP] });
  for (const path of ["notes/new", "notes/7", "own", "private"]) {
    const response = await preflight(server, path, APP);
    const { headers } = response;
    expect([
      response.status,
      marksOf(response),
      headers.get("access-control-allow-methods"),
      headers.get("access-control-allow-headers"),
    ]).toEqual([204, [APP, "true"], "DELETE", "authorization"]);
    expect(headers.get("vary")).toBe("Access-Control-Request-Method, Access-Control-Request-Headers, Origin");
  }
  expect(marksOf(await preflight(server, "notes/7", "null"))).toEqual([null, null]);
  expect(await server.call("OPTIONS /own")).toBe("own");
  const { headers } = await server.fetch("large", { headers: { origin: APP } });
  expect([headers.get("vary"), headers.get("access-control-expose-headers")]).toEqual([
    "Cookie, origin, Accept-Encoding",
    expect.stringContaining("retry-after"),
  ]);
});

test.each([
  [[APP], { origin: APP, cookie: "a=1" }, 204],
  [[APP], { origin: "https://other.example" }, 403],
  ["*", { origin: APP, "sec-fetch-mode": "cors" }, 204],
  ["*", { origin: APP, "sec-fetch-mode": "cors", cookie: "a=1" }, 403],
  ["*", { origin: APP, "sec-fetch-mode": "navigate" }, 403],
])("with %j, a POST that needs no preflight and has %j gets a %d", async (cors, headers, status) => {
  using server = serve(api, { cors });
  expect((await server.fetch("notes/new", { method: "POST", headers })).status).toBe(status);
});

test("without cors, the app's own OPTIONS route answers", async () => {
  using server = serve(api, {}, { "/*": { OPTIONS: () => new Response("mine") } });
  expect(await (await preflight(server, "notes/7", APP)).text()).toBe("mine");
});

test("an origin that could never match is an error", () => {
  for (const origin of [
    `${APP}/`,
    "app.example",
    "*",
    "null",
    "https://*.example",
    `${APP}:443`,
    "https://App.example",
  ])
    expect(() => apiRoutes(api, { cors: [origin] })).toThrow(`got "${origin}"; expected an origin`);
  expect(() => apiRoutes(api, { cors: APP })).toThrow("expected a list of origins");
  expect(apiRoutes([], { cors: ["capacitor://localhost", "http://localhost:5173"] })).toEqual({});
});
