// The files and settings that `signalbox init` writes.

/** The scripts to add to package.json. */
export const SCRIPTS = {
  dev: "bun --hot server.ts",
  build: "signalbox build",
  start: "NODE_ENV=production bun dist/server.js",
};

/** The options for a new tsconfig.json. */
export const COMPILER_OPTIONS = {
  target: "esnext",
  module: "preserve",
  moduleResolution: "bundler",
  types: ["bun"],
  jsx: "react-jsx",
  jsxImportSource: "signalbox",
  strict: true,
  noEmit: true,
  skipLibCheck: true,
};

/** The contents of css.d.ts. */
export const CSS_TYPES = `// Bun bundles a style sheet that a module imports. TypeScript has to be told of them.
declare module "*.module.css" {
  const classes: Record<string, string>;
  export default classes;
}
declare module "*.css" {}
`;

/** The contents of public/robots.txt, which lets crawlers read every page. */
export const ROBOTS = "User-agent: *\nAllow: /\n";

/** The contents of api.ts, which both app.tsx and server.ts import. */
export const API = `import { endpoint } from "signalbox/server";

export const api = [endpoint("GET /api/hello/:name", ({ params }) => ({ greeting: \`Hello, \${params.name}\` }))];
`;

/** The starter app's files, by name. */
export const FILES = {
  "index.html": `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <link rel="icon" href="data:," />
    <title>My app</title>
  </head>
  <body>
    <main id="app"></main>
    <script type="module" src="./app.tsx"></script>
  </body>
</html>
`,

  "app.tsx": `import { apiClient, defineRoute, onCaughtError, routes, signal } from "signalbox";
import type { api } from "./api.js";

const call = apiClient<typeof api>();
const count = signal(0);

// An error view hides its error from the console. Send errors to your error tracker here.
onCaughtError((error, { source }) => console.error(\`Caught by the \${source}:\`, error));

routes(
  "#app",
  {
    "/": () => (
      <>
        <h1>My app</h1>
        <button type="button" onclick={() => count.update((n) => n + 1)}>
          Clicked {count} times
        </button>
        <p>
          <a href="#/hello/world">Call the API</a>
        </p>
      </>
    ),
    "/hello/:name": defineRoute({
      load: ({ params, signal }) => call("GET /api/hello/:name", { params, signal }),
      view: (_params, _params$, { data }) => <h1>{() => data.get().greeting}</h1>,
    }),
    "*": () => <h1>No such page</h1>,
  },
  {
    prefetch: true,
    error: (_error, retry) => (
      <p role="alert">
        This page could not be shown.{" "}
        <button type="button" onclick={retry}>
          Try again
        </button>
      </p>
    ),
  },
);

// An edit runs this file again, and \`routes\` replaces what it showed before.
if (import.meta.hot !== undefined) import.meta.hot.accept();
`,

  "server.ts": `/// <reference types="bun" />
import { createLogger, loggedRoutes } from "signalbox/logger";
import { apiRoutes, serveShell, stopOnSignal } from "signalbox/server";
import { api } from "./api.js";
import shell from "./index.html";

const server = Bun.serve({
  // Set HOST=0.0.0.0 to accept other machines. Bun takes the port from PORT, or uses 3000.
  hostname: process.env["HOST"] ?? "localhost",
  development: process.env.NODE_ENV !== "production",
  routes: loggedRoutes("[api]", { ...serveShell(shell), ...apiRoutes(api) }, { requestId: true }),
  // \`loggedRoutes\` has logged the error. Without this handler, Bun would print it again, and not as a log line.
  error: () => new Response("Internal Server Error", { status: 500 }),
});

stopOnSignal(server);
createLogger("[server]").info(\`Listening on \${server.url}\`);
`,
};
