// Saves a `persisted` value again when a `SignalSet` or a `SignalMap` inside it changes in place.

import { effect, untrack } from "../../reactive/primitives.js";
import { runWithOwner } from "../../reactive/scope.js";
import { trackedKinds } from "../store/kinds.js";
import type { Codec } from "./codec.js";
import type { StoredItem } from "./item.js";

/** Returns a function that starts to watch the item's current value, in place of the value before. */
export function watchCollections<T>(item: StoredItem<T>, codec: Codec<T>, save: (value: T) => void): () => void {
  let watched: { value: T; stop(): void } | undefined;
  return () => {
    const { value } = item.current.peek();
    // An app that has never created such a collection need not encode its values twice.
    if (!trackedKinds.size || (watched && watched.value === value)) return;
    watched?.stop();
    let lastText: unknown;
    // The effect has no owner. Only the collections that it reads keep it alive.
    const saveOnChange = () => {
      const { text } = codec.encode(value);
      const hasChanged = lastText !== undefined && text !== lastText && item.current.peek().value === value;
      lastText = text;
      if (hasChanged) untrack(() => save(value));
    };
    watched = { value, stop: runWithOwner(undefined, effect, saveOnChange) };
  };
}
