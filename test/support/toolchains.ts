// Other compilers, bundlers and test runners, which test/package/toolchains lists.

import { existsSync } from "node:fs";
import { join } from "node:path";
import { root, run } from "./project.js";

const folder = join(root, "test/package/toolchains");

/** The path of a file in one of those packages, which `npm test` installs. */
export function tool(path) {
  if (!existsSync(join(folder, "node_modules"))) run(root, "npm", "run", "setup:tools");
  return join(folder, "node_modules", path);
}

/** Each supported version of TypeScript: the command that runs it, and the file of its DOM types. */
export const COMPILERS = {
  "5.4": () => older("typescript-5.4"),
  "5.9": () => older("typescript"),
  newest() {
    const [dom] = new Bun.Glob("*/lib/lib.dom.d.ts").scanSync({
      cwd: join(root, "node_modules/@typescript"),
      absolute: true,
    });
    return { tsc: [join(root, "node_modules/.bin/tsc")], dom };
  },
};

function older(name) {
  return { tsc: ["node", tool(`${name}/bin/tsc`)], dom: tool(`${name}/lib/lib.dom.d.ts`) };
}
