// The attribute types of each HTML tag. They are derived from TypeScript's DOM types, so a project's additions to those
// types apply too. The explicit lists fix what cannot be derived, and what differs between the supported versions of
// TypeScript.

import type { Live } from "../../reactive/types.js";

/** Values that omit an attribute. */
type Absent = false | null | undefined;
/** An optional prop for each name. Each accepts a `T`, or a signal or function that returns a `T`. */
export type Attributes<Name extends string, T = string | number> = { [K in Name]?: Live<T | Absent> };
/** Like `Attributes`, but also accepts each name in lower case: `maxLength` and `maxlength`. */
type Spelled<Name extends string, T = string | number> = Attributes<Name | Lowercase<Name>, T>;

/**
 * The strings that turn on a boolean attribute in markup: `hidden=""` or `hidden="hidden"`. They are accepted only as
 * constants, because a reactive "" would be intended as off.
 */
type Present<Name extends string> = Lowercase<Name> | "";
/** Boolean attributes, each in its own case and in lower case. `T` adds other accepted values. */
type Flags<Name extends string, T = never> = {
  [K in Name as K | Lowercase<K>]?: Live<boolean | T | Absent> | Present<K>;
};

/** Equivalent to `Omit<T, keyof Other>`, but much cheaper for the compiler. */
export type Without<T, Other> = { [K in keyof T as K extends keyof Other ? never : K]: T[K] };
/** Whether `A` and `B` are identical types. Unlike `extends`, this detects `readonly`. */
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `E` without its index signatures. Forms and selects have index signatures, which would allow any prop name. */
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

/** The values that an attribute accepts when its DOM property has the type `T`. */
type AttributeValue<T> = T extends boolean
  ? boolean
  : T extends number
    ? number | `${number}` | `${number}%`
    : T extends DOMTokenList
      ? string
      : string extends T
        ? string | number
        : T;

/** Props derived from the properties `Names` of the element type `E`. */
type FromProperties<E, Names extends keyof E> = {
  [K in Names & string as K | Lowercase<K>]?:
    | Live<AttributeValue<E[K]> | Absent>
    | (E[K] extends boolean ? Present<K> : never);
};

type Toggle = boolean | "true" | "false";

/** Attributes whose property has another type, or that have no property. */
type GlobalExtras = Attributes<"draggable", Toggle> &
  Attributes<"spellcheck", Toggle | ""> &
  Spelled<"contentEditable", Toggle | "" | "plaintext-only"> &
  Spelled<"writingSuggestions" | "autocapitalize", string | number | boolean> &
  Attributes<"translate", boolean | "" | "yes" | "no"> &
  Attributes<"autocorrect", boolean | "" | "on" | "off"> &
  Attributes<"popover", boolean | "" | "auto" | "manual" | "hint"> &
  Flags<"hidden", "until-found"> &
  Flags<"itemscope"> &
  Attributes<"exportparts" | "is" | "itemid" | "itemprop" | "itemref" | "itemtype" | "nonce" | "xml:lang" | "xmlns">;

type Invoker = Attributes<"form"> & Spelled<"popoverTarget">;
type Autofill = Attributes<"autocomplete", string | number | boolean>;
type ChoiceValue = Attributes<"value", string | number | boolean>;
type CrossOrigin = Spelled<"crossOrigin", true | "" | "anonymous" | "use-credentials">;
type Requested = CrossOrigin & Spelled<"fetchPriority", "auto" | "high" | "low">;
type Blocking = Attributes<"blocking", string>;
type Media = CrossOrigin & Attributes<"controlslist">;
type TablePart = Attributes<"char" | "charoff">;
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
/** A string or a Trusted Types value. */
type TrustedText = string | { toJSON(): string };

