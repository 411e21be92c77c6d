// Reads and writes a user's files safely. Edits preserve every other byte, and a failure leaves no file half written.

import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";

/** A file to write. `name` is its path. */
export interface FileWrite {
  name: string;
  /** The contents, or the path of a file to copy. */
  contents: string | Buffer | { source: string };
}

export interface TextFile {
  /**
   * The contents as Latin-1, with one character for each byte. Editing this preserves any ASCII-compatible encoding.
   */
  text: string;
  /** The contents decoded as UTF-8. */
  decoded: string;
  /** Converts an edited `text` back to bytes, and restores the byte-order mark. */
  encode(text: string): Buffer;
}

/** Reads a text file and strips its byte-order mark. Throws for UTF-16 and UTF-32. */
export function readText(name: string): TextFile {
  const bytes = readFileSync(name);
  const bomHex = /^(efbbbf|fffe|feff)?/.exec(bytes.toString("hex", 0, 3))![0];
  if (bomHex.length === 4 || bytes.includes(0))
    throw new Error("it is UTF-16 or UTF-32, which Bun cannot read; save it as UTF-8");
  const bom = bytes.subarray(0, bomHex.length / 2);
  return {
    text: bytes.toString("latin1", bom.length),
    decoded: bytes.toString("utf8", bom.length),
    encode: (text) => Buffer.concat([bom, Buffer.from(text, "latin1")]),
  };
}

/** Whether a name is that of a temporary file from `writeFiles`. */
export const isTempFile = (name: string): boolean => /^\..+\.[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}\.tmp$/.test(name);

/** Writes `contents` to `tempPath`, with the mode and owner of the `target` file that it will replace. */
function writeTempFile(tempPath: string, target: string, contents: FileWrite["contents"]): void {
  const old = statSync(target, { throwIfNoEntry: false });
  // Check for write access, because a rename would replace even a read-only file.
  if (old) accessSync(target, constants.W_OK);
  if (typeof contents === "object" && "source" in contents) {
    copyFileSync(contents.source, tempPath, constants.COPYFILE_EXCL);
    // A copy has the mode of its source, and a read-only copy would stop the next build.
    chmodSync(tempPath, 0o644);
  } else writeFileSync(tempPath, contents, { flag: "wx", flush: true, mode: old?.mode ?? 0o666 });
  if (!old) return;
  chmodSync(tempPath, old.mode);
  if (process.getuid?.() === 0) chownSync(tempPath, old.uid, old.gid);
}

/**
 * Writes each file to a temporary file next to its target, and renames them only after all are written. For a symbolic
 * link, the file that the link points to is replaced. `command` is the subcommand to name in an error.
 */
export function writeFiles(command: string, writes: FileWrite[]): void {
  const staged: { name: string; tempPath: string; target: string }[] = [];
  const done: string[] = [];
  let current = "";
  /** The outermost of the folders that each write had to create. */
  const createdFolders: (string | undefined)[] = [];
  try {
    for (const { name, contents } of writes) {
      current = name;
      if (!existsSync(dirname(name))) createdFolders.push(mkdirSync(dirname(name), { recursive: true }));
      const target = existsSync(name) ? realpathSync(name) : name;
      const tempPath = join(dirname(target), `.${basename(target)}.${crypto.randomUUID()}.tmp`);
      staged.push({ name, tempPath, target });
      writeTempFile(tempPath, target, contents);
    }
    for (const { name, tempPath, target } of staged) {
      current = name;
      renameSync(tempPath, target);
      done.push(name);
    }
  } catch (cause) {
    for (const { tempPath } of staged) rmSync(tempPath, { force: true });
    for (const folder of createdFolders) if (folder && !done.length) rmSync(folder, { recursive: true, force: true });
    const reason = (cause as Error).message.split(",")[0];
    const state = done.length ? `Only ${done.join(", ")} changed.` : "Nothing was changed.";
    throw new Error(`signalbox ${command}: cannot write ${current} (${reason}). ${state}`, { cause });
  }
}
