// Passes the errors that the library catches to the listeners of `onCaughtError`.

/** The part of the library that caught an error. */
export type CaughtErrorSource = "boundary" | "route" | "action" | "form" | "resource";

/** Errors that listeners must not hear: those already reported, and those that only steer the app, such as a redirect. */
export const silentErrors = /* @__PURE__ */ new WeakSet<object>();

/** Set while `onCaughtError` has listeners, so that an app with no listener does not bundle the code that calls listeners. */
export let reportCaught: ((error: unknown, source: CaughtErrorSource) => void) | undefined;

/** Whether a listener is running. */
export let isReporting = false;

/** Passes each later error, once, to `notify`. `undefined` stops the reports. */
export function setReporter(notify: typeof reportCaught): void {
  reportCaught =
    notify &&
    ((error, source) => {
      if (Object(error) === error) {
        if (silentErrors.has(error as object) || (error as Error).name === "AbortError") return;
        silentErrors.add(error as object);
      }
      const wasReporting = isReporting;
      isReporting = true;
      notify(error, source);
      isReporting = wasReporting;
    });
}
