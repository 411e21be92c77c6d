// Apart from test/types, since Shoelace adds its tags and events to the whole project.

import "@shoelace-style/shoelace/dist/components/checkbox/checkbox.js";
import "@shoelace-style/shoelace/dist/components/input/input.js";
import "@shoelace-style/shoelace/dist/components/option/option.js";
import "@shoelace-style/shoelace/dist/components/select/select.js";
import { signal } from "signalbox";

const size = signal("s");
const sizes = signal(["s"]);

export const controls = [
  <sl-select value={size} on:sl-change={(event) => size.set(String(event.currentTarget.value))}>
    <sl-option value="s">Small</sl-option>
  </sl-select>,
  <sl-select multiple value={sizes} on:sl-change={({ currentTarget }) => sizes.set([currentTarget.value].flat())} />,
  <sl-input bind:value={size} form="order" />,
  <sl-checkbox bind:checked={signal(true)} on:sl-change={(event) => event.currentTarget.checked} />,
  // @ts-expect-error: a select has no such property
  <sl-select on:sl-change={(event) => event.currentTarget.chosen} />,
  // @ts-expect-error: its value is text
  <sl-select value={signal({})} />,
];
