import { memoize, persisted, storageCache } from "signalbox";
import { equal, eventually } from "../support/kit.js";

let value;
let writes = 0;

export const cases = {
  "two tabs agree on a persisted key, and the reader writes nothing back": [
    () => {
      const { setItem } = Storage.prototype;
      Storage.prototype.setItem = function (...args) {
        writes++;
        setItem.apply(this, args);
      };
      value = persisted("shared", { n: 0 });
      value.subscribe(({ n }) => (document.title = `n=${n}`));
    },
    "other tab",
    () => persisted("shared", { n: 0 }).set({ n: 1 }),
    "other tab",
    async () => {
      await eventually(() => document.title, "n=1");
      equal(writes, 0);
    },
    "other tab",
    () => localStorage.clear(),
    "other tab",
    () => eventually(() => document.title, "n=0"),
  ],

  "storageCache survives a reload": [
    () => memoize(async () => "first", { cache: storageCache("cache") })({ id: 1 }),
    "reload",
    async () => equal(await memoize(async () => "second", { cache: storageCache("cache") })({ id: 1 }), "first"),
  ],
};
