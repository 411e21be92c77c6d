// Switches the development diagnostics on. It wraps methods of the signal classes, so that production has no trace of them.

import { warnHere } from "../../base/warn.js";
import { clock, type Source } from "../graph.js";
import { tracking, within } from "../scope.js";
import type { ReadonlySignal, Signal } from "../types.js";
import { body, isDirectlyInBody } from "./bodies.js";
import { setHooks } from "./hooks.js";
import { differ, fingerprint, isWorthChecking } from "./in-place.js";
import { nameOf } from "./sources.js";
import { checkReads, noteRead, noteWrite } from "./stale-reads.js";
import { describeLoop, forgetCauses, noteCause, noteKeyChange } from "./trace.js";

type Readable = ReadonlySignal<unknown> & Source;

/** Takes the prototypes of the three classes. */
export function installDiagnostics(readable: Readable, computed: Readable, writable: Signal<unknown>): void {
  setHooks({
    write(source, value) {
      noteWrite(source as Source);
      noteCause(source as Source, value);
    },
    flushed() {
      forgetCauses();
      checkReads();
    },
    readKey: function devReadKey(find) {
      if (isDirectlyInBody() || (body && tracking)) noteRead(find() as Source);
    },
    changeKey: noteKeyChange,
    describeLoop,
  });

  for (const prototype of [readable, computed]) {
    const { get } = prototype;
    prototype.get = function devGet(this: Readable) {
      const value = get.call(this);
      noteRead(this);
      return value;
    };
  }

  const { update } = writable;
  writable.update = function devUpdate(this: Signal<unknown>, fn) {
    let wasSilent: (() => boolean) | undefined;
    update.call(this, (value) => {
      if (!isWorthChecking(fn, value)) return fn(value);
      const before = within(undefined, fingerprint, value);
      // A change in place does tell, if the value belongs to a store.
      const writes = clock;
      const next = fn(value);
      wasSilent = () => next === value && clock === writes && differ(before, within(undefined, fingerprint, next));
      return next;
    });
    if (wasSilent?.()) {
      warnHere(
        "update(): the function changed the value in place and gave it back, so nothing was told; use mutate(), or give a new one",
      );
    }
  };

  Object.defineProperty(readable, "toString", {
    configurable: true,
    writable: true,
    value: function devToString(this: Readable) {
      warnHere(
        `${nameOf(this)} was turned into text or a number, which is not its value; call get() inside a function, as in () => \`\${count.get()}\``,
      );
      return Object.prototype.toString.call(this);
    },
  });
}
