// A load on loopback. The client speaks raw HTTP, so that the server is the limit.

import { interleave } from "./support.ts";

const CONNECTIONS = 32;
export const ROUNDS = 31;

/** Sends `request` `count` times, one after another. `inspect` gets each answer's head, and its body if that is small. */
function converse(port, request, count, inspect) {
  return new Promise((resolve, reject) => {
    let left = count;
    /** The bytes of this answer that have yet to come. */
    let due = 0;
    const data = (socket, bytes) => {
      if (!due) {
        const text = bytes.latin1Slice(0, Math.min(bytes.length, 1024));
        const headEnd = text.indexOf("\r\n\r\n");
        if (headEnd < 0 || !text.startsWith("HTTP/1.1 200") || !inspect(text))
          reject(new Error(`Wrong answer: ${text}`));
        due = headEnd + 4 + Number(/content-length: (\d+)/i.exec(text)?.[1]);
      }
      due -= bytes.length;
      if (due) return;
      if (--left) socket.write(request);
      else resolve(socket.end());
    };
    Bun.connect({ hostname: "127.0.0.1", port, socket: { open: (socket) => socket.write(request), data } }).catch(
      reject,
    );
  });
}

/** Each server's median requests a second, and how many requests each has had. */
export async function measureRates(ports, { path, headers = "", body = "", each, inspect = () => true }) {
  if (body) headers += `Content-Type: application/json\r\nContent-Length: ${body.length}\r\n`;
  const request = `${body ? "POST" : "GET"} ${path} HTTP/1.1\r\nHost: localhost\r\n${headers}\r\n${body}`;
  const load = (port) => () =>
    Promise.all(Array.from({ length: CONNECTIONS }, () => converse(port, request, each, inspect)));
  const ms = await interleave(ports.map(load), ROUNDS);
  return { rates: ms.map((time) => (CONNECTIONS * each * 1000) / time), requests: CONNECTIONS * each * (ROUNDS + 1) };
}
