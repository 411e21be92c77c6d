// Builds and starts a scratch project in each of the ways that an app can run.

import { renameSync } from "node:fs";
import { attempt, launch, root, run, scratch } from "./project.js";

export const build = (folder, ...args) => attempt(folder.path, "bun", `${root}/cli.ts`, "build", ...args);

/** Each starts the project's server.ts. Use the result with `using`. */
export const MODES = {
  development: (folder, env) => launch(folder.path, ["bun", "--hot", "server.ts"], env),
  "a build"(folder, env) {
    run(folder.path, "bun", `${root}/cli.ts`, "build");
    return launch(folder.path, ["bun", "dist/server.js"], env);
  },
  async "an executable"(folder, env) {
    run(folder.path, "bun", `${root}/cli.ts`, "build", "--compile", "--outdir", "compiled");
    const elsewhere = scratch();
    renameSync(`${folder.path}/compiled/server`, `${elsewhere.path}/server`);
    const server = await launch(elsewhere.path, ["./server"], env);
    const stop = server[Symbol.dispose];
    return Object.assign(server, { [Symbol.dispose]: () => [stop(), elsewhere[Symbol.dispose]()] });
  },
};

/** Returns the source of a server with these routes and further options. */
export const serverWith = (routes, options = "") => `import { serveShell, stopOnSignal } from "signalbox/server";
  import shell from "./index.html";
  const development = process.env.NODE_ENV !== "production";
  const server = Bun.serve({ hostname: "localhost", development, routes: { ${routes} }, ${options} });
  console.log(String(server.url));`;
