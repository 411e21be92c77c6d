// `defineElement`: defines a custom element whose content is rendered by a function, with a signal for each prop.

import { checkOptions, describe, expectFunction, invalidArgument } from "./internal/base/errors.js";
import { constructorOf, copy } from "./internal/base/plain.js";
import {
  createHostScope,
  findProviders,
  hasNewContext,
  hasStaleInjections,
  hasUndefinedAncestor,
  hosts,
} from "./internal/dom/custom/context.js";
import { mountLight } from "./internal/dom/custom/slots.js";
import { dev } from "./internal/dom/dev.js";
import { createNode } from "./internal/dom/elements.js";
import { creatorScopes } from "./internal/dom/hooks.js";
import { mount, onMount } from "./internal/dom/mount.js";
import type { Child } from "./internal/dom/types/jsx.js";
import { owner, runWithOwner } from "./internal/reactive/scope.js";
import { type Dispose, type Signal, signal } from "./signals.js";

/** The second argument of an element's `setup` function. */
export interface ElementContext<P> {
  /** The custom element itself. */
  host: HTMLElement & P;
  /** Dispatches a CustomEvent that bubbles and crosses shadow roots. Returns `false` if a listener cancelled it. */
  emit(type: string, detail?: unknown, init?: EventInit): boolean;
  /**
   * Returns a node that shows the host's children with `slot="name"`. With no name, it shows the children that have no
   * `slot` attribute.
   */
  slot(name?: string): Node;
}

/** The options of `defineElement`. */
export interface ElementOptions<P> {
  /** The default value of each prop. The type of the default decides how the prop's attribute is parsed. */
  props?: P | undefined;
  /**
   * Renders into a shadow root. Pass `true`, or options for `attachShadow` such as `{ delegatesFocus: true }`. The mode
   * defaults to "open".
   */
  shadow?: boolean | "open" | Partial<ShadowRootInit> | undefined;
  /**
   * CSS for the shadow root. If the element has no shadow root, the CSS applies unscoped to the whole document, or to
   * the shadow root that contains the element.
   */
  styles?: string | undefined;
}

/** Renders the content of a custom element. It receives a writable signal for each prop. */
export type ElementSetup<P> = (props: { [K in keyof P]: Signal<P[K]> }, context: ElementContext<P>) => Child;

/** Parses an attribute's text to the type of the prop's default, `fallback`. Warns and uses the default if invalid. */
function fromAttribute(tag: string, name: string, text: string | null, fallback: unknown): unknown {
  if (typeof fallback === "boolean") return text !== null && text !== "false";
  if (text === null) return copy(fallback);
  if (typeof fallback === "string" || fallback == null) return text;
  if (typeof fallback === "number" && text.trim() && !Number.isNaN(+text)) return +text;
  if (typeof fallback === "object") {
    try {
      const value: unknown = JSON.parse(text);
      if (constructorOf(value) === constructorOf(fallback)) return value;
    } catch {
      // Reported below.
    }
  }
  const expected = typeof fallback === "object" ? `JSON for an ${describe(fallback)}` : `a ${typeof fallback}`;
  console.warn(`defineElement(): <${tag}> got ${name}=${describe(text)}; expected ${expected}, so it uses the default`);
  return copy(fallback);
}

/** Maps each `defineElement` element to a callback that disposes its content and runs its `setup` again. */
const restarts = new WeakMap<Node, () => void>();

/**
 * Records the owner under which a slot was created, so that slotted elements can inject its context. A descendant of
 * the host may have run `setup` before the slot existed, for example if its tag was defined first. So after mounting,
 * this restarts each descendant whose context has changed.
 */
function registerSlot(host: HTMLElement, slot: Node, name = ""): void {
  const element = slot.nodeType === 1 ? slot : undefined;
  if (element) creatorScopes.set(element, owner);
  hosts.get(host)?.slots.set(name, { scope: owner, element });
  onMount(() => {
    for (const element of host.querySelectorAll("*")) {
      if (restarts.has(element) && hosts.has(element) && hasNewContext(element)) restarts.get(element)!();
    }
  });
}

/**
 * Defines a custom element and returns its class. `setup` runs when an element is connected to the document. Everything
 * that `setup` created is disposed when the element is removed.
 * @example
 * defineElement("x-hello", ({ name }) => <p>Hello, {name}</p>, { props: { name: "world" } });
 */
