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
} finally {
  for (const child of children) child.kill();
}
