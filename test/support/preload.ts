import { GlobalRegistrator } from "@happy-dom/global-registrator";

// Bun.serve needs Bun's own versions of these.
const { fetch, Request, Response, Headers, AbortController, AbortSignal, WebSocket } = globalThis;
GlobalRegistrator.register({ url: "http://localhost/" });
Object.assign(globalThis, { fetch, Request, Response, Headers, AbortController, AbortSignal, WebSocket });
