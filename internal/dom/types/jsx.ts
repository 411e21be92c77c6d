// The types of JSX: children, bindings, and the props of every tag.

import type { Live, ReadonlySignal, Signal } from "../../reactive/types.js";
import type { AriaAttributes, DataProperties, HtmlAttributes, HtmlElements, Without } from "./attributes.js";
import type { Events } from "./events.js";
import type { MathAttributes, SvgAttributes } from "./foreign.js";

/** Whatever may stand between two tags. */
export type Child = Node | string | number | bigint | boolean | null | undefined | readonly Child[] | LiveContent;
type LiveContent = ReadonlySignal<Child> | (() => Child);

export type Component<P = object> = (props: P) => Child;

type Nothing = false | null | undefined;

type ClassValue = Live<string | Nothing | 0 | readonly ClassValue[] | { readonly [name: string]: unknown }>;

type StyleName = {
  [K in keyof CSSStyleDeclaration & string]: CSSStyleDeclaration[K] extends string ? K : never;
}[keyof CSSStyleDeclaration & string];

/** Properties that older versions of TypeScript lack. */
type NewerStyleName =
  | `anchor${"Name" | "Scope"}`
  | `animation${"Range" | "RangeEnd" | "RangeStart" | "Timeline"}`
  | "boxDecorationBreak"
  | "contentVisibility"
  | "dynamicRangeLimit"
  | "fieldSizing"
  | `font${"LanguageOverride" | "VariantEmoji"}`
  | "hyphenateLimitChars"
  | "mathShift"
  | `overflow${"Block" | "Inline"}`
  | `position${"Anchor" | "Area" | "Try" | "TryFallbacks" | "TryOrder" | "Visibility"}`
  | "rubyAlign"
  | `scrollTimeline${"" | "Axis" | "Name"}`
  | `text${"Autospace" | "Box" | "BoxEdge" | "BoxTrim" | "Justify" | "WrapMode" | "WrapStyle"}`
  | "timelineScope"
  | "transitionBehavior"
  | `viewTimeline${"" | "Axis" | "Inset" | "Name"}`
  | `viewTransition${"Class" | "Name"}`
  | "whiteSpaceCollapse"
  | "zoom";

type StyleObject = {
  [K in
    | NewerStyleName
    | Exclude<StyleName, "cssText" | "cssFloat" | `webkit${string}`>
    | `Webkit${string}`
    | `${string}-${string}`]?: Live<string | number | Nothing>;
};

/**
 * A handler of an event that is not known. It is told its `currentTarget`, or may declare its own kind of event: a method's
 * parameter is checked both ways, and one with a generic overload has no say in what an unannotated handler is told.
 * `Cast` adds no value to the event's type, but lets the handler cast it, as in `event as CustomEvent<number>`.
 */
type AnyHandler<E> =
  | (<Cast extends never>(event: (Event & { currentTarget: E }) | Cast) => unknown)
  | { handler(event: Event): unknown; handler<T>(event: Event, unused?: T): unknown }["handler"];

interface Common<E> extends Events<E>, AriaAttributes {
  children?: Child;
  key?: unknown;
  ref?: ((element: E) => unknown) | Nothing;
  class?: ClassValue;
  className?: ClassValue;
  style?: Live<string | StyleObject | Nothing>;
  /** Markup, not text. Never give it what a user wrote. */
  innerHTML?: Live<string | { toJSON(): string } | null | undefined>;
  [name: `on:${string}`]: AnyHandler<E> | (AddEventListenerOptions & { handleEvent(event: Event): unknown }) | Nothing;
  [name: `data-${string}` | `attr:${string}`]: Live<string | number | boolean | null | undefined>;
  [name: `prop:${string}`]: unknown;
}

/** Any writable signal whose value is a `T`. */
type Bound<T> = ReadonlySignal<T | null | undefined> & Pick<Signal<never>, "set">;

interface Bindings {
  details: Editable & { "bind:open"?: Bound<boolean> };
  dialog: Editable & { "bind:open"?: Bound<boolean> };
  input: {
    "bind:value"?: Bound<string | number>;
    "bind:checked"?: Bound<boolean>;
    "bind:group"?: Bound<unknown>;
    "bind:files"?: Bound<readonly File[]>;
  };
  textarea: { "bind:value"?: Bound<string> };
  select: { "bind:value"?: Bound<string | number | boolean | readonly (string | number)[]> };
}

interface Editable {
  /** The text of an element that is `contenteditable`. */
  "bind:value"?: Bound<string>;
}

/** Tags that show no text of their own, so that there is none to edit. */
type Textless =
  | "area"
  | "audio"
  | "base"
  | "br"
  | "canvas"
  | "col"
  | "colgroup"
  | "datalist"
  | "embed"
  | "hr"
  | "iframe"
  | "img"
  | "link"
  | "meta"
  | "meter"
  | "object"
  | "optgroup"
  | "option"
  | "picture"
  | "progress"
  | "source"
  | "template"
  | "track"
  | "video"
  | "wbr";

/** `P` has the element's own props. */
interface CustomBindings<P> {
  "bind:value"?: Bound<"value" extends keyof P ? P["value" & keyof P] : unknown>;
  "bind:checked"?: Bound<boolean>;
}

type BindingsOf<Tag extends keyof HtmlElements> = Tag extends keyof Bindings
  ? Bindings[Tag]
  : Tag extends `${string}-${string}`
    ? CustomBindings<HtmlElements[Tag]> & DataProperties<HtmlElements[Tag]>
    : Tag extends Textless
      ? unknown
      : Editable;

type SharedTag = keyof HtmlElements & keyof SVGElementTagNameMap;

type HtmlTags = {
  [Tag in keyof HtmlElements]: Common<HtmlElements[Tag]> &
    HtmlAttributes<Tag> &
    BindingsOf<Tag> &
    (Tag extends SharedTag ? Without<SvgAttributes<Tag>, HtmlAttributes<Tag>> : unknown);
};
type SvgTags = {
  [Tag in Exclude<keyof SVGElementTagNameMap, SharedTag>]: Common<SVGElementTagNameMap[Tag]> & SvgAttributes<Tag>;
};
type MathTags = {
  [Tag in Exclude<keyof MathMLElementTagNameMap, keyof HtmlElements>]: Common<MathMLElement> & MathAttributes<Tag>;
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
  /** The props of a custom element: those of any element, each of `P` as a live value, and bindings. */
  type CustomElement<P = object, E = HTMLElement> = Omit<HtmlAttributes<"span">, keyof P> &
    Common<E> &
    CustomBindings<"value" extends keyof P ? P : E> & { [K in keyof P]?: Live<P[K] | undefined> };
  /** Add a custom element with `declare module "signalbox/jsx-runtime" { namespace JSX { interface IntrinsicElements { … } } }`. */
  interface IntrinsicElements extends HtmlTags, SvgTags, MathTags {}
}
