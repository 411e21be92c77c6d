import { effect } from "signalbox";

/** Runs each reader in an effect. Returns a function that makes a change and names the readers that reran, once per run. */
export function watch(readers) {
  const woken = [];
  for (const [name, read] of Object.entries(readers)) effect(() => void [read(), woken.push(name)]);
  return (change) => {
    woken.length = 0;
    change();
    return woken.sort().join(" ");
  };
}
