// Compresses the browser's files, and prints their sizes.

import { compress, ENCODINGS, EXTENSIONS, isCompressible } from "../../http/encodings.js";
import type { Output } from "./bundles.js";

/** Smaller files get no precompressed copies, because a server can compress them quickly on demand. */
const MIN_PRECOMPRESS_BYTES = 1024;

/** A browser file with its compressed copies, if it has any, and its row in the size table. */
export interface Compressed {
  files: Output[];
  cells: string[];
}

/** Compresses a browser file. Only a hashed file gets copies, since a copy of any other could become stale. */
export async function precompress(output: Output): Promise<Compressed> {
  const { name, bytes, type = "", isHashed } = output;
  const copies = await Promise.all(
    (isCompressible(type) ? ENCODINGS : []).map(async (encoding) => ({
      name: name + EXTENSIONS[encoding],
      bytes: await compress(bytes, encoding),
      isHashed,
    })),
  );
  const sizes = [bytes, ...ENCODINGS.map((_, index) => copies[index]?.bytes ?? bytes)].map(({ length }) =>
    Math.min(length, bytes.length),
  );
  const isPrecompressed = !!isHashed && copies.length > 0 && bytes.length >= MIN_PRECOMPRESS_BYTES;
  return {
    files: isPrecompressed ? [{ ...output, isPrecompressed }, ...copies] : [output],
    cells: [name, ...sizes.map((size) => size.toLocaleString("en"))],
  };
}

/** Prints the table of sizes, if there are any files. */
export function printSizes(files: Compressed[]): void {
  if (!files.length) return;
  const rows = [["Browser file", "Bytes", "Brotli", "Gzip"], ...files.map(({ cells }) => cells)];
  const widths = rows[0]!.map((_, column) => Math.max(...rows.map((cells) => cells[column]!.length)));
  for (const cells of rows) {
    console.log(
      cells.map((cell, column) => (column ? cell.padStart(widths[column]!) : cell.padEnd(widths[0]!))).join("  "),
    );
  }
}
