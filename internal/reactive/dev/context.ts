// Development messages for common mistakes with `provide` and `inject`.

import { warnAtCaller } from "../../base/warn.js";
import { owner } from "../scope.js";
import { currentBody } from "./bodies.js";

/** The keys that have been passed to the scoped form, `provide(key, value, render)`. */
const scopedKeys = new Set<symbol>();

/** Records a `provide` call. Warns if a component replaces an app-wide value, where a scoped value was likely meant. */
export function noteProvide(key: symbol, isScoped: boolean, replaces: boolean): void {
  if (isScoped) scopedKeys.add(key);
  if (isScoped || !replaces || !currentBody?.component) return;
  warnAtCaller(
    `provide(): ${currentBody.label} replaced the value of ${key.description} for the whole app; to provide it only to the children, use provide(key, value, () => children)`,
  );
}

/** Returns the advice for `inject`'s "No provider" error, with the likely reason that no provider was found. */
export function explainMissingProvider(key: symbol, defaultAdvice: string): string {
  const advice = `${defaultAdvice}, or use tryInject(key)`;
  const hasScopedProvider = scopedKeys.has(key);
  if (!owner && !currentBody) {
    return hasScopedProvider
      ? "one exists, but this call has no scope: it is in an event handler, or after an await. Inject while the component runs, or wrap the function in bindScope()"
      : advice;
  }
  const children = `If ${currentBody?.component ?? "it"} is among the children of a provider component, it was built before that component ran; pass the children as a function, as in <Provider>{() => <Child />}</Provider>, and have it return provide(key, value, children)`;
  return `${hasScopedProvider ? "one exists, but not around this call" : advice}. ${children}`;
}
