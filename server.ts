// Server-only functions: `serveShell` serves the app's page, `endpoint` and `apiRoutes` define its API, `renderToString`
// renders JSX to HTML, and `stopOnSignal` shuts a server down. The package root does not export this module, so it
// stays out of browser bundles.

export { type ApiRoutes, type ApiRoutesOptions, apiRoutes } from "./internal/api/api-routes.js";
export { endpoint } from "./internal/api/endpoint.js";
export type {
  CheckContext,
  EndpointContext,
  EndpointFunction,
  EndpointSchemas,
} from "./internal/api/endpoint-types.js";
export { type OpenApiDocument, type OpenApiInfo, openApi } from "./internal/api/open-api.js";
export { type ProblemOptions, problem } from "./internal/api/problems.js";
export { type Reply, type ReplyOptions, reply } from "./internal/api/results.js";
export type { Endpoint, EndpointResult } from "./internal/api/types.js";
export { renderToString } from "./internal/server/render.js";
export type { RenderedPage } from "./internal/server/shell/rendered.js";
export { type ShellOptions, type ShellRoutes, serveShell } from "./internal/server/shell/shell.js";
export { type StopOptions, stopOnSignal } from "./internal/server/shutdown.js";
