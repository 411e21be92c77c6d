#!/usr/bin/env bun
// The `signalbox` command: parses the arguments, runs a subcommand and reports errors.

import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { build } from "./internal/cli/build/build.js";
import { realEnvironment, runtimeArguments } from "./internal/cli/build/environment.js";
import { init } from "./internal/cli/init.js";
import { watchPages, writePages } from "./internal/cli/pages.js";

const HELP = `Usage:
  signalbox init                            Write a minimal app in this folder. Files that exist are kept.
  signalbox build [entry] [--outdir dist]   Build a server (default: server.ts), or from an HTML file a static site.
  signalbox build [entry] --compile         Build a server as one executable.
  signalbox pages [dir] [--watch]           Write dir.gen.ts, a route table of the page files in dir (default: pages).
  signalbox --help
  signalbox --version`;

const OPTIONS = {
  help: { type: "boolean", short: "h" },
  version: { type: "boolean", short: "v" },
  watch: { type: "boolean" },
  compile: { type: "boolean" },
  outdir: { type: "string" },
} as const;

interface Command {
  flags?: string[];
  takesOperand?: boolean;
  /** Returns the exit code, or nothing for success. */
  run(operand: string | undefined, flags: { watch?: boolean; compile?: boolean; outdir?: string }): unknown;
}

/**
 * Runs this command again in a process whose real NODE_ENV is "production". Plugins read NODE_ENV, and Bun uses it at
 * startup to choose which `.env` files to load. Returns the exit code.
 */
async function rerunForProduction(): Promise<number> {
  const env = { ...realEnvironment(), NODE_ENV: "production", SIGNALBOX_BUILD: String(process.pid) };
  const child = Bun.spawn([process.execPath, ...runtimeArguments(), import.meta.path, ...process.argv.slice(2)], {
    env,
    stdio: ["inherit", "inherit", "inherit"],
  });
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  return child.exited;
}

const COMMANDS: Record<string, Command> = {
  init: { run: init },
  pages: {
    flags: ["watch"],
    takesOperand: true,
    run: (folder = "pages", flags) => void (flags.watch ? watchPages : writePages)(folder),
  },
  build: {
    flags: ["outdir", "compile"],
    takesOperand: true,
    run(entry = "server.ts", flags) {
      // NODE_ENV itself proves nothing here, because a `.env` file may have set it.
      if (process.env["SIGNALBOX_BUILD"] !== String(process.ppid)) return rerunForProduction();
      delete process.env["SIGNALBOX_BUILD"];
      return build(entry, flags.outdir ?? "dist", !!flags.compile);
    },
  },
};

/** Returns the work that `args` ask for. Throws for a usage error. */
function parseCommand(args: string[]): () => unknown {
  const { values, positionals } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  if (values.help) return () => console.log(HELP);
  if (values.version)
    return () => console.log(JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8")).version);
  const [name = "", ...operands] = positionals;
  if (!Object.hasOwn(COMMANDS, name)) throw new Error(name ? `unknown command ${name}` : "no command given");
  const { flags = [], takesOperand, run } = COMMANDS[name]!;
  const unknown = Object.keys(values).find((flag) => !flags.includes(flag));
  const extra = operands[takesOperand ? 1 : 0];
  if (unknown) throw new Error(`unknown option --${unknown}`);
  if (extra !== undefined) throw new Error(`${name} does not take ${extra}`);
  if (values.outdir === "") throw new Error("--outdir needs a folder");
  return () => run(operands[0], values);
}

/** Returns the exit code: 0 for success, 1 for a failure, or 2 for a usage error. */
async function main(args: string[]): Promise<number> {
  let work: (() => unknown) | undefined;
  try {
    work = parseCommand(args);
    return Number((await work()) ?? 0);
  } catch (error) {
    const { message } = error as Error;
    console.error(work ? message : `signalbox: ${message}\n\n${HELP}`);
    return work ? 1 : 2;
  }
}

if (import.meta.main) main(process.argv.slice(2)).then((code) => (process.exitCode = code));
