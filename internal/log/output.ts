// Holds the log settings, and formats and writes each log line.

import { escapeControls, isError, toData, toText } from "./format.js";

/** The lowest level to log. `"silent"` turns logging off. */
export type LogLevel = "debug" | "info" | "warn" | "error" | "silent";
/** The level of a single log line. */
export type LineLevel = Exclude<LogLevel, "silent">;

/** The options of `configureLogs`. */
export interface LogOptions {
  /** The format of each line. The default is the `LOG_FORMAT` environment variable, or else `"text"`. */
  format?: "text" | "json" | undefined;
  /** Receives each line instead of the console. Pass `undefined` to log to the console again. */
  write?: ((line: string, level: LineLevel) => unknown) | undefined;
}

/** The severity of each level, for comparing levels. */
export const RANKS: Record<LogLevel, number> = { debug: 0, info: 1, warn: 2, error: 3, silent: 4 };
const COLOURS: Record<LineLevel, number> = { debug: 90, info: 36, warn: 33, error: 31 };
const LABELS: Record<LineLevel, string> = { debug: "DEBUG", info: "INFO ", warn: "WARN ", error: "ERROR" };

interface Settings extends LogOptions {
  level: LogLevel;
  /** Whether to use colour on standard output (debug and info) and on standard error (warn and error). */
  colour: { out: boolean; err: boolean };
}

interface Process {
  env?: Record<string, string | undefined>;
  stdout?: { isTTY?: boolean };
  stderr?: {
    isTTY?: boolean;
    write(text: string, done: (error?: unknown) => void): unknown;
    once(name: "error", listener: () => void): unknown;
  };
}

let settings: Settings | undefined;

/**
 * Returns the shared, mutable settings. The environment is read on first use, so that importing has no side effect. In
 * a browser, where there is no `process`, the defaults apply.
 */
export function getSettings(): Settings {
  if (settings) return settings;
  const { env = {}, stdout, stderr } = (globalThis as { process?: Process }).process ?? {};
  const readEnvOption = <T extends string>(name: string, allowed: T[]): T | undefined => {
    const value = env[name]?.trim().toLowerCase() as T | undefined;
    if (!value || allowed.includes(value)) return value || undefined;
    console.warn(`createLogger(): ignored ${name}=${escapeControls(value)}; expected one of ${allowed.join(", ")}`);
    return undefined;
  };
  const force = env["FORCE_COLOR"];
  const supportsColour = (stream: Process["stdout"]) =>
    force ? !/^(0|false)$/.test(force) : !env["NO_COLOR"] && env["TERM"] !== "dumb" && !!stream?.isTTY;
  settings = {
    level: readEnvOption("LOG_LEVEL", Object.keys(RANKS) as LogLevel[]) ?? "info",
    format: readEnvOption("LOG_FORMAT", ["text", "json"]),
    colour: { out: supportsColour(stdout), err: supportsColour(stderr) },
  };
  return settings;
}

/** Whether lines at `level` are logged. */
export const isEnabled = (level: LineLevel): boolean => RANKS[level] >= RANKS[getSettings().level];

let lastMilliseconds = 0;
let lastTimestamp = "";

/** Returns the ISO timestamp. It is cached, because a busy server writes many lines in one millisecond. */
function time(): string {
  const now = Date.now();
  if (now !== lastMilliseconds) lastTimestamp = new Date(now).toISOString();
  lastMilliseconds = now;
  return lastTimestamp;
}

/** Fields for a line, already converted by `toData`. */
export type LineFields = Record<string, unknown>;

/** Returns the id of the current request. It is set only if request ids are in use. */
let currentRequestId: (() => string | undefined) | undefined;

export function setRequestIdSource(source: typeof currentRequestId): void {
  currentRequestId = source;
}

const quote = (value: unknown) =>
  typeof value === "string" && /^[\w.:+/@-]+$/.test(value) ? value : escapeControls(JSON.stringify(value));

/** Returns each field as ` name=value`. */
function fieldsText(fields: LineFields): string {
  let text = "";
  for (const name in fields) if (fields[name] !== undefined) text += ` ${quote(name)}=${quote(fields[name])}`;
  return text;
}

/** Returns the values of a text line. `suffix` goes at the end of the first line, before any stack. */
function valuesText(values: unknown[], suffix: string): string {
  let text = "";
  for (const value of values) text += ` ${toText(value)}`;
  // Only an error has more than one line.
  return suffix && values.some(isError) ? text.replace(/\n|$/, (end) => suffix + end) : text + suffix;
}

function jsonLine(level: LineLevel, tag: string, values: unknown[], fields: object | undefined): string {
  const error = values.find(isError);
  const rest = values.filter((value) => !error || value !== error);
  const data = rest.filter((value) => typeof value === "object" && value);
  const primitives = rest.filter((value) => typeof value !== "object" || !value).map((value) => toData(value));
  const errorData = error && (toData(error) as { message?: unknown });
  const message = primitives.length ? primitives.map(String).join(" ") : (errorData?.message ?? "");
  const line = {
    time: time(),
    level,
    tag,
    message,
    ...fields,
    data: data.length ? toData(data) : undefined,
    error: errorData,
  };
  return escapeControls(JSON.stringify(line));
}

/**
 * Writes `line` to the console. When Bun has colour enabled, its `console.error` turns the whole line red. So an error
 * line that must stay `plain` is written directly to standard error.
 */
function toConsole(level: LineLevel, line: string, plain: boolean): void {
  const { Bun, process } = globalThis as { Bun?: { enableANSIColors: boolean }; process?: Process };
  const stderr = level === "error" && plain && Bun?.enableANSIColors && process?.stderr;
  // After a failed write the stream emits an error, which ends the process unless something listens.
  if (stderr) stderr.write(`${line}\n`, (error) => error && stderr.once("error", () => {}));
  else console[level === "warn" || level === "error" ? level : "log"](line);
}

/**
 * Writes one log line. `fields` appear in both formats. `jsonFields` appear only in JSON, because a text line already
 * has them in its message.
 */
export function writeLine(
  level: LineLevel,
  tag: string,
  values: unknown[],
  fields?: LineFields,
  jsonFields?: object,
): void {
  const requestId = currentRequestId?.();
  const { format, write, colour } = getSettings();
  const toStderr = level === "warn" || level === "error";
  const useColour = format !== "json" && !write && (toStderr ? colour.err : colour.out);
  try {
    let line: string;
    if (format === "json")
      line = jsonLine(
        level,
        tag,
        values,
        fields || requestId ? { ...jsonFields, ...fields, ...(requestId && { requestId }) } : jsonFields,
      );
    else {
      const label = useColour ? `\x1b[${COLOURS[level]}m${LABELS[level]}\x1b[0m` : LABELS[level];
      // A request's id has been validated, so it needs no escaping.
      const suffix = (fields ? fieldsText(fields) : "") + (requestId ? ` requestId=${requestId}` : "");
      line = `${time()} ${label} ${toText(tag)}${valuesText(values, suffix)}`;
    }
    if (!write) {
      toConsole(level, line, !useColour);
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
    // The console itself has failed, or the line exceeds the maximum string length. There is nowhere to report that.
  }
}
