// What the development warnings share: saying a thing once, and pointing at the app's line. No production bundle has this file.

const said = new Set<string>();
/** A warning may name a value from the app's data, so there can be any number of different ones. */
const MAX_SAID = 10_000;

/** `key` says what counts as the same mistake. */
export function warnOnce(message: string, key = message): void {
  if (said.has(key)) return;
  if (said.size === MAX_SAID) said.clear();
  said.add(key);
  console.warn(message);
}

/** In a bundle all frames are in one file, so those that stand between the app and a warning are known by name. */
const ourNames = new Set<string>();

/** Takes functions, and classes for their methods. */
export function addLibraryFrames(...things: object[]): void {
  for (const { name, prototype } of things as { name: string; prototype?: object }[]) {
    for (const own of [name, ...Object.getOwnPropertyNames(prototype ?? {})]) ourNames.add(own);
  }
}

/** Gives an area's diagnostics back. */
export function registerDiagnostics<T extends Record<string, object>>(diagnostics: T): T {
  addLibraryFrames(...Object.values(diagnostics));
  return diagnostics;
}

/** The place, as `file:line:column`, of the app's innermost frame in the stack of `error`. In a bundle, `skip` more are ours. */
export function findAppLine(error: Error, skip = 0): string {
  const frames = (error.stack ?? "").split("\n").flatMap((line) => {
    const [, name = "", place] =
      /^\s*(?:at (?:async |new )?(?:(\S*).*? \()?|(?:\S*?)@)(.+:\d+:\d+)\)?$/.exec(line) ?? [];
    return place && !place.startsWith("native") ? { name: name || line.split("@")[0]!, place } : [];
  });
  const root = /^.*[/\\](?=internal[/\\]\w+[/\\])/.exec(frames[0]?.place ?? "")?.[0];
  const isOurs = ({ name, place }: (typeof frames)[0]) =>
    root
      ? place.startsWith(root) && /^(internal[/\\]|[\w-]+\.[jt]s:)/.test(place.slice(root.length))
      : ourNames.has(name.replace(/.*\./, ""));
  const others = frames.slice(1).filter((frame) => !isOurs(frame));
  return others[root ? 0 : skip]?.place ?? "a line that the stack does not show";
}

/** Warns once for each line of the app that leads here. */
export function warnAtAppLine(message: string): void {
  warnOnce(`${message}\n    at ${findAppLine(new Error())}`);
}

/** The same, for a hook that a public function calls itself. */
export function warnAtCaller(message: string): void {
  warnOnce(`${message}\n    at ${findAppLine(new Error(), 1)}`);
}

/** The one of `names` that `name` is a slip for, if any: at most two letters are added, dropped or changed. */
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
