// Describes an HTML import: the files that were built with it, and where the project's public files are.

import { publicDirOf, publicPathOf, readBunfig } from "../../project/bunfig.js";
import { EXECUTABLE_ROOT } from "../../project/host.js";
import type { ServedFile } from "../files.js";

/** An entry in the `files` of a built HTML import. */
export interface BuiltFile {
  path: string;
  loader: string;
  headers: { etag: string; "content-type": string };
  // Only `signalbox build` sets the next two members.
  isHashed?: boolean;
  isPrecompressed?: boolean;
}

/** The value of an HTML import. It has `files` only in a built server. */
export interface Manifest {
  index: string;
  files?: BuiltFile[];
  // Only `signalbox build` sets the remaining members.
  /** The folder of the files. If unset, paths are relative to the working directory. */
  folder?: string;
  /** The `publicPath` setting, with a trailing slash. */
  publicPath?: string | undefined;
  /** The absolute path of the folder of public files. */
  publicDir?: string | undefined;
}

/** Whether a name has the shape of a hashed file's, as in `index-a1b2c3d4.js`. Use it only where nothing better is known. */
export const looksHashed = (path: string): boolean => /-[a-z\d]{8}(\.\w+)+$/.test(path);

/** Returns the settings that a build has recorded in the manifest, or else the project's own. */
export function settingsOf(manifest: Manifest): Pick<Manifest, "publicPath" | "publicDir"> {
  if (manifest.files) return manifest;
  const bunfig = readBunfig("serveShell()");
  return { publicPath: publicPathOf(bunfig), publicDir: publicDirOf(bunfig, "serveShell()") };
}

/** Returns what the server needs to know about a built file. */
export const describeFile = ({ folder }: Manifest, file: BuiltFile): ServedFile => ({
  // An executable finds an embedded file only by its exact path, which has no "." in it.
  path: folder ? file.path.replace(/^\./, () => folder) : file.path,
  type: file.headers["content-type"],
  isHashed: file.isHashed ?? (file.loader !== "html" && looksHashed(file.path)),
  isPrecompressed: file.isPrecompressed,
});

/**
 * Returns the URL of a built file, relative to the public path. It strips the leading "./", or the root that paths have
 * in an executable from `bun build --compile`.
 */
export const urlOf = ({ path }: BuiltFile): string =>
  encodeURI(
    path
      .replaceAll("\\", "/")
      .replace(EXECUTABLE_ROOT, "")
      .replace(/^\.?\//, ""),
  );
