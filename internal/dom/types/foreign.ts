// The attribute types of each SVG and MathML tag. The HTML standard calls these "foreign elements".

import type { Live } from "../../reactive/types.js";
import type { GlobalAttributes } from "./attributes.js";

/** Attributes that also accept a boolean, which is written as "true" or "false". */
type TrueOrFalse =
  | "accent"
  | "accentunder"
  | "displaystyle"
  | "externalResourcesRequired"
  | "fence"
  | "focusable"
  | "largeop"
  | "movablelimits"
  | "preserveAlpha"
  | "separator"
  | "stretchy"
  | "symmetric";

type ForeignAttributes<Name extends string> = {
  [K in Name]?: Live<string | number | (K extends TrueOrFalse ? boolean : false) | null | undefined>;
};

/** The attributes that SVG and MathML share with HTML. */
type ForeignGlobals = Pick<
  GlobalAttributes,
  "id" | "lang" | "role" | "tabindex" | "autofocus" | "nonce" | "slot" | "part" | "xml:lang" | "xmlns"
>;

type Presentation =
  | "clip"
  | "color"
  | "cursor"
  | "direction"
  | "display"
  | "fill"
  | "filter"
  | "kerning"
  | "mask"
  | "opacity"
  | "overflow"
  | "stroke"
  | "transform"
  | "visibility"
  | `${"alignment" | "dominant"}-baseline`
  | `clip-${"path" | "rule"}`
  | `color-${"interpolation" | "interpolation-filters" | "profile"}`
  | `${"color" | "image" | "shape" | "text"}-rendering`
  | `fill-${"opacity" | "rule"}`
  | `${"flood" | "stop"}-${"color" | "opacity"}`
  | `font-${"family" | "size" | "size-adjust" | "stretch" | "style" | "variant" | "weight"}`
  | `glyph-orientation-${"horizontal" | "vertical"}`
  | `${"letter" | "word"}-spacing`
  | `marker-${"start" | "mid" | "end"}`
  | `stroke-${"dasharray" | "dashoffset" | "linecap" | "linejoin" | "miterlimit" | "opacity" | "width"}`
  | `text-${"anchor" | "decoration" | "overflow"}`
  | "baseline-shift"
  | "enable-background"
  | "lighting-color"
  | "mask-type"
  | "paint-order"
  | "pointer-events"
  | "transform-origin"
  | "unicode-bidi"
  | "vector-effect"
  | "white-space"
  | "writing-mode";

type Metadata = "about" | "content" | "datatype" | "property" | "rel" | "resource" | "rev" | "typeof";
type Conditions =
  "externalResourcesRequired" | `required${"Extensions" | "Features" | "Fonts" | "Formats"}` | "systemLanguage";
type Namespaced =
  `xlink:${"actuate" | "arcrole" | "href" | "role" | "show" | "title" | "type"}` | "xml:space" | "xmlns:xlink";

type Focus =
  | "focusable"
  | "focusHighlight"
  | `nav-${"next" | "prev" | "left" | "right" | `${"up" | "down"}${"" | "-left" | "-right"}`}`;
type FocusableTag =
  | "a"
  | "circle"
  | "ellipse"
  | "foreignObject"
  | "g"
  | "image"
  | "line"
  | "path"
  | "polygon"
  | "polyline"
  | "rect"
  | "svg"
  | "switch"
  | "text"
  | "tspan"
  | "use";

type Timing =
  | "accumulate"
  | "additive"
  | "attributeName"
  | "attributeType"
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

/** Attributes of each SVG tag that `Animated` cannot derive, because they have no animated DOM property. */
interface SvgExtras {
  animate: Timing;
  animateMotion: Timing | "keyPoints" | "origin" | "path" | "rotate";
  animateTransform: Timing | "type";
  feGaussianBlur: "edgeMode";
  feImage: "crossorigin";
  filter: "filterRes" | "href";
  image: "crossorigin" | "decoding" | "type";
  path: "d";
  polygon: "points";
  polyline: "points";
  set: Timing;
  svg:
    | "baseProfile"
    | `content${"Script" | "Style"}Type`
    | `playback${"order" | "Order"}`
    | "snapshotTime"
    | `sync${"Behavior" | "Tolerance"}Default`
    | `timeline${"begin" | "Begin"}`
    | "version"
    | "zoomAndPan";
  symbol: "x" | "y" | "width" | "height" | "refX" | "refY";
  text: "editable";
  textPath: "path" | "side";
  view: "viewTarget" | "zoomAndPan";
}

/**
 * Converts an animated property's name to its attribute name. For example, `in1` becomes `in`, and both `stdDeviationX`
 * and `stdDeviationY` become `stdDeviation`.
 */
type SvgName<K> = K extends "in1"
  ? "in"
  : K extends `${infer Name extends "stdDeviation" | "baseFrequency" | "kernelUnitLength" | "order" | "radius"}${"X" | "Y"}`
    ? Name
    : K extends `orient${string}`
      ? "orient"
      : K;

/** The attribute names of the animated properties of `E`, which are the properties that have an `animVal`. */
type Animated<E> = keyof { [K in keyof E as E[K] extends { readonly animVal: unknown } ? SvgName<K> : never]: true };

/** All the attributes of an SVG tag. */
export type SvgAttributes<Tag extends keyof SVGElementTagNameMap> = ForeignGlobals &
  ForeignAttributes<Presentation | Metadata | Conditions | Namespaced> &
  ForeignAttributes<
    | (Tag extends FocusableTag ? Focus : never)
    | Exclude<Animated<SVGElementTagNameMap[Tag]> & string, "className">
    | (Tag extends keyof SvgExtras ? SvgExtras[Tag] : never)
  >;

/** Attributes of each MathML tag, from the MathML Core standard. The DOM has only one type for all MathML tags. */
interface MathExtras {
  annotation: "encoding";
  "annotation-xml": "encoding";
  maction: "actiontype" | "selection";
  math: "display" | "alttext";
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

/** All the attributes of a MathML tag. */
export type MathAttributes<Tag> = ForeignGlobals &
  ForeignAttributes<
    | "arg"
    | "dir"
    | "intent"
    | "displaystyle"
    | "scriptlevel"
    | `math${"background" | "color" | "size" | "variant"}`
    | (Tag extends keyof MathExtras ? MathExtras[Tag] : never)
  >;
