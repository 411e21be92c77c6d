// Requests a second on loopback, with logs going to a file.

import { openSync } from "node:fs";
import { scratch } from "../test/support/project.ts";
import { measureRates } from "./http.ts";
import { check, figure, report, times } from "./support.ts";

const KINDS = {
  bare: "Bare handler",
  silenced: "loggedRequest, silenced",
  logged: "loggedRequest",
  ids: "loggedRequest with request ids",
  hono: "Hono with its logger",
};
const LINES_A_REQUEST = { bare: 0, silenced: 0, logged: 1, ids: 1, hono: 2 };

using logs = scratch();
const children = [];
try {
  const start = (kind) =>
    new Promise((ipc) =>
      children.push(
        Bun.spawn([process.execPath, `${import.meta.dir}/server/app.ts`, kind], {
          ipc,
          stdout: openSync(`${logs.path}/${kind}`, "w"),
        }),
      ),
    );
  const ports = await Promise.all(Object.keys(KINDS).map(start));
  const inspect = (text) => text.endsWith('"id":"7"}');
  const { rates, requests } = await measureRates(ports, { path: "/users/7", each: 500, inspect });
  for (const [kind, lines] of Object.entries(LINES_A_REQUEST)) {
    check(`lines logged by ${kind}`, (await logs.read(kind)).split("\n").length - 1, lines * requests);
  }
  report(
    "Bun.serve",
    ["Server", "Requests a second", "Of bare"],
    Object.values(KINDS).map((name, index) => [name, figure(rates[index]), times(rates[index] / rates[0])]),
  );

  const body = JSON.stringify({ title: "Oil the levers", count: 3, tags: ["a", "b"] });
  const validated = await measureRates(await Promise.all(["endpoint", "validator"].map(start)), {
    path: "/users/7",
    body,
    each: 500,
    inspect,
  });
  report(
    "A validated POST (requests a second)",
    ["endpoint", "Hono with its validator", "Ratio"],
    [[...validated.rates.map(figure), times(validated.rates[0] / validated.rates[1])]],
  );
} finally {
  for (const child of children) child.kill();
}
