// Separates the frames in an error's stack from the error's message.
//
// V8 and Bun start a stack with the message that the error had when the stack was captured. That message is arbitrary
// text, and may look like frames. The error's `message` property may also have changed since.

export interface Frames {
  /** Lines that are known to be frames. */
  certain: string[];
  /** Lines that look like frames, but may be part of an earlier message. */
  uncertain: string[];
}

/** Properties that Bun sets on an error, which locate the first frame that has a source file. */
interface FirstFrame {
  sourceURL?: unknown;
  line?: unknown;
  column?: unknown;
}

const NATIVE_FRAME = /\((unknown|:0|native[\d:]*|(node|bun|internal):.*)\)$/;

const framesIn = (text: string) =>
  text
    .split("\n")
    .filter((line) => /^\s+at |@/.test(line))
    .map((line) => line.trim());

/**
 * Returns the part of `stack` after its "Name: message" heading, or `undefined` if the heading does not contain the
 * current message. The name in the heading may be that of a base class.
 */
function afterHeading(stack: string, name: string, message: string): string | undefined {
  const ending = message ? `: ${message}\n` : "\n";
  const heading = [name, /^[^:\n]*/.exec(stack)![0]]
    .map((start) => start + ending)
    .find((text) => stack.startsWith(text));
  return heading && stack.slice(heading.length);
}

/** Returns the frames in the stack of `error`, divided by how certain it is that they are real frames. */
export function readFrames(error: Error & FirstFrame): Frames {
  const stack = `${error.stack ?? ""}\n`;
  // In Firefox and Safari, a stack contains only frames.
  if (!new Error().stack?.startsWith("Error")) return { certain: framesIn(stack), uncertain: [] };

  const rest = afterHeading(stack, String(error.name), error.message);
  const lines = framesIn(rest ?? stack);
  const origin = `${error.sourceURL}:${error.line}:${error.column}`;
  let first = lines.findLastIndex((line) => line.endsWith(origin) || line.endsWith(`${origin})`));
  if (first < 0) return rest === undefined ? { certain: [], uncertain: lines } : { certain: lines, uncertain: [] };
  if (rest === undefined) return { certain: lines.slice(first), uncertain: [] };
  // A message that was truncated later still matches the heading, so the lines before the first source frame may be the
  // rest of that message. Trust only the native frames directly before the source frame.
  while (first && NATIVE_FRAME.test(lines[first - 1]!)) first--;
  return { certain: lines.slice(first), uncertain: lines.slice(0, first) };
}
