// Writes docs/api.md, and test/types/api-report.md: every public type, and each internal type that a public one refers
// to. With `--check`, it writes nothing, and fails if either file is out of date.

import { copyFileSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { $ } from "bun";
import { createApiDocs } from "./api-docs.js";

const root = join(import.meta.dir, "..");
const REPORT = "test/types/api-report.md";
const EXTRACTOR = join(root, "test/package/toolchains/node_modules/.bin/api-extractor");
const tempDir = mkdtempSync(join(tmpdir(), "signalbox-api-"));

/** API Extractor accepts a single entry point, so this entry also exports the modules that index.ts leaves out. */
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

/** Returns the report without API Extractor's documentation markers, so that only type changes affect it. */
async function createReport(): Promise<string> {
  symlinkSync(join(root, "node_modules"), join(tempDir, "node_modules"), "junction");
  await $`tsc --project tsconfig.build.json --emitDeclarationOnly --outDir ${tempDir}`.cwd(root);
  writeFileSync(join(tempDir, "entry.d.ts"), ENTRY);
  writeFileSync(join(tempDir, "api-extractor.json"), JSON.stringify(CONFIG));
  copyFileSync(join(root, "package.json"), join(tempDir, "package.json"));
  await $`${EXTRACTOR} run --local`.cwd(tempDir).quiet();
  return readFileSync(join(tempDir, "signalbox.api.md"), "utf8").replace(
    /^ *\/\/ (@public.*|\(undocumented\))\n/gm,
    "",
  );
}

try {
  // `createReport` also writes the declaration files that `createApiDocs` reads.
  const files = { [REPORT]: await createReport(), "docs/api.md": createApiDocs(tempDir) };
  for (const [name, text] of Object.entries(files)) {
    if (!process.argv.includes("--check")) writeFileSync(join(root, name), text);
    else if (text !== readFileSync(join(root, name), "utf8")) {
      console.error(
        `${name} is out of date. Run \`npm run api\`, and check in its diff that each breaking change is in CHANGELOG.md.`,
      );
      process.exitCode = 1;
    }
  }
} finally {
  rmSync(tempDir, { recursive: true, force: true });
}
