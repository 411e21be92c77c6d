// Telling a stack's frames from its message.
//
// V8 and Bun start a stack with the message as it was when the stack was made. That is a caller's text, and may look
// like frames; the error's `message` may have been changed since.

export interface Frames {
  sure: string[];
  /** Lines that look like frames, but may be part of an earlier message. */
  doubtful: string[];
}

/** Bun's own record of the first frame that has a source file. */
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

/** What follows the heading of `stack`, if that has the present message. Its name may be a base class's. */
function afterHeading(stack: string, name: string, message: string): string | undefined {
  const ending = message ? `: ${message}\n` : "\n";
  const heading = [name, /^[^:\n]*/.exec(stack)![0]]
    .map((start) => start + ending)
    .find((text) => stack.startsWith(text));
  return heading && stack.slice(heading.length);
}

export function readFrames(error: Error & FirstFrame): Frames {
  const stack = `${error.stack ?? ""}\n`;
  // Firefox and Safari give frames alone.
  if (!new Error().stack?.startsWith("Error")) return { sure: framesIn(stack), doubtful: [] };

  const rest = afterHeading(stack, String(error.name), error.message);
  const lines = framesIn(rest ?? stack);
  const origin = `${error.sourceURL}:${error.line}:${error.column}`;
  let first = lines.findLastIndex((line) => line.endsWith(origin) || line.endsWith(`${origin})`));
  if (first < 0) return rest === undefined ? { sure: [], doubtful: lines } : { sure: lines, doubtful: [] };
  if (rest === undefined) return { sure: lines.slice(first), doubtful: [] };
  // A message that was cut short still matches the heading.
  while (first && NATIVE_FRAME.test(lines[first - 1]!)) first--;
  return { sure: lines.slice(first), doubtful: lines.slice(0, first) };
}
