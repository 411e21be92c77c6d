// The package's main entry point. Each module exported here is also a subpath that can be imported alone. `server`,
// `hot` and the command line are not included.

export * from "./cache.js";
export * from "./client.js";
export * from "./debug.js";
export * from "./element.js";
export * from "./form.js";
export * from "./jsx.js";
export { jsx, jsxDEV, jsxs } from "./jsx-runtime.js";
export * from "./logger.js";
export * from "./pages.js";
export * from "./resource.js";
export * from "./routes.js";
export * from "./shared.js";
export * from "./signals.js";
export * from "./storage.js";
export * from "./store.js";
export * from "./tags.js";
export * from "./timing.js";
