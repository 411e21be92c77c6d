// Component instances under hot reload: creating them, remounting them and handling their errors.
//
// An instance is one rendered use of a component. Each instance is a `Consumer` (see `consumers.ts`).
//
// After an uncaught error, Bun responds to the next edit by reloading the page. So a render error that no boundary or
// route error view would catch is displayed in the component's place. An error during a remount is always displayed
// that way, so that neighbouring components do not lose their state.

import { asComponentBody, currentBody } from "../reactive/dev/bodies.js";
import { batch } from "../reactive/graph.js";
import { attach, currentRun, DISPOSED, dispose, type Owner, owner, runWithOwner } from "../reactive/scope.js";
import { addUntilDisposed, type Consumer, currentConsumer, runAsConsumer } from "./consumers.js";
import { createInstanceRange, replaceContent, toSingleNode } from "./instance-range.js";
import { disposeUnplacedOutlets, preserveOutlets } from "./outlets.js";

/** An exported component and its mounted instances. */
export interface ComponentRecord {
  name: string;
  instances: Set<Consumer>;
  /**
   * The component's last failure, if a boundary or an error view caught it and the component has not rendered since.
   */
  failure?: CaughtError | undefined;
}

/** Where a component failed. `modules.ts` uses this to retry the component after an edit. */
export interface CaughtError {
  /** The owner of the boundary that caught the error. Once this owner is disposed, the fallback is gone. */
  fallbackOwner: Owner | undefined;
  /** The page's URL at the time of the error. */
  url: string;
  /** The instance, or the module's top level, that rendered the component. */
  parentConsumer: Consumer | undefined;
}

/** The scopes whose `onError` was set by `render` below, and not by a boundary. */
const instanceErrorScopes = new WeakSet<Owner>();

/** Returns `scope` or its nearest ancestor that handles errors, is not disposed and is not in `skipped`. */
function findBoundary(scope: Owner | undefined, skipped?: WeakSet<Owner>): Owner | undefined {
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

/**
 * Runs `call` in a new scope for `consumer`, and returns the result as a node. If `call` fails, the error goes to the
 * nearest boundary. If there is no boundary, or `showsErrorsInline` is set, this returns an error notice instead.
 */
function render(component: ComponentRecord, consumer: Consumer, call: () => unknown, showsErrorsInline: boolean): Node {
  const boundary = findBoundary(owner, instanceErrorScopes);
  const recordFailure = () => {
    component.failure = {
      fallbackOwner: boundary?.parent,
      url: location.href,
      parentConsumer: consumer.parentConsumer,
    };
  };
  const errors: unknown[] = [];
  let isRendering = true;
  let node: Node | undefined;
  component.failure = undefined;
  try {
    node = runAsConsumer(consumer, (scope) => {
      instanceErrorScopes.add(scope);
      scope.onError = (error) => {
        if (isRendering && (showsErrorsInline || !boundary)) errors.push(error);
        else if (!boundary || boundary.state === DISPOSED) console.error(error);
        else {
          recordFailure();
          findBoundary(scope.parent)!.onError!(error);
        }
      };
      attach(scope);
      return toSingleNode(call());
    });
  } catch (error) {
    if (boundary && !showsErrorsInline) {
      recordFailure();
      throw error;
    }
    errors.push(error);
  }
  isRendering = false;
  if (node && !errors.length) return node;
  batch(() => dispose(consumer.scope!));
  return runAsConsumer(consumer, () => showError(component.name, errors[0]));
}

/** Registers `consumer` as an instance that has rendered `node`. A remount renders the instance again with `call`. */
function registerInstance(component: ComponentRecord, consumer: Consumer, call: () => unknown, node: Node): Node {
  const parent = owner;
  const instanceRange = createInstanceRange(node);
  // An edit may add an untracked signal read to the component's body. The warning about it needs the component's name.
  // `currentBody` holds that name while the component's function is running (see `reactive/dev/bodies.ts`).
  const callOnRemount = currentBody ? asComponentBody(call, currentBody.label) : call;
  addUntilDisposed(component.instances, consumer);
  consumer.remount = () =>
    batch(() => {
      dispose(consumer.scope!);
      replaceContent(instanceRange, () => ({
        node: runWithOwner(parent, () => render(component, consumer, callOnRemount, /* showsErrorsInline */ true)),
        scope: consumer.scope!,
      }));
      addUntilDisposed(component.instances, consumer);
      disposeUnplacedOutlets();
    });
  return node;
}

/** Creates an instance, for a call whose result will be rendered whatever its type: a JSX element or a route's view. */
export function createInstance(component: ComponentRecord, props: unknown, call: () => unknown): Node {
  runWithOwner(owner, preserveOutlets, props);
  const consumer: Consumer = { parentConsumer: currentConsumer() };
  return registerInstance(component, consumer, call, render(component, consumer, call, /* showsErrorsInline */ false));
}

/** The result of a direct call to an exported function, and whether the call created an instance. */
export interface CallOutcome {
  result: unknown;
  isInstance?: boolean;
}

/**
 * Calls a component directly, as in `Card(props)`. The call creates an instance only if it returns a
 * node that is not in the document. Errors are thrown to the caller, unless `isRendering` is set, in which case they are
 * handled as a component's errors are.
 */
export function callAsInstance(component: ComponentRecord, call: () => unknown, isRendering: boolean): CallOutcome {
  const consumer: Consumer = { parentConsumer: currentConsumer() };
  let plainOutcome: CallOutcome | undefined;
  const callForNode = () => {
    const result = call();
    if (result instanceof Node && !result.isConnected) return result;
    plainOutcome = { result };
    return null;
  };
  const node = isRendering
    ? render(component, consumer, callForNode, /* showsErrorsInline */ false)
    : runAsConsumer(consumer, () => toSingleNode(callForNode()));
  // A caller that is tracking (`currentRun > 0`) subscribes to the signals that this call reads, but would miss those
  // that an edited version reads. So a remount renders `call` as a function child, which tracks its own reads.
  const callOnRemount = currentRun > 0 ? () => call : call;
  return plainOutcome ?? { result: registerInstance(component, consumer, callOnRemount, node), isInstance: true };
}
