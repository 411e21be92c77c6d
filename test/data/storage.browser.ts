import { effect, memoize, persisted, persistedStore, storageCache } from "signalbox";
import { equal, eventually, warnings } from "../support/kit.js";

let value;
let lines;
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

  "two tabs share a persistedStore, and an older release keeps what it has": [
    () => {
      lines = warnings();
      value = persistedStore("todos", { items: [] }, { parse: (data) => (data.items ? data : undefined) });
      value.items.push({ id: 1, text: "a" });
      const [first] = value.items;
      effect(() => (document.title = first.text));
    },
    "other tab",
    async () => {
      value = persistedStore("todos", { items: [] });
      await eventually(() => value.items.length, 1);
      value.items[0].text = "b";
    },
    "other tab",
    () => eventually(() => document.title, "b"),
    "other tab",
    () => localStorage.setItem("todos", '{"lists":[]}'),
    "other tab",
    async () => {
      await eventually(() => lines.length, 1);
      equal([value.items.length, localStorage.getItem("todos")], [1, '{"lists":[]}']);
      localStorage.clear();
    },
  ],

  "six full caches are evicted for a draft, and for their own newer entries": [
    () => {
      lines = warnings();
      for (const name of "abcdef") {
        const cache = storageCache(name);
        for (let key = 0; key < 250; key++) cache.set(key, "x".repeat(4000));
      }
      // The storage is now completely full.
      for (let size = 2 ** 20, number = 0; size >= 1; ) {
        try {
          localStorage.setItem(`${number++}`, "x".repeat(size));
        } catch {
          size /= 2;
        }
      }
      persisted("draft", "").set("d".repeat(5000));
      equal(lines, []);
    },
    "reload",
    () => {
      equal([persisted("draft", "").get().length, storageCache("f").has(249)], [5000, true]);
      localStorage.clear();
    },
  ],

  "storageCache survives a reload": [
    () => memoize(async () => "first", { cache: storageCache("cache") })({ id: 1 }),
    "reload",
    async () => equal(await memoize(async () => "second", { cache: storageCache("cache") })({ id: 1 }), "first"),
  ],
};
