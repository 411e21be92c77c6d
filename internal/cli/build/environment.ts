// Gives a process the environment of production. The build runs this code, and so does each built server as it starts.
//
// Bun chooses which `.env` files to load before any code runs, by the real NODE_ENV. With none, it loads
// `.env.development`. It then reads some variables, such as PORT, from its own copy, which code cannot change. So the
// only complete fix is to start the process again.

type Environment = Record<string, string | undefined>;

const DEVELOPMENT_FILES = [
  ".env",
  ".env.local",
  ".env.development",
  ".env.development.local",
  ".env.test",
  ".env.test.local",
];
const PRODUCTION_FILES = [".env", ".env.local", ".env.production", ".env.production.local"];
/** Holds the id of a process that has its production environment already. */
const READY = "SIGNALBOX_ENV_READY";

/** Removes from `process.env` what the `.env` files of the current folder could have put there. */
function withoutFileValues(): Environment {
  const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
  const { parseEnv } = process.getBuiltinModule("node:util");
  const env: Environment = { ...process.env };
  // Bun expands $NAME, ${NAME} and ${NAME:-fallback}, and `parseEnv` does not.
  const expand = (text = "") =>
    text.replace(
      /\\(\$)|\$\{(\w+)(?::-([^}]*))?\}|\$(\w+)/g,
      (_, dollar, braced, fallback, bare) => dollar ?? process.env[braced ?? bare] ?? fallback ?? "",
    );
  for (const name of DEVELOPMENT_FILES.filter(existsSync)) {
    for (const [key, value] of Object.entries(parseEnv(readFileSync(name, "utf8")))) {
      if (env[key] === value || env[key] === expand(value)) delete env[key];
    }
  }
  return env;
}

/** Returns the variables that this process was started with, without those from `.env` files. */
export function realEnvironment(): Environment {
  try {
    const entries = process.getBuiltinModule("node:fs").readFileSync("/proc/self/environ", "utf8").split("\0");
    return Object.fromEntries(
      entries.flatMap((entry) => [...entry.matchAll(/^([^=]+)=(.*)$/gs)].map((match) => match.slice(1))),
    );
  } catch {
    // Only Linux keeps that record. Elsewhere, a variable with the very value that a file gives it counts as the file's.
    return withoutFileValues();
  }
}

/** Returns the folder whose `.env` files apply: the current folder, or the project's if that is the build's own. */
function findEnvFolder(projectFromOutdir: string): string {
  const { existsSync } = process.getBuiltinModule("node:fs");
  const { dirname, resolve } = process.getBuiltinModule("node:path");
  const project = resolve(projectFromOutdir);
  const isInOutdir = process.cwd() === dirname(Bun.main) && existsSync(resolve(project, "package.json"));
  return isInOutdir && !PRODUCTION_FILES.some(existsSync) ? project : process.cwd();
}

/** Asks a second Bun process for the environment that `real` and the files in `folder` give in production. */
function readProductionFiles(real: Environment, folder: string): Environment {
  const { existsSync } = process.getBuiltinModule("node:fs");
  const flags = PRODUCTION_FILES.map((name) => `${folder}/${name}`)
    .filter(existsSync)
    .map((path) => `--env-file=${path}`);
  const env = { ...real, NODE_ENV: real["NODE_ENV"] ?? "production" };
  if (!flags.length) return env;
  // BUN_BE_BUN makes a compiled server act as Bun. The root folder has no bunfig.toml whose preloads could run.
  const { stdout, stderr, success } = Bun.spawnSync(
    [process.execPath, ...flags, "--print", "JSON.stringify(process.env)"],
    {
      cwd: "/",
      env: { ...env, BUN_BE_BUN: "1", BUN_OPTIONS: "", BUN_INSPECT: "" },
    },
  );
  if (!success) throw new Error(`signalbox: cannot read the .env files in ${folder} (${stderr})`);
  const { BUN_BE_BUN: _, BUN_OPTIONS: _options, BUN_INSPECT: _inspect, ...loaded } = JSON.parse(stdout.toString());
  return { ...loaded, ...env };
}

/**
 * Runs at the top of each file of a built server. `projectFromOutdir` is the project's path, relative to the build's
 * folder. `entryName` is the name of the server's main file.
 */
export function useProductionEnvironment(projectFromOutdir: string, entryName: string): void {
  const shared = globalThis as { [READY]?: true };
  const isReady = shared[READY] || process.env[READY] === String(process.pid);
  shared[READY] = true;
  delete process.env[READY];
  if (isReady || !Bun.isMainThread || process.execArgv.some((flag) => /^--(no-)?env-file/.test(flag))) return;

  const { existsSync } = process.getBuiltinModule("node:fs");
  const folder = findEnvFolder(projectFromOutdir);
  if (!DEVELOPMENT_FILES.some(existsSync) && !PRODUCTION_FILES.some((name) => existsSync(`${folder}/${name}`))) return;
  const real = realEnvironment();
  const isExecutable = Bun.isStandaloneExecutable;
  if (real["NODE_ENV"] === "production" && folder === process.cwd() && !isExecutable) return;

  const env = readProductionFiles(real, folder);
  const isMain = isExecutable || Bun.main.replace(/.*[\\/]/, "") === entryName;
  // A new process would lose the channel to a parent, as from `fork`.
  if (isMain && !process.send && process.platform !== "win32" && process.execve) {
    const script = isExecutable ? [] : ["--no-env-file", ...process.execArgv, Bun.main];
    // This replaces the process and keeps its id, so signals and supervisors work as before.
    process.execve(process.execPath, [process.execPath, ...script, ...process.argv.slice(2)], {
      ...env,
      [READY]: String(process.pid),
    });
  }
  // Another program has imported the server, or the process cannot be replaced. So edit the environment in place,
  // keeping what that program has set since it started.
  const kept = withoutFileValues();
  for (const key of Object.keys(process.env)) if (!(key in kept)) delete process.env[key];
  for (const [key, value] of Object.entries(env)) process.env[key] ??= value;
}
