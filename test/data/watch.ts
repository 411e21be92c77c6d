import { effect } from "signalbox";

/** Watches each reader, and gives a function that says which of them a change woke, once for each run. */
export function watch(readers) {
  const woken = [];
  for (const [name, read] of Object.entries(readers)) effect(() => void [read(), woken.push(name)]);
  return (change) => {
    woken.length = 0;
    change();
    return woken.sort().join(" ");
  };
}
