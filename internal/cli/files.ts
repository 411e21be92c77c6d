// Reading and writing a user's files, so that no byte is lost and a failure leaves each as it was.

import {
  accessSync,
  chmodSync,
  chownSync,
  constants,
  existsSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";

export interface Write {
  name: string;
  contents: string | Buffer;
}

export interface TextFile {
  /** One character a byte, which keeps any encoding that is built on ASCII. */
  text: string;
  /** The same, read as UTF-8. */
  decoded: string;
  encode(text: string): Buffer;
}

/** A file without its byte-order mark, which `encode` puts back. */
export function readText(name: string): TextFile {
  const bytes = readFileSync(name);
  const mark = /^(efbbbf|fffe|feff)?/.exec(bytes.toString("hex", 0, 3))![0];
  if (mark.length === 4 || bytes.includes(0))
    throw new Error("it is UTF-16 or UTF-32, which Bun cannot read; save it as UTF-8");
  const head = bytes.subarray(0, mark.length / 2);
  return {
    text: bytes.toString("latin1", head.length),
    decoded: bytes.toString("utf8", head.length),
    encode: (text) => Buffer.concat([head, Buffer.from(text, "latin1")]),
  };
}

/** Writes `contents` to `draft`, with the mode and owner of the file that it is to replace. */
function writeDraft(draft: string, target: string, contents: Write["contents"]): void {
  const old = statSync(target, { throwIfNoEntry: false });
  // A rename would pass over a file that is marked read-only.
  if (old) accessSync(target, constants.W_OK);
  writeFileSync(draft, contents, { flag: "wx", flush: true, mode: old?.mode ?? 0o666 });
  if (!old) return;
  chmodSync(draft, old.mode);
  if (process.getuid?.() === 0) chownSync(draft, old.uid, old.gid);
}

/** Writes every file beside its place, and only then renames them all. A link is written through. */
export function writeFiles(command: string, writes: Write[]): void {
  const drafts: { name: string; draft: string; target: string }[] = [];
  const done: string[] = [];
  let current = "";
  try {
    for (const { name, contents } of writes) {
      current = name;
      const target = existsSync(name) ? realpathSync(name) : name;
      const draft = join(dirname(target), `.${basename(target)}.${crypto.randomUUID()}.tmp`);
      drafts.push({ name, draft, target });
      writeDraft(draft, target, contents);
    }
    for (const { name, draft, target } of drafts) {
      current = name;
      renameSync(draft, target);
      done.push(name);
    }
  } catch (cause) {
    for (const { draft } of drafts) rmSync(draft, { force: true });
    const reason = (cause as Error).message.split(",")[0];
    const state = done.length ? `Only ${done.join(", ")} changed.` : "Nothing was changed.";
    throw new Error(`signalbox ${command}: cannot write ${current} (${reason}). ${state}`, { cause });
  }
}
