// Parses JSON with comments (JSONC), and sets one value in it without changing the surrounding text.

interface Token {
  text: string;
  start: number;
  end: number;
}

const TOKEN = /"(?:[^"\\\n]|\\.)*"|\/\/.*|\/\*[\s\S]*?\*\/|[{}[\]:,]|[^\s{}[\]:,"/]+|\S/g;

const tokenize = (text: string): Token[] =>
  Array.from(text.matchAll(TOKEN), (match) => ({
    text: match[0],
    start: match.index,
    end: match.index + match[0].length,
  })).filter((token) => !/^\/[/*]/.test(token.text));

/** Parses JSON that may have comments and trailing commas. A file with no data, which Bun refuses, is `{}` to TypeScript. */
export const parseJsonc = (text: string): unknown => (tokenize(text).length ? Bun.JSONC.parse(text) : {});

/** Returns the index of the last token of the value that starts at `index`. */
function endOfValue(tokens: Token[], index: number): number {
  for (let depth = 0; ; index++) {
    const { text } = tokens[index]!;
    depth += text === "{" || text === "[" ? 1 : text === "}" || text === "]" ? -1 : 0;
    if (!depth) return index;
  }
}

/**
 * Returns `text` with the value at `path` set. `text` must be valid JSONC, and each parent along `path` must be an
 * object or absent.
 */
export function setJsonc(text: string, path: string[], value: string): string {
  const newline = text.includes("\r\n") ? "\r\n" : "\n";
  const tokens = tokenize(text);
  if (!tokens.length) return setJsonc(`${text}${text && newline}{}${newline}`, path, value);
  const indent = /^[ \t]+(?=")/m.exec(text)?.[0] ?? "  ";

  let open = 0;
  for (const [depth, key] of path.entries()) {
    const close = endOfValue(tokens, open);
    // If a key appears twice, the last one wins.
    let found: number | undefined;
    for (let index = open + 1; index < close; index = endOfValue(tokens, index + 2) + 2) {
      if (JSON.parse(tokens[index]!.text) === key) found = index + 2;
    }
    if (found !== undefined) {
      open = found;
      continue;
    }
    const isLast = depth === path.length - 1;
    const last = tokens[close - 1]!;
    // Insert the new member after any comment at the end of the object, but insert the comma before that comment.
    const end = text.slice(0, tokens[close]!.start).trimEnd().length;
    const tail = text.slice(end, tokens[close]!.start);
    const member = `${newline}${indent.repeat(depth + 1)}${JSON.stringify(key)}: ${isLast ? JSON.stringify(value) : "{}"}`;
    const added =
      text.slice(0, last.end) +
      (last.text === "," || last.text === "{" ? "" : ",") +
      text.slice(last.end, end) +
      member +
      (last.text === "," ? "," : "") +
      (tail.includes("\n") ? tail : newline + indent.repeat(depth)) +
      text.slice(tokens[close]!.start);
    return isLast ? added : setJsonc(added, path, value);
  }
  return text.slice(0, tokens[open]!.start) + JSON.stringify(value) + text.slice(tokens[endOfValue(tokens, open)]!.end);
}
