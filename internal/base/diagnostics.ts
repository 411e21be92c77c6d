// The development warning about an unknown option, for every function that runs in a page. A server's functions throw
// instead: see `expectOptions`. Production bundles do not include this file.

import { closestName, warnOnce } from "./warn.js";

/** The options of each function. */
const OPTIONS = {
  apiClient: "base headers credentials fetch",
  call: "params query body form signal headers onProgress reconnect",
  computed: "equals name set",
  debounce: "leading",
  defineElement: "props shadow styles",
  form: "initial validate submit",
  infiniteResource: "cursor key",
  LruCache: "max ttl",
  memoize: "key cache max ttl",
  navigate: "replace state scroll",
  optimistic: "refetch key",
  persisted: "storage parse serialize",
  persistedStore: "storage parse serialize",
  redirect: "external",
  reset: "keepDirty",
  resource: "initial",
  routes: "history liveGuards scroll focus transition reloadOnDeploy prefetch pending error keepOnError",
  signal: "equals name",
  storageCache: "storage max",
};

/** The name of a function that takes options. */
export type OptionTaker = keyof typeof OPTIONS;

/** Warns once that `name` is not among `names`. `what` says what those are, and may end with a place in parentheses. */
export function warnOfUnknown(caller: string, name: string, what: string, names: string[]): void {
  const suggestion = closestName(name, names);
  const advice = suggestion ? `write ${suggestion}` : `the known ones are ${names.join(", ")}`;
  // The key for "once" omits the place, so that a typo in many routes warns once.
  const key = `${caller} ${what.split(" (")[0]} ${name}`;
  warnOnce(`${caller}(): ${JSON.stringify(name)} is no ${what}, so it does nothing; ${advice}`, key);
}

/** Warns about each unknown option in `options`. */
export function checkOptionNames(caller: OptionTaker, options: unknown): void {
  if (typeof options !== "object") return;
  const names = OPTIONS[caller].split(" ");
  for (const name of Object.keys(options ?? {}))
    if (!names.includes(name)) warnOfUnknown(caller, name, "option", names);
}
