// Writes a user's files safely: a failure leaves no file half written.

import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  copyFileSync,
  existsSync,
  mkdirSync,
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
