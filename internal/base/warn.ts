// Helpers for development warnings: logging a warning only once, and finding the line of the app that caused it.
// Production bundles do not include this file.

const warnedKeys = new Set<string>();
/** Limits `warnedKeys`. A warning may quote the app's data, so there can be any number of different warnings. */
const MAX_WARNED_KEYS = 10_000;

/** Logs `message` as a warning, unless a warning with the same `key` has already been logged. */
export function warnOnce(message: string, key = message): void {
  if (warnedKeys.has(key)) return;
  if (warnedKeys.size === MAX_WARNED_KEYS) warnedKeys.clear();
  warnedKeys.add(key);
  console.warn(message);
}

/**
 * The names of the library's functions that can be on the stack between the app and a warning. In a bundle, the app and
 * the library share one file, so a library frame can be recognized only by its name.
 */
const libraryNames = new Set<string>();

/** Registers functions, and classes with their methods, as library code whose stack frames `findAppLine` skips. */
export function addLibraryFrames(...functions: object[]): void {
  for (const { name, prototype } of functions as { name: string; prototype?: object }[]) {
    for (const frameName of [name, ...Object.getOwnPropertyNames(prototype ?? {})]) libraryNames.add(frameName);
  }
}

/** Calls `addLibraryFrames` for every function in `diagnostics`, and returns `diagnostics` unchanged. */
export function registerDiagnostics<T extends Record<string, object>>(diagnostics: T): T {
  addLibraryFrames(...Object.values(diagnostics));
  return diagnostics;
}

/**
 * Returns the `file:line:column` of the app's innermost frame in the stack of `error`.
 *
 * Library frames are recognized by their path, or by their name in a bundle. In a bundle, `skip` is the number of extra
 * frames to skip, for library functions that `addLibraryFrames` has not registered.
 */
export function findAppLine(error: Error, skip = 0): string {
  const frames = (error.stack ?? "").split("\n").flatMap((line) => {
    // A frame is "at name (file:line:column)" in V8 and Bun, and "name@file:line:column" in Firefox and Safari.
    const [, name = "", location] =
      /^\s*(?:at (?:async |new )?(?:(\S*).*? \()?|(?:\S*?)@)(.+:\d+:\d+)\)?$/.exec(line) ?? [];
    return location && !location.startsWith("native") ? { name: name || line.split("@")[0]!, location } : [];
  });
  // The first frame is in the library. If its path has no `internal/<area>/`, the code is bundled and this is unset.
  const libraryRoot = /^.*[/\\](?=internal[/\\]\w+[/\\])/.exec(frames[0]?.location ?? "")?.[0];
  const isLibraryFrame = ({ name, location }: (typeof frames)[0]) =>
    libraryRoot
      ? location.startsWith(libraryRoot) && /^(internal[/\\]|[\w-]+\.[jt]s:)/.test(location.slice(libraryRoot.length))
      : libraryNames.has(name.replace(/.*\./, ""));
  const appFrames = frames.slice(1).filter((frame) => !isLibraryFrame(frame));
  return appFrames[libraryRoot ? 0 : skip]?.location ?? "a line that the stack does not show";
}

/** Logs a warning with the line of the app that caused it, once for each such line. */
export function warnAtAppLine(message: string): void {
  warnOnce(`${message}\n    at ${findAppLine(new Error())}`);
}

/** Like `warnAtAppLine`, for a diagnostic that a public function calls directly. Skips that function's frame too. */
export function warnAtCaller(message: string): void {
  warnOnce(`${message}\n    at ${findAppLine(new Error(), 1)}`);
}

/**
 * Returns the entry of `names` that `name` is most likely a typo of. Returns `undefined` if every entry is more than
 * two insertions, deletions or substitutions away.
 */
export function closestName(name: string, names: string[]): string | undefined {
  const distance = (other: string) => {
    let row = Array.from({ length: other.length + 1 }, (_, index) => index);
    for (const letter of name) {
      const next = [row[0]! + 1];
      for (let at = 0; at < other.length; at++) {
        next.push(Math.min(next[at]! + 1, row[at + 1]! + 1, row[at]! + (letter === other[at] ? 0 : 1)));
      }
      row = next;
    }
    return row.at(-1)!;
  };
  return names.filter((other) => distance(other) <= 2).sort((a, b) => distance(a) - distance(b))[0];
}
