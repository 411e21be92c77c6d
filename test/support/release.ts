// The package as it would be released from the working tree, so that changes not yet committed are tested too.

import { cpSync, existsSync, symlinkSync } from "node:fs";
import { root, run, scratch } from "./project.js";

/** Use with `using`: a git repository of the working tree, with a link to the checkout's node_modules. */
export function clone() {
  const folder = scratch();
  for (const name of run(root, "git", "ls-files", "-zco", "--exclude-standard").split("\0").filter(Boolean)) {
    if (existsSync(`${root}/${name}`)) cpSync(`${root}/${name}`, `${folder.path}/${name}`);
  }
  const settings = ["user.name=test", "user.email=test@localhost", "commit.gpgsign=false"];
  const git = (...args) => run(folder.path, "git", ...settings.flatMap((setting) => ["-c", setting]), ...args);
  git("init", "-q");
  git("add", "-A");
  git("commit", "-qm", "Test");
  symlinkSync(`${root}/node_modules`, `${folder.path}/node_modules`);
  return folder;
}

/** Use with `using`: where to install the package from, and the paths in its tarball. */
export function release() {
  const folder = clone();
  const [{ filename, files }] = Object.values(JSON.parse(run(folder.path, "npm", "pack", "--json")));
  return {
    tarball: `${folder.path}/${filename}`,
    git: `git+file://${folder.path}`,
    files: files.map(({ path }) => path),
    [Symbol.dispose]: folder[Symbol.dispose],
  };
}
