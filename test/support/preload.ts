import { setDefaultTimeout } from "bun:test";
import { GlobalRegistrator } from "@happy-dom/global-registrator";

// The timeout is long enough for a busy machine: no test measures time, so it only has to stop a test that hangs.
// Bun resets the timeout for each file and runs a preload only once, so a plugin sets it as each test file loads.
Bun.plugin({
  name: "default timeout",
  setup(build) {
    build.onLoad({ filter: /\.test\.tsx?$/ }, async ({ path, loader }) => {
      setDefaultTimeout(120_000);
      return { contents: await Bun.file(path).text(), loader };
    });
  },
});

// Bun.serve and fetch need Bun's own versions of these.
const { fetch, Request, Response, Headers, AbortController, AbortSignal, WebSocket, Blob, File, FormData } = globalThis;
GlobalRegistrator.register({ url: "http://localhost/" });
const PageFormData = globalThis.FormData;
Object.assign(globalThis, { fetch, Request, Response, Headers, AbortController, AbortSignal, WebSocket, Blob, File });

// Only happy-dom's FormData can read a form, and only Bun's can be sent.
globalThis.FormData = new Proxy(FormData, {
  construct(_, args) {
    const data = new FormData();
    for (const [name, value] of new PageFormData(...args)) data.append(name, value);
    return data;
  },
});
