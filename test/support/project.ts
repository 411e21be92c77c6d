// Scratch folders and child processes, for tests of whole programs.

import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { until } from "./helpers.js";

export const root = join(import.meta.dir, "../..");

const { NODE_ENV: _, ...inherited } = process.env;
const env = { ...inherited, PATH: `${join(root, "node_modules/.bin")}${delimiter}${process.env.PATH}` };

/** Use with `using`: a new folder outside the checkout. */
export function scratch(files = {}) {
  const path = mkdtempSync(join(tmpdir(), "signalbox-"));
  const folder = {
    path,
    write(name, text) {
      mkdirSync(dirname(join(path, name)), { recursive: true });
      writeFileSync(join(path, name), text);
    },
    read: async (name) => Buffer.from(await Bun.file(join(path, name)).bytes()).toString(),
    [Symbol.dispose]: () => rmSync(path, { recursive: true, force: true }),
  };
  for (const [name, text] of Object.entries(files)) folder.write(name, text);
  return folder;
}

export function attempt(cwd, ...command) {
  const { exitCode, stdout, stderr } = Bun.spawnSync(command, { cwd, env });
  return { exitCode, stdout: `${stdout}`, output: `${stdout}${stderr}` };
}

/** Runs a command that must succeed, and returns its standard output. */
export function run(cwd, ...command) {
  const { exitCode, stdout, output } = attempt(cwd, ...command);
  if (exitCode !== 0) throw new Error(`${command.join(" ")} failed:\n${output}`);
  return stdout;
}

/** Use with `using`: starts a program, and waits for it to print `ready`. */
export async function launch(cwd, command, { ready = /http:\/\/localhost:\d+\//, ...extra } = {}) {
  const child = Bun.spawn(command, { cwd, env: { ...env, PORT: "0", ...extra }, stderr: "pipe", detached: true });
  // Disposal kills the whole process group, since a script runner has child processes.
  const kill = () => child.exitCode ?? child.signalCode ?? process.kill(-child.pid, "SIGKILL");
  const program = { child, output: "", url: "", [Symbol.dispose]: kill };
  for (const stream of [child.stdout, child.stderr]) {
    (async () => {
      for await (const bytes of stream) program.output += Buffer.from(bytes);
    })();
  }
  await until(() => ready.test(program.output) || child.exitCode !== null);
  if (!ready.test(program.output)) throw new Error(`${command.join(" ")} ended:\n${program.output}`);
  program.url = ready.exec(program.output)[0];
  return program;
}

/** Like `fetch` with the path as it is written, but it adds no header and decodes nothing. */
export const ask = (server, path, headers = {}, method = "GET") =>
  new Promise((resolve, reject) => {
    const { hostname, port } = new URL(server.url);
    get({ hostname, port, path: `/${path}`, headers, method }, async (response) => {
      const body = Buffer.concat(await response.toArray());
      resolve({ status: response.statusCode, headers: response.headers, body });
    }).on("error", reject);
  });

/** Use with `using`: serves the files in `path` over HTTP. */
export const serveFolder = (path) =>
  Bun.serve({
    hostname: "localhost",
    port: 0,
    fetch: ({ url }) => new Response(Bun.file(path + new URL(url).pathname)),
    error: () => new Response(null, { status: 404 }),
  });