/** Attributes of each tag that add to, or override, the attributes derived from the DOM types. */
interface TagExtras {
  a: Attributes<"download", string | boolean>;
  area: Attributes<"download", string | boolean> & Attributes<"hreflang" | "type">;
  audio: Media;
  body: Attributes<"text">;
  button: Invoker & Attributes<"commandfor" | "command">;
  col: TablePart;
  colgroup: TablePart;
  dialog: Attributes<"closedby", "any" | "closerequest" | "none"> & Attributes<"closedBy">;
  fieldset: Attributes<"form">;
  form: Attributes<"accept" | "accept-charset"> & Attributes<"autocomplete", boolean | "" | "on" | "off">;
  head: Attributes<"profile">;
  html: Attributes<"manifest">;
  iframe: Attributes<"srcdoc", TrustedText> &
    Attributes<"sandbox", string | true> &
    Attributes<"loading", "eager" | "lazy"> &
    Flags<"allowpaymentrequest" | "allowusermedia">;
  img: Requested;
  input: Invoker &
    ChoiceValue &
    Autofill &
    Attributes<"list"> &
    Attributes<"capture", string | true> &
    Attributes<"type", InputType> &
    Attributes<"indeterminate", boolean> &
    Spelled<"colorSpace"> &
    Flags<"alpha" | "ismap">;
  label: Attributes<"for" | "form">;
  link: Requested & Blocking & Attributes<"color">;
  meta: Attributes<"charset" | "http-equiv" | "property">;
  object: Attributes<"classid" | "form"> & Flags<"typemustmatch">;
  option: ChoiceValue;
  output: Attributes<"for" | "form">;
  script: Requested & Blocking & Attributes<"src", TrustedText> & Attributes<"language">;
  select: Autofill & Attributes<"form"> & Attributes<"value", string | number | boolean | readonly (string | number)[]>;
  style: Blocking;
  tbody: TablePart;
  td: TablePart;
  template: Flags<`shadowRoot${"Clonable" | "DelegatesFocus" | "Serializable"}`> &
    Spelled<"shadowRootCustomElementRegistry", string | number | boolean>;
  textarea: Autofill & Attributes<"form">;
  tfoot: TablePart;
  th: TablePart;
  thead: TablePart;
  tr: TablePart;
  video: Media;
}

/** Maps each HTML tag to its element type, including tags that TypeScript's DOM types do not have yet. */
export type HtmlElements = HTMLElementTagNameMap & Omit<{ selectedcontent: HTMLElement }, keyof HTMLElementTagNameMap>;

/** The attributes that every HTML element accepts. */
export type GlobalAttributes = Omit<FromProperties<HTMLElement, Reflected<HTMLElement>>, keyof GlobalExtras> &
  GlobalExtras;
type OwnAttributes<E> = FromProperties<E, Reflected<Without<Named<E>, HTMLElement>> & keyof E>;

/** All the attributes of an HTML tag, including the global attributes. */
export type HtmlAttributes<Tag extends keyof HtmlElements> = GlobalAttributes &
  (Tag extends keyof TagExtras
    ? Without<OwnAttributes<HtmlElements[Tag]>, TagExtras[Tag]> & TagExtras[Tag]
    : OwnAttributes<HtmlElements[Tag]>);

/** The writable properties of a custom element that can hold an object. JSX sets an object as a property. */
export type DataProperties<E, Own = Without<Named<E>, HTMLElement>> = {
  [K in keyof Own as K extends Reflected<Own>
    ? never
    : Own[K] extends (...args: never[]) => unknown
      ? never
      : Same<Pick<Own, K>, Readonly<Pick<Own, K>>> extends true
        ? never
        : K]?: Live<Own[K] | undefined>;
};

/** Converts an ARIA property name to its attribute name, such as `ariaLabel` to `aria-label`. */
type AriaName<K> = K extends `aria${infer Name}`
  ? `aria-${Lowercase<Name extends `${infer Relation}Element${"" | "s"}` ? Relation : Name>}`
  : never;

type AriaExtras =
  | "activedescendant"
  | `braille${"label" | "roledescription"}`
  | `${"col" | "row"}indextext`
  | "controls"
  | "describedby"
  | "details"
  | "dropeffect"
  | "errormessage"
  | "flowto"
  | "grabbed"
  | "labelledby"
  | "owns"
  | "relevant";

/** The `aria-*` attributes. */
export type AriaAttributes = Attributes<AriaName<keyof ARIAMixin> | `aria-${AriaExtras}`, string | number | boolean>;
