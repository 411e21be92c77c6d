// One use of a component: making it, making it again, and what becomes of its errors.
//
// After an uncaught error, Bun answers the next edit by reloading the page. So an error that no boundary or error view
// would take is shown in the component's place, as is one from a remake, which must not cost its neighbours their state.

import { asComponentBody, currentBody } from "../reactive/dev/bodies.js";
import { batch } from "../reactive/graph.js";
import { attach, currentRun, DISPOSED, dispose, type Owner, owner, runWithOwner } from "../reactive/scope.js";
import { currentHolder, type Holder, keepIn, runAs } from "./holders.js";
import { createInstanceRange, enclose, refill } from "./instance-range.js";
import { endUnplacedOutlets, keepOutlets } from "./outlets.js";

export interface Renderer {
  name: string;
  instances: Set<Holder>;
  /** Its last error, if a boundary or an error view took that and it has not rendered since. */
  failure?: CaughtError | undefined;
}

export interface CaughtError {
  /** Lasts as long as the place where the fallback shows. */
  place: Owner | undefined;
  address: string;
  outer: Holder | undefined;
}

/** The scopes whose `onError` is ours. */
const guarded = new WeakSet<Owner>();

function findCatcher(scope: Owner | undefined, skipped?: WeakSet<Owner>): Owner | undefined {
  while (scope && (scope.state === DISPOSED || !scope.onError || skipped?.has(scope))) scope = scope.parent;
  return scope;
}

function showError(name: string, error: unknown): Node {
  console.error(error);
  const notice = document.createElement("pre");
  notice.role = "alert";
  notice.style.cssText = "color: #b00020; background: #fff0f0; padding: 0.5em; white-space: pre-wrap";
  notice.textContent = `<${name}> failed: ${error instanceof Error ? error.message : "see the console"}`;
  return notice;
}

/** Runs `call` for `holder`, and gives a node. With `keepsErrors`, a failure gives one too. */
function render(component: Renderer, holder: Holder, call: () => unknown, keepsErrors: boolean): Node {
  const catcher = findCatcher(owner, guarded);
  const noteFailure = () => {
    component.failure = { place: catcher?.parent, address: location.href, outer: holder.outer };
  };
  const errors: unknown[] = [];
  let rendering = true;
  let node: Node | undefined;
  component.failure = undefined;
  try {
    node = runAs(holder, (scope) => {
      guarded.add(scope);
      scope.onError = (error) => {
        if (rendering && (keepsErrors || !catcher)) errors.push(error);
        else if (!catcher || catcher.state === DISPOSED) console.error(error);
        else {
          noteFailure();
          findCatcher(scope.parent)!.onError!(error);
        }
      };
      attach(scope);
      return enclose(call());
    });
  } catch (error) {
    if (catcher && !keepsErrors) {
      noteFailure();
      throw error;
    }
    errors.push(error);
  }
  rendering = false;
  if (node && !errors.length) return node;
  batch(() => dispose(holder.scope!));
  return runAs(holder, () => showError(component.name, errors[0]));
}

/** Makes `holder` an instance whose result is `node`, and that `call` makes again. */
function adopt(component: Renderer, holder: Holder, call: () => unknown, node: Node): Node {
  const parent = owner;
  const seat = createInstanceRange(node);
  // An edit is just when a read that goes stale comes in, so the warning must know whose body this is.
  const again = currentBody ? asComponentBody(call, currentBody.label) : call;
  keepIn(component.instances, holder);
  holder.remake = () =>
    batch(() => {
      dispose(holder.scope!);
      refill(seat, () => ({
        node: runWithOwner(parent, () => render(component, holder, again, true)),
        scope: holder.scope!,
      }));
      keepIn(component.instances, holder);
      endUnplacedOutlets();
    });
  return node;
}

/** For a call whose result is sure to be shown, whatever its type. */
export function createInstance(component: Renderer, props: unknown, call: () => unknown): Node {
  runWithOwner(owner, keepOutlets, props);
  const holder: Holder = { outer: currentHolder() };
  return adopt(component, holder, call, render(component, holder, call, false));
}

export interface Outcome {
  result: unknown;
  isInstance?: boolean;
}

/** For a plain call, which makes an instance only if it gives a new node. Its errors are the caller's, unless it `hasJsx`. */
export function callAsInstance(component: Renderer, call: () => unknown, hasJsx: boolean): Outcome {
  const holder: Holder = { outer: currentHolder() };
  let other: Outcome | undefined;
  const callForNode = () => {
    const result = call();
    if (result instanceof Node && !result.isConnected) return result;
    other = { result };
    return null;
  };
  const node = hasJsx ? render(component, holder, callForNode, false) : runAs(holder, () => enclose(callForNode()));
  // Its caller follows what it reads, but would not know of what a new version reads. As a live child, it does that itself.
  const again = currentRun > 0 ? () => call : call;
  return other ?? { result: adopt(component, holder, again, node), isInstance: true };
}
