/** A storage over `items`. Two of them over one object are two page loads. */
export const over = (items, overrides) => ({
  getItem: (key) => items[key] ?? null,
  setItem: (key, text) => (items[key] = text),
  removeItem: (key) => delete items[key],
  key: (index) => Object.keys(items)[index],
  get length() {
    return Object.keys(items).length;
  },
  ...overrides,
});

/** A storage that throws Chromium's quota error beyond `quota` characters. */
export const limited = (items, quota) =>
  over(items, {
    setItem(key, text) {
      if (
        Object.entries({ ...items, [key]: text })
          .flat()
          .join("").length > quota
      ) {
        throw new DOMException(`Setting the value of '${key}' exceeded the quota.`, "QuotaExceededError");
      }
      items[key] = text;
    },
  });

const announce = (type, fields) => dispatchEvent(Object.assign(new Event(type), fields));

/** Writes as another tab does. `null` removes the item. */
export function writeElsewhere(storage, key, text) {
  if (text === null) storage.removeItem(key);
  else storage.setItem(key, text);
  announce("storage", { storageArea: storage, key });
}

export const returnToPage = () => announce("pageshow", { persisted: true });
