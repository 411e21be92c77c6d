// Requests a second on loopback, with logs going to a file. The client speaks raw HTTP, so that the server is the limit.

import { openSync } from "node:fs";
import { scratch } from "../test/support/project.ts";
import { check, figure, interleave, report, times } from "./support.ts";

const CONNECTIONS = 32;
const EACH = 500;
const ROUNDS = 31;
const REQUEST = "GET /users/7 HTTP/1.1\r\nHost: localhost\r\n\r\n";
const KINDS = {
  bare: "Bare handler",
  silenced: "loggedRequest, silenced",
  logged: "loggedRequest",
  hono: "Hono with its logger",
};
const LINES_A_REQUEST = { bare: 0, silenced: 0, logged: 1, hono: 2 };

function converse(port) {
  return new Promise((resolve, reject) => {
    let left = EACH;
    let text = "";
    const data = (socket, bytes) => {
      text += bytes.latin1Slice();
      if (!text.endsWith("}")) return;
      if (!text.startsWith("HTTP/1.1 200") || !text.endsWith('{"id":"7"}')) reject(new Error(`Wrong answer: ${text}`));
      text = "";
      if (--left) socket.write(REQUEST);
      else resolve(socket.end());
    };
    Bun.connect({ hostname: "127.0.0.1", port, socket: { open: (socket) => socket.write(REQUEST), data } }).catch(
      reject,
    );
  });
}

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
  const ms = await interleave(
    ports.map((port) => () => Promise.all(Array.from({ length: CONNECTIONS }, () => converse(port)))),
    ROUNDS,
  );
  for (const [kind, lines] of Object.entries(LINES_A_REQUEST)) {
    check(
      `lines logged by ${kind}`,
      (await logs.read(kind)).split("\n").length - 1,
      lines * CONNECTIONS * EACH * (ROUNDS + 1),
    );
  }
  report(
    "Bun.serve",
    ["Server", "Requests a second", "Of bare"],
    Object.values(KINDS).map((name, index) => [
      name,
      figure((CONNECTIONS * EACH * 1000) / ms[index]),
      times(ms[0] / ms[index]),
    ]),
  );
} finally {
  for (const child of children) child.kill();
}
