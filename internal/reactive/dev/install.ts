// Installs the development diagnostics for signals, by implementing the hooks that `hooks.ts` declares. That file
// says when each hook is called. Most of the hooks only forward to another file in this folder.

import { checkOptionNames } from "../../base/diagnostics.js";
import { addLibraryFrames, warnAtAppLine, warnAtCaller } from "../../base/warn.js";
import { batch, globalVersion, writeSignal } from "../graph.js";
import type { Source } from "../nodes.js";
import { currentRun, runWithOwner } from "../scope.js";
import { trackKey, triggerKey } from "../triggers.js";
import type { Signal } from "../types.js";
import { currentBody } from "./bodies.js";
import { explainMissingProvider, noteProvide } from "./context.js";
import { type Hooks, setHooks } from "./hooks.js";
import { fingerprint, fingerprintsDiffer, shouldCheckForMutation } from "./in-place.js";
import { nameOf, noteName } from "./sources.js";
import { checkReads, noteRead, queueReadChecks } from "./stale-reads.js";
import { describeLoop, forgetCauses, noteCause, noteKeyChange, noteTrace } from "./trace.js";

/** Performs `signal.update(fn)`, and warns if `fn` mutated the value in place so that no reader was notified. */
function checkUpdate<T>(signal: Signal<T>, fn: (value: T) => T): void {
  const value = signal.peek();
  // A fingerprint is a flat list of the value's contents, so a mutation changes it. Taking one must not subscribe the
  // caller to a store, hence `runWithOwner`, which is untracked. `before` is false if this call is not checked.
  const before = shouldCheckForMutation(fn, value) && runWithOwner(undefined, fingerprint, value);
  // Mutating in place does notify readers if the value belongs to a store, or if the signal treats every write as a
  // change. Neither case needs a warning. Both increase `globalVersion`, which counts all writes that notify.
  const versionBefore = globalVersion;
  const next = fn(value);
  signal.set(next);
  if (
    before &&
    next === value &&
    globalVersion === versionBefore &&
    fingerprintsDiffer(before, runWithOwner(undefined, fingerprint, next))
  ) {
    warnAtAppLine(
      "update(): the function changed the value in place and gave it back, so nothing was told; use mutate(), or return a new value",
    );
  }
}

/**
 * Sets the `dev` hooks. `libraryFunctions` are the classes and functions of `values.ts` that can be on the stack
 * between the app and a warning.
 */
export function installDiagnostics(...libraryFunctions: object[]): void {
  const hooks: Hooks = {
    addLibraryFrames,
    noteOptions(source, options) {
      checkOptionNames("set" in source ? "signal" : "computed", options);
      noteName(source as Source, options?.name);
    },
    noteRead,
    noteKeyRead(getTrigger) {
      // `getTrigger` allocates, so call it only for a read that `noteRead` may act on. That is a read while a render
      // function (a "body", see `bodies.ts`) is on the stack, but not in `untrack` or a handler, where the run is 0.
      if (currentBody && currentRun) noteRead(getTrigger() as Source);
    },
    noteWrite(source, value) {
      // A write may make an untracked read stale (`stale-reads.ts`), or be the cause of a rerun (`trace.ts`).
      queueReadChecks(source as Source);
      noteCause(source as Source, value);
    },
    noteKeyChange,
    noteFlush() {
      forgetCauses();
      checkReads();
    },
    update: checkUpdate,
    warnOfCoercion(source) {
      warnAtAppLine(
        `${nameOf(source as Source)} was turned into text or a number, which is not its value; call get() inside a function, as in () => \`\${count.get()}\``,
      );
    },
    warnOfNoScope() {
      warnAtCaller(
        "onCleanup(): there is no scope here, as in a handler or after an await, so this clean-up will never run; register it earlier, or wrap the function in bindScope()",
      );
    },
    describeLoop,
    noteTrace,
    noteProvide,
    explainMissingProvider,
  };
  setHooks(hooks);
  // A warning points to the app's line, so it skips the library's stack frames. In a bundle, only a frame's name shows
  // whose frame it is, so register every function that can be on the stack between the app and a warning. `Map` and
  // `Set` stand in for `SignalMap` and `SignalSet`, which have the same method names but cannot be imported here.
  addLibraryFrames(
    ...Object.values(hooks),
    ...libraryFunctions,
    noteCause,
    batch,
    runWithOwner,
    writeSignal,
    trackKey,
    triggerKey,
    Map,
    Set,
  );
}
