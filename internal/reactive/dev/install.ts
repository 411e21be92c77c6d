// Switches the diagnostics of signals on.

import { addLibraryFrames, warnAtAppLine, warnAtCaller } from "../../base/warn.js";
import { batch, globalVersion, type Source, writeSignal } from "../graph.js";
import { currentRun, runWithOwner } from "../scope.js";
import { trackKey, triggerKey } from "../triggers.js";
import type { Signal } from "../types.js";
import { currentBody } from "./bodies.js";
import { explainMissing, noteProvide } from "./context.js";
import { type Hooks, setHooks } from "./hooks.js";
import { fingerprint, fingerprintsDiffer, isWorthChecking } from "./in-place.js";
import { nameOf, noteName } from "./sources.js";
import { checkReads, noteRead, touchReads } from "./stale-reads.js";
import { describeLoop, forgetCauses, noteCause, noteKeyChange, noteTrace } from "./trace.js";

function checkUpdate<T>(signal: Signal<T>, fn: (value: T) => T): void {
  const value = signal.peek();
  const before = isWorthChecking(fn, value) && runWithOwner(undefined, fingerprint, value);
  // A change in place does tell, if the value belongs to a store or the signal takes every write as a change.
  const writes = globalVersion;
  const next = fn(value);
  signal.set(next);
  if (
    before &&
    next === value &&
    globalVersion === writes &&
    fingerprintsDiffer(before, runWithOwner(undefined, fingerprint, next))
  ) {
    warnAtAppLine(
      "update(): the function changed the value in place and gave it back, so nothing was told; use mutate(), or give a new one",
    );
  }
}

/** Takes what else of `values.ts` stands between the app and a warning. */
export function installDiagnostics(...ours: object[]): void {
  const hooks: Hooks = {
    addLibraryFrames: addLibraryFrames,
    noteName,
    noteRead,
    noteKeyRead(find) {
      if (currentBody && currentRun) noteRead(find() as Source);
    },
    noteWrite(source, value) {
      touchReads(source as Source);
      noteCause(source as Source, value);
    },
    noteKeyChange,
    noteFlush() {
      forgetCauses();
      checkReads();
    },
    update: checkUpdate,
    warnOfText(source) {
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
    explainMissing,
  };
  setHooks(hooks);
  // A tracked collection has the methods of a plain one.
  addLibraryFrames(
    ...Object.values(hooks),
    ...ours,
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
