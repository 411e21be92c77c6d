// The types of JSX: children, bindings, and the props of every tag.

import type { Live, ReadonlySignal, Signal } from "../../reactive/types.js";
import type { AriaAttributes, DataProperties, HtmlAttributes, HtmlElements, Without } from "./attributes.js";
import type { Events } from "./events.js";
import type { MathAttributes, SvgAttributes } from "./foreign.js";

/** Anything that JSX can render as a child. A signal or function is reactive: the DOM updates when it changes. */
export type Child = Node | string | number | bigint | boolean | null | undefined | readonly Child[] | LiveContent;
type LiveContent = ReadonlySignal<Child> | (() => Child);

/** A function that takes props and returns content to render. */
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
 * A handler for an event whose type is unknown, such as a custom event.
 *
 * The first member gives an unannotated handler a typed `currentTarget`. `Cast` adds nothing to the event's type, but
 * lets the handler cast the event, as in `event as CustomEvent<number>`.
 *
 * The second member lets a handler declare a narrower event type, because a method's parameters are bivariant. Its
 * generic overload stops TypeScript from using this member to infer an unannotated handler's parameter.
 */
type AnyHandler<E> =
  | (<Cast extends never>(event: (Event & { currentTarget: E }) | Cast) => unknown)
  | { handler(event: Event): unknown; handler<T>(event: Event, unused?: T): unknown }["handler"];

/** The props that every element accepts. */
interface Common<E> extends Events<E>, AriaAttributes {
  children?: Child;
  key?: unknown;
  ref?: ((element: E) => unknown) | Nothing;
  class?: ClassValue;
  className?: ClassValue;
  style?: Live<string | StyleObject | Nothing>;
  /** Raw HTML, which is not escaped. Never pass untrusted input. */
  innerHTML?: Live<string | { toJSON(): string } | null | undefined>;
  [name: `on:${string}`]: AnyHandler<E> | (AddEventListenerOptions & { handleEvent(event: Event): unknown }) | Nothing;
  [name: `data-${string}` | `attr:${string}`]: Live<string | number | boolean | null | undefined>;
  [name: `prop:${string}`]: unknown;
}

/** Any writable signal whose value is a `T`. */
type Bound<T> = ReadonlySignal<T | null | undefined> & Pick<Signal<never>, "set">;

/** The `bind:` props of each tag that has its own. */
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

/** Tags that render no editable text of their own, and so do not accept `bind:value`. */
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

/** The `bind:` props of a custom element whose own props are `P`. */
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

/** Tags that exist in both HTML and SVG, such as `a`. */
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

/** The types that TypeScript uses to check JSX. */
export declare namespace JSX {
  type Element = Node;
  type ElementType = keyof IntrinsicElements | Component<never>;
  interface ElementChildrenAttribute {
    children: unknown;
  }
  interface IntrinsicAttributes {
    key?: unknown;
  }
  /**
   * The props of a custom element: the common props, `bind:` props, and each of `P` as a constant or reactive value.
   */
  type CustomElement<P = object, E = HTMLElement> = Omit<HtmlAttributes<"span">, keyof P> &
    Common<E> &
    CustomBindings<"value" extends keyof P ? P : E> & { [K in keyof P]?: Live<P[K] | undefined> };
  /**
   * The props of every tag. To add a custom element, augment this interface:
   * `declare module "signalbox/jsx-runtime" { namespace JSX { interface IntrinsicElements { … } } }`
   */
  interface IntrinsicElements extends HtmlTags, SvgTags, MathTags {}
}