export function defineElement<P extends object = object>(
  name: string,
  setup: ElementSetup<P>,
  options: ElementOptions<P> = {},
): new () => HTMLElement & P {
  if (typeof name !== "string" || !/^[a-z][^A-Z\s/>]*$/.test(name) || !name.includes("-")) {
    throw invalidArgument("defineElement", name, 'a lower-case name with a hyphen, such as "x-card"');
  }
  expectFunction("defineElement", setup);
  checkOptions("defineElement", options);
  const { props = {}, shadow, styles } = options;
  if (constructorOf(props) !== Object)
    throw invalidArgument("defineElement", props, "props as an object of names and defaults");
  // A server renders only the bare tag. Return a stub, so that a module shared with the browser still loads.
  if (!globalThis.customElements) return class {} as never;
  if (customElements.get(name)) throw invalidArgument("defineElement", name, "a name that is not defined yet");
  dev?.checkShadowMode(name, shadow);
  if (styles !== undefined && typeof styles !== "string")
    throw invalidArgument("defineElement", styles, "CSS text for styles");

  setup = dev?.wrapElementSetup(setup, name) ?? setup;

  const defaults = new Map<string, unknown>(Object.entries(props));
  // Maps attribute names to props. The prop `maxItems` has two: `max-items` in HTML, and `maxitems` when set by JSX.
  const attributes = new Map(
    [...defaults.keys()].flatMap((prop) =>
      [prop, prop.replace(/[A-Z]/g, "-$&")].map((spelling) => [spelling.toLowerCase(), prop] as const),
    ),
  );
  const sheets = new WeakMap<Document, CSSStyleSheet>();
  /** Returns the style sheet for `document`. A document can adopt only a sheet that its own window constructed. */
  const sheetFor = (document: Document) => {
    if (styles && document.defaultView && !sheets.has(document)) {
      sheets.set(document, new document.defaultView.CSSStyleSheet());
      sheets.get(document)!.replaceSync(styles);
    }
    return sheets.get(document);
  };

  class Defined extends HTMLElement {
    static observedAttributes = [...attributes.keys()];
    #signals = Object.fromEntries([...defaults].map(([prop, value]) => [prop, signal(copy(value))]));
    /**
     * Attributes whose first `attributeChangedCallback` is ignored, because the matching property was set before the
     * element was upgraded and takes precedence.
     */
    #ignoredAttributes = new Set<string>();
    #unmount: Dispose | undefined;
    /** The shadow root. It is stored because `shadowRoot` is `null` for a closed root. */
    #root: ShadowRoot | undefined;

    static {
      for (const prop of defaults.keys()) {
        Object.defineProperty(Defined.prototype, prop, {
          get(this: Defined) {
            return this.#signals[prop]!.get();
          },
          set(this: Defined, value) {
            this.#signals[prop]!.set(value);
          },
        });
      }
    }

    constructor() {
      super();
      if (shadow) this.#root = this.attachShadow({ mode: "open", ...(typeof shadow === "object" && shadow) });
      // An element that already has a parent is being upgraded, so the current owner is not the one that created it.
      if (!this.parentNode && !creatorScopes.has(this)) creatorScopes.set(this, owner);
      restarts.set(this, () => this.#restart());
      for (const prop of defaults.keys()) {
        // A property that was set before the tag was defined hides the prototype's accessor. Move it to the signal.
        if (!Object.hasOwn(this, prop)) continue;
        this.#signals[prop]!.set(Reflect.get(this, prop));
        Reflect.deleteProperty(this, prop);
        for (const [attribute, target] of attributes)
          if (target === prop && this.hasAttribute(attribute)) this.#ignoredAttributes.add(attribute);
      }
    }

    attributeChangedCallback(attribute: string, _: string | null, text: string | null): void {
      const prop = attributes.get(attribute)!;
      if (!this.#ignoredAttributes.delete(attribute))
        this.#signals[prop]!.set(fromAttribute(name, attribute, text, defaults.get(prop)));
    }

    connectedCallback(): void {
      if (!this.isConnected) return;
      const root = (this.#root ?? this.getRootNode()) as Document | ShadowRoot;
      const sheet = sheetFor(this.ownerDocument);
      if (sheet && !root.adoptedStyleSheets.includes(sheet))
        root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
      if (this.#unmount && !hasStaleInjections(this)) return;
      this.#dispose();
      const host = { providers: findProviders(this), injected: new Set(), slots: new Map() };
      hosts.set(this, host);
      try {
        this.#unmount = runWithOwner(createHostScope(host), () => this.#mount());
      } catch (error) {
        if (!hasUndefinedAncestor(this)) throw error;
        // `setup` may have failed to inject a value from an ancestor that the same script is about to define. That
        // would restart this element, so throw only if the element is still unmounted in a later task.
        setTimeout(() => {
          if (!this.#unmount) throw error;
        });
      }
    }

    disconnectedCallback(): void {
      // Wait for a microtask, so that moving the element (a removal followed by an insertion) does not dispose it.
      queueMicrotask(() => this.isConnected || this.#dispose());
    }

    #mount(): Dispose {
      const emit: ElementContext<P>["emit"] = (type, detail, init) =>
        this.dispatchEvent(new CustomEvent(type, { bubbles: true, composed: true, cancelable: true, detail, ...init }));
      const render = (createSlot: ElementContext<P>["slot"]) => {
        const slot = (name?: string) => {
          const node = createSlot(name);
          registerSlot(this, node, name);
          return node;
        };
        return setup(this.#signals as never, { host: this as never, emit, slot });
      };
      if (this.#root) return mount(this.#root, () => render((slot) => createNode("slot", { name: slot })));
      return mountLight(this, render, () => this.#restart());
    }

    #restart(): void {
      this.#dispose();
      this.connectedCallback();
    }

    #dispose(): void {
      const unmount = this.#unmount;
      this.#unmount = undefined;
      hosts.delete(this);
      unmount?.();
    }
  }
  customElements.define(name, Defined);
  return Defined as never;
}
