// Collects the files of the project's public folder for a build.

import { existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { findPublicFile, isServable } from "../../project/public-dir.js";
import { type Output, warn } from "./bundles.js";
import { isInside } from "./outdir.js";

/** Returns the files in `folder` that development would serve. Each name is `prefix` and the path in the folder. */
export function readPublicFiles(folder: string | undefined, prefix: string): Output[] {
  if (!folder || !existsSync(folder)) return [];
  const files: Output[] = [];
  const visit = (segments: string[], ancestors: string[]) => {
    const path = join(folder, ...segments);
    if (!isServable(segments) || !existsSync(path)) return;
    if (!isInside(folder, path))
      warn(`signalbox build: left out ${relative(".", path)}, which links to outside the public folder`);
    else if (findPublicFile(folder, `/${segments.map(encodeURIComponent).join("/")}`))
      files.push({ name: prefix + segments.join("/"), bytes: new Uint8Array(), source: path });
    // A link to a folder above it would never end.
    else if (statSync(path).isDirectory() && !ancestors.includes(realpathSync(path)))
      for (const name of readdirSync(path).sort()) visit([...segments, name], [...ancestors, realpathSync(path)]);
  };
  visit([], []);
  return files;
}
