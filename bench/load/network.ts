// A slow network: one proxy that delays each request, shares a narrow link between the responses, and counts round trips.

import { brotliCompressSync } from "node:zlib";

const LATENCY_MS = 150;
const BYTES_PER_MS = 1.6e6 / 8 / 1000;
/** About what a response's headers add. */
const HEADER_BYTES = 200;

/** By file. Compressing is slow, so only the warm-up round does it. */
const compressed = new Map();

/** Serves a single-page app from `folder`, compressed as a static host would, and its API. */
function createOrigin(folder) {
  return async (path) => {
    if (path.startsWith("/api/"))
      return [Buffer.from(JSON.stringify({ name: path })), { "content-type": "application/json" }];
    const file = Bun.file(folder + (path.includes(".") ? path : "/index.html"));
    if (!compressed.has(file.name)) compressed.set(file.name, brotliCompressSync(await file.bytes()));
    return [compressed.get(file.name), { "content-type": file.type, "content-encoding": "br" }];
  };
}

/** Use with `using`. A request belongs to the round trip after the last one that had been answered when it arrived. */
export function slowNetwork(folder) {
  const origin = createOrigin(folder);
  let [linkFreeAt, answered, bytes, inFlight, counted] = [0, 0, 0, 0, 0];
  const server = Bun.serve({
    hostname: "localhost",
    port: 0,
    async fetch(request) {
      const round = answered + 1;
      inFlight++;
      const [[body, headers]] = await Promise.all([origin(new URL(request.url).pathname), Bun.sleep(LATENCY_MS)]);
      linkFreeAt = Math.max(linkFreeAt, performance.now()) + (body.length + HEADER_BYTES) / BYTES_PER_MS;
      await Bun.sleep(linkFreeAt - performance.now());
      answered = Math.max(answered, round);
      bytes += body.length;
      inFlight--;
      return new Response(body, { headers });
    },
  });
  return {
    url: server.url.origin,
    isIdle: () => !inFlight,
    /** Returns the round trips and the bytes that have ended since the last call. */
    takeCounts() {
      const counts = { roundTrips: answered - counted, bytes };
      [counted, bytes] = [answered, 0];
      return counts;
    },
    [Symbol.dispose]: () => void server.stop(true),
  };
}
