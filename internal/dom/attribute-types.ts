// The attributes of each tag. They come from the DOM's own types; the lists mend what those cannot tell.

import type { Live } from "../reactive/types.js";

type Absent = false | null | undefined;
type Attributes<Name extends string, T = string | number> = { [K in Name]?: Live<T | Absent> };

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** Forms and selects also have index signatures, which would let any name through. */
type Named<E> = { [K in keyof E as string extends K ? never : number extends K ? never : K]: E[K] };

/** Writable properties that have no attribute of the same name. Set them with `prop:`. */
type NotAttribute =
  | `aria${string}`
  | `default${"Value" | "Checked" | "Selected" | "Muted" | "PlaybackRate"}`
  | `inner${string}`
  | `outer${string}`
  | `scroll${"Top" | "Left"}`
  | `selection${string}`
  | `valueAs${string}`
  | "acceptCharset"
  | "className"
  | "classList"
  | "currentTime"
  | "encoding"
  | "hash"
  | "host"
  | "hostname"
  | "httpEquiv"
  | "length"
  | "nodeValue"
  | "password"
  | "pathname"
  | "playbackRate"
  | "port"
  | "preservesPitch"
  | "protocol"
  | "relList"
  | "returnValue"
  | "search"
  | "selectedIndex"
  | "style"
  | "text"
  | "textContent"
  | "username"
  | "volume";

/** The names of the writable, primitive properties of `E`. */
type Reflected<E> = keyof {
  [K in keyof E as K extends NotAttribute
    ? never
    : E[K] extends string | number | boolean | null | DOMTokenList
      ? E[K] extends DOMTokenList
        ? K
        : Same<Pick<E, K>, Readonly<Pick<E, K>>> extends true
          ? never
          : K
      : never]: true;
};

type AttributeValue<T> = T extends boolean
  ? boolean
  : T extends number
    ? number | `${number}` | `${number}%`
    : T extends DOMTokenList
      ? string
      : string extends T
        ? string | number
        : T;

/** Both spellings of each: `maxLength` and `maxlength`. */
type FromProperties<E, Names extends keyof E> = {
  [K in Names & string as K | Lowercase<K>]?: Live<AttributeValue<E[K]> | Absent>;
};

type Toggle = boolean | "true" | "false";

/** Attributes whose property has another type, or that have no property. */
type GlobalExtras = Attributes<"draggable" | "spellcheck", Toggle> &
  Attributes<"contenteditable" | "contentEditable", Toggle | "" | "plaintext-only"> &
  Attributes<"translate", "yes" | "no"> &
  Attributes<"autocorrect", "on" | "off"> &
  Attributes<"popover", boolean | "" | "auto" | "manual" | "hint"> &
  Attributes<"itemscope", boolean> &
  Attributes<"exportparts" | "itemid" | "itemprop" | "itemref" | "itemtype">;

type Invoker = Attributes<"form" | "popovertarget" | "popoverTarget">;
type Choice = Attributes<"value", string | number | boolean>;
type CrossOrigin = Attributes<"crossorigin" | "crossOrigin", true | "" | "anonymous" | "use-credentials">;
type Media = CrossOrigin & Attributes<"controlslist">;
type InputType =
  | "button"
  | "checkbox"
  | "color"
  | "date"
  | "datetime-local"
  | "email"
  | "file"
  | "hidden"
  | "image"
  | "month"
  | "number"
  | "password"
  | "radio"
  | "range"
  | "reset"
  | "search"
  | "submit"
  | "tel"
  | "text"
  | "time"
  | "url"
  | "week";
type TrustedText = string | { toJSON(): string };

interface TagExtras {
  a: Attributes<"download", string | boolean>;
  area: Attributes<"download", string | boolean>;
  button: Invoker & Attributes<"commandfor" | "command">;
  dialog: Attributes<"closedby", "any" | "closerequest" | "none">;
  fieldset: Attributes<"form">;
  form: Attributes<"accept-charset">;
  img: CrossOrigin;
  link: CrossOrigin;
  audio: Media;
  video: Media;
  option: Choice;
  iframe: Attributes<"srcdoc", TrustedText> & Attributes<"sandbox", string | true>;
  input: Invoker &
    Choice &
    Attributes<"list" | "autocomplete"> &
    Attributes<"capture", string | true> &
    Attributes<"type", InputType>;
  label: Attributes<"for">;
  meta: Attributes<"charset" | "http-equiv" | "property">;
  object: Attributes<"form">;
  output: Attributes<"for" | "form">;
  script: CrossOrigin & Attributes<"src", TrustedText>;
  select: Attributes<"form" | "autocomplete"> &
    Attributes<"value", string | number | boolean | readonly (string | number)[]>;
  textarea: Attributes<"form" | "autocomplete">;
}

