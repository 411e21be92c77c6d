#!/usr/bin/env bun
// The `signalbox` command: parses the arguments, runs a subcommand and reports errors.

import { readFileSync } from "node:fs";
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

interface Command {
  flags?: string[];
  takesOperand?: boolean;
  /** `flags` has the value of each flag that was passed. Returns the exit code, or nothing for success. */
  run(operand: string | undefined, flags: Map<string, string>): unknown;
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
    flags: ["--watch"],
    takesOperand: true,
    run: (folder = "pages", flags) => void (flags.has("--watch") ? watchPages : writePages)(folder),
  },
  build: {
    flags: ["--outdir", "--compile"],
    takesOperand: true,
    run(entry = "server.ts", flags) {
      // NODE_ENV itself proves nothing here, because a `.env` file may have set it.
      if (process.env["SIGNALBOX_BUILD"] !== String(process.ppid)) return rerunForProduction();
      delete process.env["SIGNALBOX_BUILD"];
      return build(entry, flags.get("--outdir") ?? "dist", flags.has("--compile"));
    },
  },
};

/** Separates flags from positionals. `--outdir` takes a value after a space or "=". Other flags have the value "". */
function readArguments(args: string[]): { flags: Map<string, string>; positionals: string[] } {
  const flags = new Map<string, string>();
  const positionals: string[] = [];
  for (let index = 0; index < args.length; index++) {
    const arg = args[index]!;
    if (arg === "--outdir") flags.set(arg, args[index + 1]?.startsWith("-") ? "" : (args[++index] ?? ""));
    else if (arg.startsWith("--outdir=")) flags.set("--outdir", arg.slice("--outdir=".length));
    else if (arg.startsWith("-")) flags.set(arg, "");
    else positionals.push(arg);
  }
  return { flags, positionals };
}

/** Returns the exit code: 0 for success, 1 for a failure, or 2 for a usage error. */
async function main(args: string[]): Promise<number> {
  const { flags, positionals } = readArguments(args);
  const [name = "", ...operands] = positionals;
  const usageError = (problem: string) => {
    console.error(`signalbox: ${problem}\n\n${HELP}`);
    return 2;
  };

  if (flags.has("--help") || flags.has("-h")) console.log(HELP);
  else if (flags.has("--version") || flags.has("-v")) {
    console.log(JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8")).version);
  } else {
    const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
    const unknown = [...flags.keys()].find((flag) => !command?.flags?.includes(flag));
    const extra = operands[command?.takesOperand ? 1 : 0];
    if (unknown) return usageError(`unknown option ${unknown}`);
    if (!command) return usageError(name ? `unknown command ${name}` : "no command given");
    if (extra !== undefined) return usageError(`${name} does not take ${extra}`);
    if (flags.get("--outdir") === "") return usageError("--outdir needs a folder");
    try {
      return Number((await command.run(operands[0], flags)) ?? 0);
    } catch (error) {
      console.error((error as Error).message);
      return 1;
    }
  }
  return 0;
}

if (import.meta.main) main(process.argv.slice(2)).then((code) => (process.exitCode = code));
