import { setDefaultTimeout } from "bun:test";
import { GlobalRegistrator } from "@happy-dom/global-registrator";

// No test measures time, so the limit only has to end one that hangs, on however busy a machine.
setDefaultTimeout(120_000);

// Bun.serve needs Bun's own versions of these.
const { fetch, Request, Response, Headers, AbortController, AbortSignal, WebSocket } = globalThis;
GlobalRegistrator.register({ url: "http://localhost/" });
Object.assign(globalThis, { fetch, Request, Response, Headers, AbortController, AbortSignal, WebSocket });
