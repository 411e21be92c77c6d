// Custom elements whose content is made by a function, with a signal for each prop.

import { describe, expectFunction, expectOptions, invalidArgument } from "./internal/base/errors.js";
import { constructorOf, copy } from "./internal/base/plain.js";
import {
  createHostScope,
  findProviders,
  hasNewContext,
  hosts,
  isOutOfDate,
  mayGetProvider,
} from "./internal/dom/custom/context.js";
import { mountLight } from "./internal/dom/custom/slots.js";
import { dev } from "./internal/dom/dev.js";
import { createNode } from "./internal/dom/elements.js";
import { creatorScopes } from "./internal/dom/hooks.js";
import { mount, onMount } from "./internal/dom/mount.js";
import type { Child } from "./internal/dom/types/jsx.js";
import { owner, runWithOwner } from "./internal/reactive/scope.js";
import { type Dispose, type Signal, signal } from "./signals.js";

export interface ElementContext<P> {
  host: HTMLElement & P;
  /** Dispatches a CustomEvent that bubbles out of any shadow root. Gives `false` if it was cancelled. */
  emit(type: string, detail?: unknown, init?: EventInit): boolean;
  /** Where the host's children show: those with `slot="name"`, or with no name all the others. */
  slot(name?: string): Node;
}

export interface ElementOptions<P> {
  /** Each prop's default, whose type says how its attribute is converted. */
  props?: P | undefined;
  /** `true`, or the options of `attachShadow`, such as `{ delegatesFocus: true }`. The mode is open unless it says otherwise. */
  shadow?: boolean | "open" | Partial<ShadowRootInit> | undefined;
  /** CSS for the shadow root. Without one, it applies as written to the whole document. */
  styles?: string | undefined;
}

export type ElementSetup<P> = (props: { [K in keyof P]: Signal<P[K]> }, context: ElementContext<P>) => Child;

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
  const wanted = typeof fallback === "object" ? `JSON for an ${describe(fallback)}` : `a ${typeof fallback}`;
  console.warn(`defineElement(): <${tag}> got ${name}=${describe(text)}; expected ${wanted}, so it uses the default`);
  return copy(fallback);
}

/** For each of our elements, what runs its `setup` again. */
const restarts = new WeakMap<Node, () => void>();

/** Elements among the host's children may have been set up before their slot was made, as when they were defined first. */
function noteSlot(host: HTMLElement, slot: Node, name = ""): void {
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
 * Defines a custom element. `setup` runs when one is put on the page, and what it made ends when it is taken off.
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
  expectOptions("defineElement", options, ["props", "shadow", "styles"]);
  const { props = {}, shadow, styles } = options;
  if (constructorOf(props) !== Object)
    throw invalidArgument("defineElement", props, "props as an object of names and defaults");
  // On a server it is a bare tag, and a module that both sides import must still load.
  if (!globalThis.customElements) return class {} as never;
  if (customElements.get(name)) throw invalidArgument("defineElement", name, "a name that is not defined yet");
  dev?.warnOfShadowMode(name, shadow);
  if (styles !== undefined && typeof styles !== "string")
    throw invalidArgument("defineElement", styles, "CSS text for styles");

  setup = dev?.asElement(setup, name) ?? setup;

  const defaults = new Map<string, unknown>(Object.entries(props));
  // `maxItems` is `max-items` in HTML, and `maxitems` once JSX has set it.
  const attributes = new Map(
    [...defaults.keys()].flatMap((prop) =>
      [prop, prop.replace(/[A-Z]/g, "-$&")].map((form) => [form.toLowerCase(), prop] as const),
    ),
  );
  const sheets = new WeakMap<Document, CSSStyleSheet>();
  /** A style sheet belongs to the document whose window made it. */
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
    /** Attributes that the upgrade is about to report, and that a property set before it outranks. */
    #outranked = new Set<string>();
    #unmount: Dispose | undefined;
    /** A closed one cannot be found again. */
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
      // One that is being upgraded was made elsewhere.
      if (!this.parentNode && !creatorScopes.has(this)) creatorScopes.set(this, owner);
      restarts.set(this, () => this.#restart());
      for (const prop of defaults.keys()) {
        // Set before the tag was defined, it hides the accessor.
        if (!Object.hasOwn(this, prop)) continue;
        this.#signals[prop]!.set(Reflect.get(this, prop));
        Reflect.deleteProperty(this, prop);
        for (const [attribute, target] of attributes)
          if (target === prop && this.hasAttribute(attribute)) this.#outranked.add(attribute);
      }
    }

    attributeChangedCallback(attribute: string, _: string | null, text: string | null): void {
      const prop = attributes.get(attribute)!;
      if (!this.#outranked.delete(attribute))
        this.#signals[prop]!.set(fromAttribute(name, attribute, text, defaults.get(prop)));
    }

    connectedCallback(): void {
      if (!this.isConnected) return;
      const root = (this.#root ?? this.getRootNode()) as Document | ShadowRoot;
      const sheet = sheetFor(this.ownerDocument);
      if (sheet && !root.adoptedStyleSheets.includes(sheet))
        root.adoptedStyleSheets = [...root.adoptedStyleSheets, sheet];
      if (this.#unmount && !isOutOfDate(this)) return;
      this.#end();
      const host = { providers: findProviders(this), injected: new Set(), slots: new Map() };
      hosts.set(this, host);
      try {
        this.#unmount = runWithOwner(createHostScope(host), () => this.#mount());
      } catch (error) {
        if (!mayGetProvider(this)) throw error;
        // What it lacks may come from an element around it that the same script is about to define.
        setTimeout(() => {
          if (!this.#unmount) throw error;
        });
      }
    }

    disconnectedCallback(): void {
      // A move is a removal and an insertion in one task.
      queueMicrotask(() => this.isConnected || this.#end());
    }

    #mount(): Dispose {
      const emit: ElementContext<P>["emit"] = (type, detail, init) =>
        this.dispatchEvent(new CustomEvent(type, { bubbles: true, composed: true, cancelable: true, detail, ...init }));
      const render = (createSlot: ElementContext<P>["slot"]) => {
        const slot = (name?: string) => {
          const node = createSlot(name);
          noteSlot(this, node, name);
          return node;
        };
        return setup(this.#signals as never, { host: this as never, emit, slot });
      };
      if (this.#root) return mount(this.#root, () => render((slot) => createNode("slot", { name: slot })));
      return mountLight(this, render, () => this.#restart());
    }

    #restart(): void {
      this.#end();
      this.connectedCallback();
    }

    #end(): void {
      const unmount = this.#unmount;
      this.#unmount = undefined;
      hosts.delete(this);
      unmount?.();
    }
  }
  customElements.define(name, Defined);
  return Defined as never;
}
