import { routes } from "signalbox";

export const explode = (message) => {
  throw typeof message === "string" ? new Error(message) : message;
};

/** A function whose calls stay open until the test settles them. */
export function slow() {
  const calls = [];
  const fn = (context) => calls[calls.push({ ...Promise.withResolvers(), context }) - 1].promise;
  return Object.assign(fn, { calls });
}

export async function settle() {
  for (let turn = 0; turn < 20; turn++) await Promise.resolve();
}

/** Use with `using`: a router on the page. */
export function app(table, options) {
  const element = document.body.appendChild(<main />);
  const end = routes(element, table, options);
  return {
    element,
    shows: () => element.textContent,
    [Symbol.dispose]() {
      end();
      element.remove();
    },
  };
}
