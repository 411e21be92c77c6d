#!/usr/bin/env bun
// The `signalbox` command: reads its arguments, and reports what went wrong.

import { readFileSync } from "node:fs";
import { init } from "./internal/cli/init.js";
import { watchPages, writePages } from "./internal/cli/pages.js";

const HELP = `Usage:
  signalbox init                    Write a minimal app in this folder. Files that exist are kept.
  signalbox pages [dir] [--watch]   Write dir.gen.ts, a route table of the page files in dir (default: pages).
  signalbox --help
  signalbox --version`;

/** Gives the exit code: 0, 1 for a failure, or 2 for a wrong call. */
function main(args: string[]): number {
  const flags = args.filter((arg) => arg.startsWith("-"));
  const [command, ...operands] = args.filter((arg) => !arg.startsWith("-"));
  const wrong = (problem: string) => {
    console.error(`signalbox: ${problem}\n\n${HELP}`);
    return 2;
  };

  if (flags.includes("--help") || flags.includes("-h")) console.log(HELP);
  else if (flags.includes("--version") || flags.includes("-v")) {
    console.log(JSON.parse(readFileSync(new URL("package.json", import.meta.url), "utf8")).version);
  } else {
    const unknown = flags.find((flag) => flag !== "--watch" || command !== "pages");
    const extra = operands[command === "pages" ? 1 : 0];
    if (unknown) return wrong(`unknown option ${unknown}`);
    if (command !== "init" && command !== "pages")
      return wrong(command ? `unknown command ${command}` : "no command given");
    if (extra !== undefined) return wrong(`${command} does not take ${extra}`);
    try {
      if (command === "init") init();
      else (flags.length ? watchPages : writePages)(operands[0] ?? "pages");
    } catch (error) {
      console.error((error as Error).message);
      return 1;
    }
  }
  return 0;
}

if (import.meta.main) process.exitCode = main(process.argv.slice(2));
