import { setDefaultTimeout } from "bun:test";
import { GlobalRegistrator } from "@happy-dom/global-registrator";

// No test measures time, so the limit only has to end one that hangs, on however busy a machine.
// Bun resets the limit for each file, and a preload runs only once. So it is set as each test file loads.
Bun.plugin({
  name: "default timeout",
  setup(build) {
    build.onLoad({ filter: /\.test\.tsx?$/ }, async ({ path, loader }) => {
      setDefaultTimeout(120_000);
      return { contents: await Bun.file(path).text(), loader };
    });
  },
});

// Bun.serve needs Bun's own versions of these.
const { fetch, Request, Response, Headers, AbortController, AbortSignal, WebSocket } = globalThis;
GlobalRegistrator.register({ url: "http://localhost/" });
Object.assign(globalThis, { fetch, Request, Response, Headers, AbortController, AbortSignal, WebSocket });
