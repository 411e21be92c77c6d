// The log's settings, and the writing of one line.

import { escapeControls, isError, toData, toText } from "./format.js";

export type LogLevel = "debug" | "info" | "warn" | "error" | "silent";
export type LineLevel = Exclude<LogLevel, "silent">;

export interface LogOptions {
  /** The start value is `LOG_FORMAT`, else `"text"`. */
  format?: "text" | "json" | undefined;
  /** Takes each line in place of the console. `undefined` goes back to the console. */
  write?: ((line: string, level: LineLevel) => unknown) | undefined;
}

export const RANKS: Record<LogLevel, number> = { debug: 0, info: 1, warn: 2, error: 3, silent: 4 };
const COLOURS: Record<LineLevel, number> = { debug: 90, info: 36, warn: 33, error: 31 };
const LABELS: Record<LineLevel, string> = { debug: "DEBUG", info: "INFO ", warn: "WARN ", error: "ERROR" };

interface Settings extends LogOptions {
  level: LogLevel;
  /** For standard output, which takes debug and info, and standard error, which takes the rest. */
  colour: { out: boolean; err: boolean };
}

interface Process {
  env?: Record<string, string | undefined>;
  stdout?: { isTTY?: boolean };
  stderr?: { isTTY?: boolean; write(text: string): unknown };
}

let settings: Settings | undefined;

/** The environment is read on first use, so importing does nothing and a page needs no `process`. */
export function getSettings(): Settings {
  if (settings) return settings;
  const { env = {}, stdout, stderr } = (globalThis as { process?: Process }).process ?? {};
  const choice = <T extends string>(name: string, allowed: T[]): T | undefined => {
    const value = env[name]?.trim().toLowerCase() as T | undefined;
    if (!value || allowed.includes(value)) return value || undefined;
    console.warn(`createLogger(): ignored ${name}=${escapeControls(value)}; expected one of ${allowed.join(", ")}`);
    return undefined;
  };
  const force = env["FORCE_COLOR"];
  const coloured = (stream: Process["stdout"]) =>
    force ? !/^(0|false)$/.test(force) : !env["NO_COLOR"] && env["TERM"] !== "dumb" && !!stream?.isTTY;
  settings = {
    level: choice("LOG_LEVEL", Object.keys(RANKS) as LogLevel[]) ?? "info",
    format: choice("LOG_FORMAT", ["text", "json"]),
    colour: { out: coloured(stdout), err: coloured(stderr) },
  };
  return settings;
}

export const isEnabled = (level: LineLevel): boolean => RANKS[level] >= RANKS[getSettings().level];

let lastMoment = 0;
let lastTime = "";

/** A busy server writes many lines in a millisecond. */
function time(): string {
  const now = Date.now();
  if (now !== lastMoment) lastTime = new Date(now).toISOString();
  lastMoment = now;
  return lastTime;
}

function jsonLine(level: LineLevel, tag: string, values: unknown[], fields: object | undefined): string {
  const error = values.find(isError);
  const rest = values.filter((value) => !error || value !== error);
  const data = rest.filter((value) => typeof value === "object" && value);
  const words = rest.filter((value) => typeof value !== "object" || !value).map((value) => toData(value));
  const failure = error && (toData(error) as { message?: unknown });
  const message = words.length ? words.map(String).join(" ") : (failure?.message ?? "");
  const line = {
    time: time(),
    level,
    tag,
    message,
    ...fields,
    data: data.length ? toData(data) : undefined,
    error: failure,
  };
  return escapeControls(JSON.stringify(line));
}

/** Where Bun has colour, its `console.error` paints the whole line red. A line that must stay `plain` goes around it. */
function toConsole(level: LineLevel, line: string, plain: boolean): void {
  const { Bun, process } = globalThis as { Bun?: { enableANSIColors: boolean }; process?: Process };
  if (level === "error" && plain && Bun?.enableANSIColors && process?.stderr) process.stderr.write(`${line}\n`);
  else console[level === "warn" || level === "error" ? level : "log"](line);
}

/** Writes one line. `fields` are for JSON only; a text line has them in its message. */
export function writeLine(level: LineLevel, tag: string, values: unknown[], fields?: object): void {
  const { format, write, colour } = getSettings();
  const toStderr = level === "warn" || level === "error";
  const painted = format !== "json" && !write && (toStderr ? colour.err : colour.out);
  try {
    let line: string;
    if (format === "json") line = jsonLine(level, tag, values, fields);
    else {
      const label = painted ? `\x1b[${COLOURS[level]}m${LABELS[level]}\x1b[0m` : LABELS[level];
      line = `${time()} ${label} ${toText(tag)}`;
      for (const value of values) line += ` ${toText(value)}`;
    }
    if (!write) {
      toConsole(level, line, !painted);
      return;
    }
    const fallBack = (error: unknown) =>
      toConsole(
        "error",
        `${line}\n  configureLogs(): write failed with ${toText(error)}`,
        format === "json" || !colour.err,
      );
    try {
      const result = write(line, level);
      if (result instanceof Promise) result.catch(fallBack);
    } catch (error) {
      fallBack(error);
    }
  } catch {
    // The console itself has failed, or the line is longer than a string can be. There is nowhere to say so.
  }
}
