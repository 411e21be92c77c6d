// Runs on the server. Finds out whether an edit changed a module's helpers (its exports that are not named like
// components), or only its components.
//
// Both versions of the module are tree-shaken down to the code that the helpers need, and then compared. The bundler
// runs in a child process, which executes this file, because a build that starts inside another build deadlocks.

import { fileURLToPath } from "node:url";
import { isHelperName } from "./module-info.js";

interface Comparison {
  /** Whether the code that the helpers need is the same in both versions. */
  same: boolean;
  /** Whether the new version runs code at its top level. */
  stateful: boolean;
}

type ComparisonInput = [before: string, after: string, loader: string, helpers: string[]];

/**
 * Compares two versions of a module's source. Assumes a change and a stateful module if the comparison fails, or if the
 * module does not export both helpers and components.
 */
export async function compareHelpers(
  before: string,
  after: string,
  loader: string,
  exports: string[],
): Promise<Comparison> {
  const helpers = exports.filter(isHelperName);
  const worstCase = { same: false, stateful: true };
  if (!helpers.length || helpers.length === exports.length) return worstCase;
  const input: ComparisonInput = [before, after, loader, helpers];
  const child = Bun.spawn([process.execPath, fileURLToPath(import.meta.url)], {
    // Run outside the app's folder, so that the preloads in the app's bunfig.toml do not run.
    cwd: fileURLToPath(new URL(".", import.meta.url)),
    stdin: new Blob([JSON.stringify(input)]),
    stderr: "ignore",
  });
  // The child process fails if the old version lacks one of the helpers.
  return (new Response(child.stdout).json() as Promise<Comparison>).catch(() => worstCase);
}

/** Returns the code that the exports in `names` need, together with the module's top-level side effects. */
async function treeShake(source: string, loader: string, names: string[]): Promise<string> {
  const file = `/module.${loader}`;
  const list = names.map((name) => JSON.stringify(name)).join();
  const { outputs } = await Bun.build({
    entrypoints: ["/entry.js"],
    files: { "/entry.js": `import "${file}"; export { ${list} } from "${file}";`, [file]: source },
    plugins: [
      {
        name: "leave imports out",
        setup(build) {
          build.onResolve({ filter: /./ }, ({ path, importer }) =>
            importer === file ? { path, external: true } : undefined,
          );
        },
      },
    ],
  });
  return outputs[0]!.text();
}

async function compareInProcess([before, after, loader, helpers]: ComparisonInput): Promise<Comparison> {
  // Remove unused imports, so that an import that only components use does not count as a change to the helpers.
  const trimmer = new Bun.Transpiler({ loader: "js", trimUnusedImports: true });
  const code = async (source: string, names: string[]) => trimmer.transformSync(await treeShake(source, loader, names));
  // With no exports kept, only the imports and the top-level side effects remain.
  const topLevel = (await code(after, [])).split("\n");
  return {
    same: (await code(before, helpers)) === (await code(after, helpers)),
    stateful: topLevel.some((line) => line && !line.startsWith("import")),
  };
}

if (import.meta.main)
  void Bun.stdin.json().then(async (input) => console.log(JSON.stringify(await compareInProcess(input))));
