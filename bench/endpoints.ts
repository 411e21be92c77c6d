// Endpoints with a shared check, beside a bare handler, Elysia and Hono; and the memory of an idle event stream.

import { until } from "../test/support/helpers.ts";
import { measureRates } from "./http.ts";
import { check, figure, report, times } from "./support.ts";

const STREAMS = 5000;
const headers = "Authorization: Bearer ada\r\nAccept-Encoding: gzip, br\r\n";
const children = [];
const start = (kind) =>
  new Promise((ipc) => children.push(Bun.spawn([process.execPath, `${import.meta.dir}/server/api.ts`, kind], { ipc })));

async function compareRates() {
  const ports = await Promise.all(["signalbox", "elysia", "elysiaNoStore", "hono", "bare"].map(start));
  const inspect = (text) => text.endsWith('"user":"ada","id":"7"}');
  const bodies = { GET: "", "Validated POST": JSON.stringify({ title: "Oil the levers", count: 3, tags: ["a", "b"] }) };
  const rows = [];
  for (const [name, body] of Object.entries(bodies)) {
    const { rates } = await measureRates(ports, { path: "/users/7", headers, body, each: 500, inspect });
    const [own, elysia, , hono, bare] = rates;
    rows.push([name, ...rates.map(figure), times(own / Math.max(elysia, hono)), times(own / bare)]);
  }
  const columns = [
    "Request",
    "signalbox",
    "Elysia",
    "Elysia with no-store",
    "Hono",
    "Bare handler",
    "Of the faster framework",
    "Of bare",
  ];
  report("Endpoints with a check (requests a second)", columns, rows);
}

async function holdStreams() {
  const port = await start("signalbox");
  const memory = async () => (await fetch(`http://127.0.0.1:${port}/memory`)).json();
  const before = await memory();
  const sockets = [];
  while (sockets.length < STREAMS) {
    const { promise, resolve } = Promise.withResolvers();
    const socket = await Bun.connect({ hostname: "127.0.0.1", port, socket: { data: () => resolve() } });
    socket.write(`GET /events HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n`);
    sockets.push(socket);
    await promise;
  }
  // Longer than Bun's idle timeout.
  await Bun.sleep(15_000);
  const after = await memory();
  check("open streams", after.streams, STREAMS);
  for (const socket of sockets) socket.end();
  await until(async () => !(await memory()).streams);
  report(
    "Idle event streams",
    ["Streams", "kB of resident memory each"],
    [[figure(STREAMS), figure((after.bytes - before.bytes) / STREAMS / 1000)]],
  );
}

try {
  await compareRates();
  await holdStreams();
} finally {
  for (const child of children) child.kill();
}
