// Reads a text file of the user's.

import { builtin } from "./host.js";

const decoder = /* @__PURE__ */ new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Returns a file's text, with its byte-order mark apart. Throws if the file is not UTF-8. */
export function readText(path: string): { mark: string; text: string } {
  const bytes = builtin("node:fs").readFileSync(path);
  let whole: string | undefined;
  try {
    whole = decoder.decode(bytes);
  } catch {}
  // UTF-16 with no mark decodes, to text with a zero in every other place.
  if (whole === undefined || whole.includes("\0")) throw new Error("it is not UTF-8; save it as UTF-8");
  const mark = whole.startsWith("\ufeff") ? "\ufeff" : "";
  return { mark, text: whole.slice(mark.length) };
}
