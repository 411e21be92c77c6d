// The types of JSX: children, events, and the props of every tag.

import type { Live, ReadonlySignal, Signal } from "../reactive/types.js";
import type { AriaAttributes, HtmlAttributes, MathAttributes, SvgAttributes } from "./attribute-types.js";

/** Whatever may stand between two tags. */
export type Child = Node | string | number | bigint | boolean | null | undefined | readonly Child[] | LiveChild;
type LiveChild = ReadonlySignal<Child> | (() => Child);

export type Component<P = object> = (props: P) => Child;

type Nothing = false | null | undefined;

type ClassValue = Live<string | Nothing | 0 | readonly ClassValue[] | { readonly [name: string]: unknown }>;

type StyleName = {
  [K in keyof CSSStyleDeclaration & string]: CSSStyleDeclaration[K] extends string ? K : never;
}[keyof CSSStyleDeclaration & string];

type StyleObject = {
  [K in
    | Exclude<StyleName, "cssText" | "cssFloat" | `webkit${string}`>
    | `Webkit${string}`
    | `${string}-${string}`]?: Live<string | number | Nothing>;
};

type Listener<E, V> = (this: E, event: V & { currentTarget: E }) => unknown;
type Handler<E, V> =
  Listener<E, V> | (AddEventListenerOptions & { handleEvent(event: V & { currentTarget: E }): unknown }) | Nothing;

/** The words that event names start with, so that `keydown` may also be written `onKeyDown`. */
type Word =
  | "animation"
  | "aux"
  | "before"
  | "can"
  | "composition"
  | "context"
  | "cue"
  | "dbl"
  | "drag"
  | "duration"
  | "focus"
  | "form"
  | "fullscreen"
  | "got"
  | "key"
  | "loaded"
  | "load"
  | "lost"
  | "mouse"
  | "play"
  | "pointer"
  | "rate"
  | "scroll"
  | "selection"
  | "select"
  | "slot"
  | "time"
  | "touch"
  | "transition"
  | "volume";

type Camel<Name extends string, W extends string = Word> =
  | Capitalize<Name>
  | (W extends unknown
      ? Name extends `${W}${infer Rest}`
        ? Rest extends "" | "ing" | `ed${string}` | `ion${string}`
          ? never
          : `${Capitalize<W>}${Camel<Rest>}`
        : never
      : never);

type EventTypes = HTMLVideoElementEventMap;
/** Every spelling of every event, worked out once for all tags. */
type EventsByProp = { [K in keyof EventTypes as `on${K | Camel<K>}` | `on:${K}`]: EventTypes[K] };

type Events<E> = { [K in keyof EventsByProp]?: Handler<E, EventsByProp[K]> };

interface Common<E> extends Events<E>, AriaAttributes {
  children?: Child;
  key?: unknown;
  ref?: ((element: E) => unknown) | Nothing;
  class?: ClassValue;
  className?: ClassValue;
  style?: Live<string | StyleObject | Nothing>;
  /** Markup, not text. Never give it what a user wrote. */
  innerHTML?: Live<string | { toJSON(): string } | null | undefined>;
  // A method's parameter is checked both ways, so a handler may declare its own kind of event.
  [name: `on:${string}`]:
    | { handler(event: Event): unknown }["handler"]
    | (AddEventListenerOptions & { handleEvent(event: Event): unknown })
    | Nothing;
  [name: `data-${string}` | `attr:${string}`]: Live<string | number | boolean | null | undefined>;
  [name: `prop:${string}`]: unknown;
}

/** Any writable signal whose value is a `T`. */
type Bound<T> = ReadonlySignal<T | null | undefined> & Pick<Signal<never>, "set">;

interface Bindings {
  input: { "bind:value"?: Bound<string | number>; "bind:checked"?: Bound<boolean>; "bind:group"?: Bound<unknown> };
  textarea: { "bind:value"?: Bound<string> };
  select: { "bind:value"?: Bound<string | number | boolean | readonly (string | number)[]> };
}

type HtmlProps<Tag extends keyof HTMLElementTagNameMap> = Common<HTMLElementTagNameMap[Tag]> &
  HtmlAttributes<Tag> &
  (Tag extends keyof Bindings ? Bindings[Tag] : unknown);

type SharedTag = keyof HTMLElementTagNameMap & keyof SVGElementTagNameMap;

type HtmlTags = {
  [Tag in keyof HTMLElementTagNameMap]: HtmlProps<Tag> &
    (Tag extends "a" ? Omit<SvgAttributes<"a">, keyof HtmlAttributes<"a">> : unknown);
};
type SvgTags = {
  [Tag in Exclude<keyof SVGElementTagNameMap, SharedTag>]: Common<SVGElementTagNameMap[Tag]> & SvgAttributes<Tag>;
};
type MathTags = {
  [Tag in Exclude<keyof MathMLElementTagNameMap, keyof HTMLElementTagNameMap>]: Common<MathMLElement> &
    MathAttributes<Tag>;
};

export declare namespace JSX {
  type Element = Node;
  type ElementType = keyof IntrinsicElements | Component<never>;
  interface ElementChildrenAttribute {
    children: unknown;
  }
  interface IntrinsicAttributes {
    key?: unknown;
  }
  /** The props of a custom element: those of any element, and each of `P` as a live value. */
  type CustomElement<P = object, E = HTMLElement> = Omit<HtmlAttributes<"span">, keyof P> &
    Common<E> & { [K in keyof P]?: Live<P[K] | undefined> };
  /** Add a custom element with `declare module "signalbox/jsx-runtime" { namespace JSX { interface IntrinsicElements { … } } }`. */
  interface IntrinsicElements extends HtmlTags, SvgTags, MathTags {}
}
