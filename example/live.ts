// Keeps the page up to date with what other people and other tabs save.

import { computed, effect, inject, navigating, onCleanup, reload, signal } from "signalbox";
import { API } from "./client.js";
import { sort } from "./sort.js";

/** Increases whenever the tickets may have changed. */
export const version = signal(0);

/** Reloads the page's data after each change of a ticket or of the order, until the current scope is disposed. */
export function followChanges(): void {
  const api = inject(API);
  const controller = new AbortController();
  const { signal } = controller;
  const tabs = new BroadcastChannel("tickets");
  function noteChange(msAgo: number) {
    // The page already has any change from before it was opened.
    if (Date.now() - msAgo >= performance.timeOrigin) version.update((count) => count + 1);
  }
  tabs.onmessage = ({ data }) => noteChange(data);
  onCleanup(() => [controller.abort(), tabs.close()]);

  async function listen() {
    for await (const msAgo of await api("GET /api/events", { signal, reconnect: true })) {
      tabs.postMessage(msAgo);
      noteChange(msAgo);
    }
  }
  // A browser has six connections to a site. So one tab holds a lock and the stream, and tells the others.
  const listening = navigator.locks?.request("tickets", { signal }, listen) ?? listen();
  listening.catch((error) => signal.aborted || console.error(error));

  // One load at a time, so that many changes cannot keep a slow one from ever ending.
  const wanted = computed(() => `${version.get()} ${sort.get()}`);
  let loaded = wanted.peek();
  effect(() => {
    if (navigating.get() || wanted.get() === loaded) return;
    loaded = wanted.get();
    void reload();
  });
}
