import { expect, test } from "bun:test";
import manifest from "../../package.json";
import { bundle, gzipped, LEVELS } from "../support/bundle.js";
import { root, run } from "../support/project.js";

const EXPORTS = {
  signals:
    "Signal batch bindScope computed effect onCaughtError onCleanup popDisposeScope pushDisposeScope read root scope selector signal trackDispose untrack",
  logger: "configureLogs createLogger getLogLevel loggedRequest loggedRoutes setLogLevel",
  cache: "HttpError LruCache fetchCache fetchJson memoize",
  timing: "debounce defer throttle",
  shared: "inject key provide tryInject",
  resource: "action infiniteResource optimistic resource",
  storage: "persisted persistedStore storageCache",
  store: "SignalMap SignalSet field snapshot store",
  "jsx-runtime": "Fragment createElement jsx jsxDEV jsxs",
  "jsx-dev-runtime": "Fragment createElement jsx jsxDEV jsxs",
  jsx: "Fragment animateExit boundary createElement list mount onMount portal text uniqueId when",
  form: "fieldErrors form",
  tags: "tags",
  element: "defineElement",
  routes:
    "Link beforeLeave closeModal currentRoute defineRoute hashHistory href loadError matchRoute matches memoryHistory navigate navigating notFound pathHistory redirect reload route routes searchParam",
  pages: "fileRoutes",
  debug: "trace",
  server: "apiRoutes endpoint openApi problem renderToString reply serveShell stopOnSignal",
  client: "apiClient",
};

test("each module exports these names, and the root has all but the server's", async () => {
  const names = async (path) => Object.keys(await import(path)).sort();
  expect(Object.keys(manifest.exports).sort()).toEqual(
    [".", "./package.json", "./hot", ...Object.keys(EXPORTS).map((name) => `./${name}`)].sort(),
  );
  for (const [name, expected] of Object.entries(EXPORTS))
    expect((await names(`signalbox/${name}`)).join(" ")).toBe(expected);
  const { server: _, ...fromRoot } = EXPORTS;
  expect(await names("signalbox")).toEqual([...new Set(Object.values(fromRoot).join(" ").split(" "))].sort());
  expect(manifest.dependencies).toBeUndefined();
});

test.each(["", ...Object.keys(EXPORTS).map((name) => `/${name}`)])(
  "signalbox%s imports alone, with no DOM and no side effect",
  (path) => {
    const script = `
    const touched = [];
    for (const name of ["document", "window", "location", "history", "localStorage", "customElements", "HTMLElement", "addEventListener", "setTimeout", "queueMicrotask"]) {
      Object.defineProperty(globalThis, name, { get: () => void touched.push(name) });
    }
    const before = Reflect.ownKeys(globalThis);
    await import("signalbox${path}");
    console.log(JSON.stringify([...touched, ...Reflect.ownKeys(globalThis).filter((name) => !before.includes(name)).map(String)]));`;
    expect(run(root, "bun", "-e", script)).toBe("[]\n");
  },
);

test("the package works in a worker", async () => {
  const script = `import { signal } from ${JSON.stringify(`${root}/index.ts`)}; postMessage(signal(2).map((n) => n * 2).get());`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(script)}`);
  const { data, message } = await new Promise((resolve) => (worker.onmessage = worker.onerror = resolve));
  worker.terminate();
  expect(data ?? message).toBe(4);
});

const [CORE, DOM, ROUTER] = LEVELS.map(({ names }) => names);

// Each has 2% of slack: growth is a decision, and a clean-up need not fight for bytes.
test.each([
  [CORE, 2930],
  [DOM, 16000],
  [ROUTER, 34780],
])("%s is at most %d bytes, minified and gzipped", async (names, limit) => {
  expect(gzipped(await bundle(names))).toBeLessThanOrEqual(limit);
});

test("a module that an app does not import adds no byte to it", async () => {
  const { length } = await bundle(ROUTER, ["signals.ts", "jsx.ts", "routes.ts", "shared.ts"]);
  expect((await bundle(ROUTER)).length).toBe(length);
  expect((await bundle(`${ROUTER}, defer`)).length).toBeGreaterThan(length);
});
