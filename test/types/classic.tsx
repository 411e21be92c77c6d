/** @jsxRuntime classic */
/** @jsx createElement */
/** @jsxFrag Fragment */

// biome-ignore lint/correctness/noUnusedImports: the pragmas above use them
import { createElement, Fragment } from "signalbox";

export const view: Node = (
  <>
    <input oninput={(event) => event.currentTarget.value} />
    {/* @ts-expect-error: misspelt */}
    <input plaeholder="a" />
  </>
);
