// A failure is always noticed: by a reader of `error`, by a listener, or in the console.

import { describe, expect, test } from "bun:test";
import { action, effect, fieldErrors, form, infiniteResource, onCaughtError, resource, scope } from "signalbox";
import { captured, tick } from "../support/helpers.js";

/** Each creates a source whose `run` calls `fn`. */
const SOURCES = {
  action(fn) {
    const save = action(fn);
    return { run: save, error: save.error };
  },
  form(fn) {
    const { submit, error } = form({ initial: {}, submit: fn });
    return { run: submit, error };
  },
  validator(fn) {
    const { submit, error } = form({ initial: {}, validate: fn, submit() {} });
    return { run: submit, error };
  },
  resource(fn, create = resource) {
    const { refetch, error } = create(fn);
    return { run: refetch, error };
  },
  feed: (fn) => SOURCES.resource(fn, infiniteResource),
};

const offline = () => Promise.reject(new Error("offline"));

async function logsOf(act) {
  using logged = captured("error");
  await act();
  await tick();
  return logged.lines;
}

describe.each(Object.entries(SOURCES))("a failed %s", (_name, create) => {
  test("is logged once if nothing reads its error", async () => {
    expect(await logsOf(() => create(offline).run())).toEqual(["Error: offline"]);
  });

  test("is not logged if its error is observed or read, a listener hears it, or it is an abort", async () => {
    const acts = [
      ({ run, error }) => effect(() => void error.get()) && run(),
      async ({ run, error }) => (await (async () => await run())()) ?? error.peek(),
      ({ run }) =>
        run()
          .then(tick)
          .then(onCaughtError(() => {})),
    ];
    for (const act of acts) expect(await logsOf(() => act(create(offline)))).toEqual([]);
    expect(await logsOf(() => create(async () => AbortSignal.abort().throwIfAborted()).run())).toEqual([]);
  });
});

test.each([
  ["action", offline, "Error: offline"],
  ["form", offline, "Error: offline"],
  ["form", () => Promise.reject(fieldErrors({ title: "Taken" })), "FieldErrors: title: Taken"],
])("a failed %s is logged if its page has gone", async (name, fn, line) => {
  const act = async () => {
    let source;
    const leave = scope(() => {
      source = SOURCES[name](fn);
      effect(() => void source.error.get());
    });
    const done = source.run();
    leave();
    await done;
    source.error.get();
  };
  expect(await logsOf(act)).toEqual([line]);
});

test("a server's message is logged only if neither a field nor a reader of the form's error gets it", async () => {
  const refused = () => form({ initial: { title: "" }, submit: () => Promise.reject(fieldErrors({ title: "Taken" })) });
  const card = refused();
  card.field("title");
  expect(await logsOf(card.submit)).toEqual([]);
  expect(await logsOf(refused().submit)).toEqual(["FieldErrors: title: Taken"]);
});
