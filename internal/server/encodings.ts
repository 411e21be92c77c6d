// Content encodings: which files are worth one, how to make it, and which a client wants.

export type Encoding = "br" | "gzip";

/** The ending of a file's copy in each encoding, best first. */
export const ENDINGS: Record<Encoding, string> = { br: ".br", gzip: ".gz" };
export const ENCODINGS = ["br", "gzip"] as const;

/** Pictures, sound, video and WOFF fonts are compressed already. */
export const isCompressible = (type: string): boolean =>
  /^text\/|[/+](json|xml|javascript|wasm|ttf|otf|x-icon|bmp)\b/.test(type);

export async function compress(bytes: Uint8Array<ArrayBuffer>, encoding: Encoding): Promise<Uint8Array<ArrayBuffer>> {
  const stream = new CompressionStream((encoding === "br" ? "brotli" : "gzip") as CompressionFormat);
  return new Uint8Array(await new Response(new Response(bytes).body!.pipeThrough(stream)).arrayBuffer());
}

/** Browsers send one of a handful of headers, so each is read once. Anyone else may send any number. */
const known = new Map<string, Encoding[]>();
const MAX_KNOWN = 100;

/** The encodings that an `Accept-Encoding` header likes at least as well as none, best first. */
export function acceptedEncodings(header: string): Encoding[] {
  let accepted = known.get(header);
  if (accepted) return accepted;
  const weights = new Map<string, number>();
  for (const entry of header.toLowerCase().split(",")) {
    const [name = "", ...parameters] = entry.split(";").map((part) => part.trim());
    const weight = parameters.find((part) => /^q\s*=/.test(part))?.split("=")[1];
    weights.set(name.replace(/^x-/, ""), weight === undefined ? 1 : Number(weight) || 0);
  }
  const weigh = (name: string) => weights.get(name) ?? weights.get("*") ?? 0;
  accepted = ENCODINGS.filter((name) => weigh(name) > 0 && weigh(name) >= weigh("identity"));
  accepted.sort((a, b) => weigh(b) - weigh(a));
  if (known.size === MAX_KNOWN) known.clear();
  known.set(header, accepted);
  return accepted;
}
