// `npm run bench` runs every benchmark, and `npm run bench -- table graphs` those named. Each has a process to itself.

import { cpus } from "node:os";
import { chromiumPath } from "../test/support/launch.ts";

const ALL = [
  "load",
  "table",
  "everyday",
  "tricks",
  "graphs",
  "matching",
  "endpoints",
  "server",
  "types",
  "shell",
  "render",
  "memoize",
  "optimistic",
  "scaling",
  "size",
];
const names = process.argv.length > 2 ? process.argv.slice(2) : ALL;
const unknown = names.find((name) => !ALL.includes(name));
if (unknown) throw new Error(`bench: there is no "${unknown}"; choose from ${ALL.join(", ")}`);

const version = (command) => `${Bun.spawnSync([command, "--version"]).stdout}`.trim();
console.log(
  `${cpus().length} x ${cpus()[0].model}; Bun ${Bun.version}; Node ${version("node")}; ${chromiumPath ? version(chromiumPath) : "no Chromium"}`,
);
for (const name of names) {
  const { success } = Bun.spawnSync([process.execPath, `${import.meta.dir}/${name}.ts`], {
    env: { ...process.env, NODE_ENV: "production" },
    stdout: "inherit",
    stderr: "inherit",
  });
  if (!success) process.exit(1);
}
