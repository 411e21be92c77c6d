import { afterEach, beforeEach, expect, test } from "bun:test";
import {
  action,
  apiClient,
  boundary,
  effect,
  fieldErrors,
  form,
  memoryHistory,
  mount,
  navigate,
  notFound,
  onCaughtError,
  redirect,
  reload,
  resource,
  routes,
  scope,
  signal,
} from "signalbox";
import { captured, tick } from "../support/helpers.js";

let heard;
let stop;
beforeEach(() => {
  heard = [];
  stop = onCaughtError((error, { source }) => heard.push(`${source}: ${error?.message ?? error}`));
});
afterEach(() => stop());
const raise = (thrown) => () => {
  throw typeof thrown === "function" ? thrown() : thrown;
};
const failing = (message) => raise(() => new Error(message));

test("each source reports its error once, even one that is thrown on to a boundary", async () => {
  const dispose = mount(document.createElement("div"), () => {
    const { error } = resource(async () => failing("fetch")());
    const rethrow = () => void effect(() => error.get() && raise(error.get())());
    return [boundary(raise("text"), () => null), boundary(rethrow, () => null)];
  });
  await tick();
  await action(failing("save"))();
  await form({ initial: {}, submit: raise("submit") }).submit();
  await form({ initial: {}, validate: failing("validate"), submit() {} }).submit();
  expect(heard).toEqual(["boundary: text", "resource: fetch", "action: save", "form: submit", "form: validate"]);
  dispose();
});

test("a route reports its guard, import, loader and view, but no redirect or not-found", async () => {
  using _ = captured("error");
  let isDown = false;
  const view = () => null;
  const table = {
    "/": view,
    "/guard": { guard: failing("guard"), view },
    "/lazy": { lazy: async () => failing("lazy")() },
    "/load": { load: raise("load"), view },
    "/view": failing("view"),
    "/moved": { load: raise(() => redirect("/")), view },
    "/none": { load: raise(notFound), view },
    "/kept": { load: () => isDown && failing("kept")(), view, keepOnError: true },
  };
  const dispose = routes(document.createElement("div"), table, { history: memoryHistory(), error: view });
  for (const path of Object.keys(table)) await navigate(path);
  isDown = true;
  await reload();
  expect(heard).toEqual(["guard", "lazy", "load", "view", "kept"].map((name) => `route: ${name}`));
  dispose();
});

test("aborts and field messages are not reported", async () => {
  const id = signal(1);
  const call = apiClient({ fetch: () => Response.json({ errors: { a: ["Taken"] } }, { status: 422 }) });
  const dispose = scope(() =>
    resource(id, (_, { signal }) => new Promise((_, reject) => signal.addEventListener("abort", () => reject("gone")))),
  );
  id.set(2);
  dispose();
  await action(raise(AbortSignal.abort().reason))();
  for (const submit of [raise(fieldErrors({ a: "Taken" })), () => call("POST /a")])
    await form({ initial: { a: "" }, submit }).submit();
  expect(heard).toEqual([]);
});

test("a listener ends with its scope, and its own failure harms nothing and does not loop", async () => {
  await tick();
  using logged = captured("error");
  const report = action(async () => failing("offline")());
  const dispose = scope(() => {
    onCaughtError(failing("listener"));
    onCaughtError(() => void report());
  });
  const save = action(failing("save"));
  await save();
  await tick();
  dispose();
  await save();
  expect([heard, save.error.get().message, logged.lines]).toEqual([
    ["action: save", "action: save"],
    "save",
    ["Error: listener", "Error: offline"],
  ]);
});