type GlobalAttributes = Omit<FromProperties<HTMLElement, Reflected<HTMLElement>>, keyof GlobalExtras> & GlobalExtras;
type OwnAttributes<E> = FromProperties<E, Reflected<Omit<Named<E>, keyof HTMLElement>> & keyof E>;

export type HtmlAttributes<Tag extends keyof HTMLElementTagNameMap> = GlobalAttributes &
  (Tag extends keyof TagExtras
    ? Omit<OwnAttributes<HTMLElementTagNameMap[Tag]>, keyof TagExtras[Tag]> & TagExtras[Tag]
    : OwnAttributes<HTMLElementTagNameMap[Tag]>);

type AriaName<K> = K extends `aria${infer Name}`
  ? `aria-${Lowercase<Name extends `${infer Relation}Element${"" | "s"}` ? Relation : Name>}`
  : never;

export type AriaAttributes = Attributes<AriaName<keyof ARIAMixin>, string | number | boolean>;

/** The attributes that SVG and MathML share with HTML. */
type ForeignGlobals = Pick<
  GlobalAttributes,
  "id" | "lang" | "role" | "tabindex" | "autofocus" | "nonce" | "slot" | "part"
>;

type Presentation =
  | "color"
  | "cursor"
  | "direction"
  | "display"
  | "fill"
  | "filter"
  | "mask"
  | "opacity"
  | "overflow"
  | "stroke"
  | "transform"
  | "visibility"
  | "xmlns"
  | "xlink:href"
  | "xmlns:xlink"
  | "requiredExtensions"
  | "systemLanguage"
  | `clip-${"path" | "rule"}`
  | `fill-${"opacity" | "rule"}`
  | `${"flood" | "stop"}-${"color" | "opacity"}`
  | `font-${"family" | "size" | "style" | "weight"}`
  | `marker-${"start" | "mid" | "end"}`
  | `stroke-${"dasharray" | "dashoffset" | "linecap" | "linejoin" | "miterlimit" | "opacity" | "width"}`
  | "dominant-baseline"
  | "paint-order"
  | "pointer-events"
  | "text-anchor"
  | "transform-origin"
  | "vector-effect";

type Timing =
  | "accumulate"
  | "additive"
  | "attributeName"
  | "begin"
  | "by"
  | "calcMode"
  | "dur"
  | "end"
  | "from"
  | "href"
  | "keySplines"
  | "keyTimes"
  | "max"
  | "min"
  | "repeatCount"
  | "repeatDur"
  | "restart"
  | "to"
  | "values";

interface SvgExtras {
  animate: Timing;
  animateMotion: Timing | "keyPoints" | "path" | "rotate";
  animateTransform: Timing | "type";
  feGaussianBlur: "edgeMode";
  image: "crossorigin" | "decoding";
  path: "d";
  polygon: "points";
  polyline: "points";
  set: Timing;
  svg: "version" | "focusable" | "xml:space";
  symbol: "x" | "y" | "width" | "height" | "refX" | "refY";
  textPath: "path" | "side";
}

/** An animated property's attribute: `in1` is `in`, and `stdDeviationX` and `stdDeviationY` are one. */
type SvgName<K> = K extends "in1"
  ? "in"
  : K extends `${infer Name extends "stdDeviation" | "baseFrequency" | "kernelUnitLength" | "order" | "radius"}${"X" | "Y"}`
    ? Name
    : K extends `orient${string}`
      ? "orient"
      : K;

type Animated<E> = keyof { [K in keyof E as E[K] extends { readonly animVal: unknown } ? SvgName<K> : never]: true };

export type SvgAttributes<Tag extends keyof SVGElementTagNameMap> = ForeignGlobals &
  Attributes<
    | Presentation
    | Exclude<Animated<SVGElementTagNameMap[Tag]> & string, "className">
    | (Tag extends keyof SvgExtras ? SvgExtras[Tag] : never)
  >;

/** The DOM has one type for all of MathML, so these come from MathML Core. */
interface MathExtras {
  annotation: "encoding";
  "annotation-xml": "encoding";
  maction: "actiontype" | "selection";
  math: "display" | "alttext" | "xmlns";
  mfrac: "linethickness";
  mo:
    | "fence"
    | "form"
    | "largeop"
    | "lspace"
    | "maxsize"
    | "minsize"
    | "movablelimits"
    | "rspace"
    | "separator"
    | "stretchy"
    | "symmetric";
  mover: "accent";
  mpadded: "depth" | "height" | "lspace" | "voffset" | "width";
  mspace: "depth" | "height" | "width";
  mtd: "columnspan" | "rowspan";
  munder: "accentunder";
  munderover: "accent" | "accentunder";
}

export type MathAttributes<Tag> = ForeignGlobals &
  Attributes<
    | "dir"
    | "displaystyle"
    | "scriptlevel"
    | `math${"background" | "color" | "size" | "variant"}`
    | (Tag extends keyof MathExtras ? MathExtras[Tag] : never)
  >;
