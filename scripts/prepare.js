// Builds dist/ when npm installs this package from git, where `prepack` does not run.
//
// npm also runs this script on each `npm install` in a clone. The script does nothing there, because a clone runs from
// its source, and `npm start` should neither wait for a build nor fail on a type error.

import { execSync } from "node:child_process";
import { existsSync } from "node:fs";
import { sep } from "node:path";

const here = process.cwd() + sep;
const isDependency = !`${process.env.INIT_CWD ?? here}${sep}`.startsWith(here);

// A package that is installed from a local path may not have its development dependencies.
if (isDependency && existsSync("node_modules/typescript")) execSync("npm run -s build", { stdio: "inherit" });
