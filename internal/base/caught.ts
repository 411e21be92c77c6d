// Passes the errors that the library catches to the listeners of `onCaughtError`.

/** The part of the library that caught an error. */
export type CaughtErrorSource = "boundary" | "route" | "action" | "form" | "resource";

/** Errors that listeners must not hear, because they only steer the app, as a redirect does. */
export const silentErrors = /* @__PURE__ */ new WeakSet<object>();
const heardErrors = /* @__PURE__ */ new WeakSet<object>();

/**
 * Reports an error, and returns whether the listeners have heard it, now or earlier. Set while `onCaughtError` has
 * listeners, so that an app with no listener does not bundle the code that calls listeners.
 */
export let reportCaught: ((error: unknown, source: CaughtErrorSource) => boolean) | undefined;

/** Whether a listener is running. */
export let isReporting = false;

export const isAbort = (error: unknown): boolean => Object(error).name === "AbortError";

/** Passes each later error, once, to `notify`. `undefined` stops the reports. */
export function setReporter(notify: ((error: unknown, source: CaughtErrorSource) => void) | undefined): void {
  reportCaught =
    notify &&
    ((error, source) => {
      if (silentErrors.has(error as object) || isAbort(error)) return false;
      if (heardErrors.has(error as object)) return true;
      if (Object(error) === error) heardErrors.add(error as object);
      const wasReporting = isReporting;
      isReporting = true;
      notify(error, source);
      isReporting = wasReporting;
      return true;
    });
}
