// Checked by tsc, never run.

import { type Child, computed, type JSX, list, type ReadonlySignal, signal, tags, when } from "signalbox";
import { typeOf } from "./support.js";

declare module "signalbox/jsx-runtime" {
  namespace JSX {
    interface IntrinsicElements {
      "x-grid": JSX.CustomElement<{ rows: number[] }>;
      "x-rating": JSX.CustomElement<{ value?: number }>;
      "x-field": JSX.CustomElement<object, HTMLElement & { value: string }>;
    }
  }
}

// How Lit, and libraries made with it, declare their elements.
declare global {
  interface HTMLElementTagNameMap {
    "x-slider": HTMLElement & { value: number; vertical: boolean };
  }
}

interface ButtonProps extends Omit<JSX.IntrinsicElements["button"], "type"> {
  busy?: boolean;
}
const Button = ({ busy, ...rest }: ButtonProps) => <button {...rest} aria-busy={busy} />;

const text = signal("a");
const count = signal<number | null>(1);
const flag = signal(false);
const user = signal<{ name: string } | null>(null);
const Card = (props: { title: ReadonlySignal<string>; children?: Child }) => [props.title, props.children];
const Async = async () => <p />;

export const compiles: JSX.Element[] = [
  <input type="number" maxLength={3} maxlength="3" value={count} disabled={() => true} list="x" form="f" />,
  <input bind:value={text} oninput={(event) => typeOf(event.currentTarget.value).is<string>(true)} />,
  <input bind:value={count} bind:checked={signal(false)} bind:group={signal(["a"])} />,
  <select multiple value={["a"]} bind:value={signal<"a" | "b">("a")} />,
  <button type="submit" popovertarget="p" onClick={(event) => event.clientX} onKeyDown={(event) => event.key} />,
  <div
    onPointerDown={{ handleEvent: (event) => event.pointerId, passive: true }}
    onDblClick={null}
    onfocusin={() => {}}
  />,
  <input on:pick={(event) => event.currentTarget.value} on:chord={(event: KeyboardEvent) => event.key} />,
  // @ts-expect-error: a handler is given an event
  <div on:pick={(text: string) => text} />,
  <div on:pick={(event) => (event as CustomEvent<number>).detail} on:chord={(event) => (event as KeyboardEvent).key} />,
  <div on:pick={(event) => (event as Event & { row: number }).row + event.currentTarget.tabIndex} />,
  <div on:pickRow={(event: CustomEvent<number>) => event.detail} on:other={(event) => event.type} />,
  <div class={["a", { b: text }, () => "c"]} style={{ marginTop: text, "z-index": 1, "--x": () => 2 }} />,
  <div aria-expanded={false} aria-labelledby="a" data-id={1} role="tab" tabindex={0} draggable={false} hidden inert />,
  <div prop:scrollTop={1} attr:foo="a" innerHTML={text} contenteditable popover key={1} />,
  <label for="a" htmlFor="a" />,
  <form action="/a" novalidate accept-charset="utf-8" ref={(form) => typeOf(form).is<HTMLFormElement>(true)} />,
  <a href="#/" target="_blank" rel="noopener" download />,
  <img src="a" alt="" width={1} loading="lazy" srcset="a" />,
  <td colspan={2} style={{ WebkitLineClamp: 2 }} />,
  <input type="url" autocomplete="url" capture />,
  <option value={true} />,
  <video crossorigin controlslist="nodownload" />,
  <iframe sandbox="" srcdoc={text} allowfullscreen />,
  <video muted autoplay playsinline />,
  <meta charset="utf-8" http-equiv="a" />,
  <svg viewBox="0 0 1 1" xmlns="a" width={1}>
    <circle cx={1} r={count} fill="red" stroke-width={2} onclick={(event) => event.currentTarget.r.baseVal} />
    <path d="M0 0" pathLength={1} />
    <feGaussianBlur in="a" stdDeviation={1} />
    <use href="#a" />
    <a href="#a" fill="red" />
    <animate attributeName="r" to={1} dur="1s" />
  </svg>,
  <math display="block">
    <mo stretchy="false" />
  </math>,
  <x-grid rows={signal([1])} class="a" id="b" />,
  <Button busy disabled={flag} />,
  <button is="x-button" hidden="" disabled="disabled" xml:lang="en" nonce="a" />,
  <p hidden="until-found" translate={false} autocorrect={flag} writingsuggestions={true} spellcheck="" />,
  <input checked="checked" autocomplete={false} autocapitalize={true} />,
  <select>
    <button>
      <selectedcontent />
    </button>
  </select>,
  <p
    onclick={(event) => event.pointerType}
    onBeforeMatch={null}
    style={{ viewTransitionName: "a", anchorName: "--a" }}
  />,
  <details bind:open={flag} ontoggle={(event) => event.newState} />,
  <dialog bind:open={flag} closedby="any" />,
  <div contenteditable bind:value={text} />,
  <td contenteditable="plaintext-only" bind:value={text} />,
  <x-grid bind:value={signal([1])} bind:checked={flag} />,
  <x-rating bind:value={count} />,
  <x-field bind:value={text} />,
  <x-slider bind:value={count} vertical />,
  <svg focusable externalResourcesRequired={flag}>
    <text xml:space="preserve" xml:lang="en" />
    <feConvolveMatrix preserveAlpha={true} />
  </svg>,
  <math displaystyle={flag}>
    <mo stretchy fence={false} separator largeop movablelimits symmetric />
    <munderover accent accentunder={flag} />
  </math>,
  tags.text({ "letter-spacing": 1, "shape-rendering": text, "aria-labelledby": "a" }),
  typeOf(tags.selectedcontent()).is<HTMLElement>(true) ?? tags.mi("x"),
  <Card title={text} key="a">
    {[null, 1, () => <p />, count]}
  </Card>,
  when(user, (user$) => typeOf(user$.get()).is<{ name: string }>(true)),
  list(
    signal([{ id: 1 }]),
    (item) => item.id,
    (item$, index$) => item$.get().id + index$.get(),
  ),
  list(
    () => ["a"],
    (item, index) => item.repeat(index),
  ),
  tags.div({ class: "a" }, tags.p("text"), tags.input({ value: text }).value),
];

