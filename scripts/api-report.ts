// Writes test/types/api-report.md: every public type, and each internal type that a public one refers to.
// With `--check`, it writes nothing, and fails if the report is out of date.

import { copyFileSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { $ } from "bun";

const root = join(import.meta.dir, "..");
const REPORT = "test/types/api-report.md";
const EXTRACTOR = join(root, "test/package/toolchains/node_modules/.bin/api-extractor");
const work = mkdtempSync(join(tmpdir(), "signalbox-api-"));

/** API Extractor takes one entry point, so this one exports the modules that the root leaves out, too. */
const ENTRY = `export * from "./index.js";
export * from "./server.js";
export { default as hotPlugin } from "./hot.js";
`;

const CONFIG = {
  projectFolder: ".",
  mainEntryPointFilePath: "entry.d.ts",
  newlineKind: "lf",
  compiler: {
    overrideTsconfig: {
      compilerOptions: { module: "preserve", lib: ["esnext", "dom"], types: ["bun-types"], skipLibCheck: true },
      files: ["entry.d.ts"],
    },
  },
  apiReport: { enabled: true, reportFolder: ".", reportTempFolder: "temp", includeForgottenExports: true },
  docModel: { enabled: false },
  dtsRollup: { enabled: false },
  tsdocMetadata: { enabled: false },
  messages: {
    extractorMessageReporting: {
      default: { logLevel: "none", addToApiReportFile: false },
      "ae-forgotten-export": { logLevel: "none", addToApiReportFile: false },
      "ae-missing-release-tag": { logLevel: "none", addToApiReportFile: false },
    },
    tsdocMessageReporting: { default: { logLevel: "none" } },
  },
};

/** Without the tool's notes on documentation, so that only a change of a type changes the report. */
async function createReport(): Promise<string> {
  symlinkSync(join(root, "node_modules"), join(work, "node_modules"), "junction");
  await $`tsc --project tsconfig.build.json --emitDeclarationOnly --outDir ${work}`.cwd(root);
  writeFileSync(join(work, "entry.d.ts"), ENTRY);
  writeFileSync(join(work, "api-extractor.json"), JSON.stringify(CONFIG));
  copyFileSync(join(root, "package.json"), join(work, "package.json"));
  await $`${EXTRACTOR} run --local`.cwd(work).quiet();
  return readFileSync(join(work, "signalbox.api.md"), "utf8").replace(/^ *\/\/ (@public.*|\(undocumented\))\n/gm, "");
}

try {
  const report = await createReport();
  if (!process.argv.includes("--check")) writeFileSync(join(root, REPORT), report);
  else if (report !== readFileSync(join(root, REPORT), "utf8")) {
    console.error(
      `${REPORT} is out of date. Run \`npm run api\`, and check in its diff that no released program breaks.`,
    );
    process.exitCode = 1;
  }
} finally {
  rmSync(work, { recursive: true, force: true });
}
