// Gives a process the environment of production. The build runs this code, and so does each built server as it starts.
//
// Bun chooses which `.env` files to load before any code runs, by the real NODE_ENV. With none, it loads
// `.env.development`. So a process that was started without NODE_ENV=production starts again with it.

type Environment = Record<string, string | undefined>;

/** Set in the environment of a process that has been started again. */
const RESTARTED = "SIGNALBOX_RESTARTED";

const filesNamed = (pattern: RegExp) =>
  process
    .getBuiltinModule("node:fs")
    .readdirSync(".")
    .filter((name) => pattern.test(name));

/** Returns the variables that this process was started with, without those from `.env` files. */
export function realEnvironment(): Environment {
  const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
  if (existsSync("/proc/self/environ")) {
    const entries = readFileSync("/proc/self/environ", "utf8").split("\0");
    return Object.fromEntries(entries.filter((entry) => entry.includes("=")).map((entry) => entry.split(/=(.*)/s, 2)));
  }
  // Only Linux keeps that record. Elsewhere, a variable that may have got its value from a file counts as the file's.
  const env: Environment = { ...process.env };
  for (const name of filesNamed(/^\.env(\.development|\.test)?(\.local)?$/)) {
    const values = process.getBuiltinModule("node:util").parseEnv(readFileSync(name, "utf8"));
    for (const [key, value] of Object.entries(values)) {
      const [start] = value!.split(/\\?\$/);
      if (start === value ? env[key] === value : env[key]?.startsWith(start!)) delete env[key];
    }
  }
  return env;
}

/** Returns Bun's own arguments, for a restart. The process is already in the folder that `--cwd` names. */
export const runtimeArguments = (): string[] =>
  process.execArgv.filter((flag, index, all) => !/^--cwd(=|$)/.test(flag) && all[index - 1] !== "--cwd");

/** Runs `command` as a child in place of this program, and passes signals and messages between it and the parent. */
function runAsChild(command: string[], env: Environment): never {
  const child = Bun.spawn(command, {
    env,
    stdio: ["inherit", "inherit", "inherit"],
    ...(process.send && { ipc: (message: unknown) => void process.send!(message) }),
  });
  if (process.send) process.on("message", (message) => child.send(message)).on("disconnect", () => child.disconnect());
  for (const signal of ["SIGINT", "SIGTERM"] as const) process.on(signal, () => child.kill(signal));
  child.exited.then((code) => process.exit(code));
  // Only a throw keeps the rest of the server's code from running in this process.
  process.once("uncaughtException", () => {});
  throw new Error("signalbox: the server runs in a child process");
}

/**
 * Runs at the top of each file of a built server. `entryName` is the name of the server's main file. `loadsEnvFiles` is
 * false if the project has turned off the loading of `.env` files.
 */
export function useProductionEnvironment(entryName: string, loadsEnvFiles: boolean): void {
  if (!Bun.isMainThread || process.env[RESTARTED]) return;
  const real = realEnvironment();
  const isExecutable = Bun.isStandaloneExecutable;
  const flags = loadsEnvFiles || isExecutable ? [] : ["--no-env-file"];
  if (real["NODE_ENV"] === "production" && !flags.length) return;

  if (!isExecutable && Bun.main.replace(/.*[\\/]/, "") !== entryName) {
    // Another program has imported the server, and is not ours to restart.
    const [file] = loadsEnvFiles ? filesNamed(/^\.env\.(development|production)(\.local)?$/) : [];
    if (!file || process.execArgv.some((flag) => /^--(no-)?env-file/.test(flag))) return;
    throw new Error(
      `signalbox: ${entryName} would not get the settings of production, because of ${file}; start the program that imports it with NODE_ENV=production`,
    );
  }
  const script = isExecutable ? [] : [...flags, ...runtimeArguments(), Bun.main];
  const command = [process.execPath, ...script, ...process.argv.slice(2)];
  const env = { ...real, NODE_ENV: "production", [RESTARTED]: "1" };
  // `execve` replaces the process and keeps its id. But Windows has none, and it would close the channel to a parent.
  if (process.platform === "win32" || process.send) runAsChild(command, env);
  process.execve!(process.execPath, command, env);
}