export const doesNotCompile = [
  // @ts-expect-error: no such tag
  <dvi />,
  // @ts-expect-error: not declared
  <x-other />,
  // @ts-expect-error: misspelt
  <input plaeholder="a" />,
  // @ts-expect-error: misspelt, on an element with an index signature
  <form acton="a" />,
  // @ts-expect-error: another tag's attribute
  <div href="a" />,
  // @ts-expect-error: a property with no attribute
  <div textContent="a" />,
  // @ts-expect-error: read-only
  <div clientWidth={1} />,
  // @ts-expect-error: wrong type
  <input disabled="no" />,
  // @ts-expect-error: wrong type of signal
  <input checked={text} />,
  // @ts-expect-error: no such type
  <input type="chekbox" />,
  // @ts-expect-error: no such event
  <div onclik={() => {}} />,
  // @ts-expect-error: text is no handler
  <div onclick="go()" />,
  // @ts-expect-error: a div has no value
  <div onclick={(event) => event.currentTarget.value} />,
  // @ts-expect-error: read-only signal
  <input bind:value={computed(() => "a")} />,
  // @ts-expect-error: no text to edit
  <img bind:value={text} />,
  // @ts-expect-error: edited text is a string
  <div contenteditable bind:value={count} />,
  // @ts-expect-error: not a checkbox
  <div bind:checked={flag} />,
  // @ts-expect-error: nothing to open
  <div bind:open={flag} />,
  // @ts-expect-error: wrong type of signal
  <details bind:open={text} />,
  // @ts-expect-error: read-only signal
  <dialog bind:open={computed(() => true)} />,
  // @ts-expect-error: its value prop is a number
  <x-rating bind:value={text} />,
  // @ts-expect-error: its value property is a string
  <x-field bind:value={count} />,
  // @ts-expect-error: its value property is a number
  <x-slider bind:value={text} />,
  // @ts-expect-error: wrong type of signal
  <x-grid bind:checked={text} />,
  // @ts-expect-error: not a signal
  <x-grid bind:value="a" />,
  // @ts-expect-error: this would hide it
  <p hidden="false" />,
  // @ts-expect-error: an empty text would disable it
  <button disabled={() => text.get() && true} />,
  // @ts-expect-error: the words are "yes" and "no"
  <p translate="false" />,
  // @ts-expect-error: misspelt
  <img fetchpriority="hihg" />,
  // @ts-expect-error: not a true-or-false attribute
  <circle r={true} />,
  // @ts-expect-error: misspelt
  <text xml:spcae="preserve" />,
  // @ts-expect-error: misspelt
  tags.text({ "letter-spaceing": 1 }),
  // @ts-expect-error: misspelt
  tags.div({ "aria-labeledby": "a" }),
  // @ts-expect-error: misspelt style
  <div style={{ colour: "red" }} />,
  // @ts-expect-error: a rect's attribute
  <circle rx={1} />,
  // @ts-expect-error: another MathML tag's attribute
  <mi stretchy="true" />,
  // @ts-expect-error: wrong type
  <x-grid rows="1" />,
  // @ts-expect-error: async component
  <Async />,
  // @ts-expect-error: an object is no child
  <p>{{ a: 1 }}</p>,
  // @ts-expect-error: a promise is no child
  <p>{Promise.resolve("a")}</p>,
  // @ts-expect-error: a component's props are not made live
  <Card title="a" />,
  // @ts-expect-error: misspelt
  tags.div({ clas: "a" }),
];
