// On the server: whether an edit touched a module's helpers, or only its components.
//
// The bundler answers that, by shaking out of both versions all that the helpers do not reach. It runs in a process of
// its own, since a build that is started inside another waits for it forever.

import { fileURLToPath } from "node:url";
import { isHelperName } from "./facts.js";

interface Comparison {
  same: boolean;
  stateful: boolean;
}

type Question = [before: string, after: string, loader: string, helpers: string[]];

export async function compareHelpers(
  before: string,
  after: string,
  loader: string,
  exports: string[],
): Promise<Comparison> {
  const helpers = exports.filter(isHelperName);
  const unknown = { same: false, stateful: true };
  if (!helpers.length || helpers.length === exports.length) return unknown;
  const question: Question = [before, after, loader, helpers];
  const child = Bun.spawn([process.execPath, fileURLToPath(import.meta.url)], {
    // Away from the app's bunfig.toml, whose preloads must not run.
    cwd: fileURLToPath(new URL(".", import.meta.url)),
    stdin: new Blob([JSON.stringify(question)]),
    stderr: "ignore",
  });
  // It fails for a helper that the old version did not have.
  return (new Response(child.stdout).json() as Promise<Comparison>).catch(() => unknown);
}

/** The code that `names` need, with whatever the top level runs. */
async function shake(source: string, loader: string, names: string[]): Promise<string> {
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

async function answer([before, after, loader, helpers]: Question): Promise<Comparison> {
  // An import that only components use is no part of the helpers.
  const trimmer = new Bun.Transpiler({ loader: "js", trimUnusedImports: true });
  const code = async (source: string, names: string[]) => trimmer.transformSync(await shake(source, loader, names));
  const topLevel = (await code(after, [])).split("\n");
  return {
    same: (await code(before, helpers)) === (await code(after, helpers)),
    stateful: topLevel.some((line) => line && !line.startsWith("import")),
  };
}

if (import.meta.main)
  void Bun.stdin.json().then(async (question) => console.log(JSON.stringify(await answer(question))));
