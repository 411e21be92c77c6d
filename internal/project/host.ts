// The parts of Bun and Node that the server's code uses. They are declared here, and looked up when first needed, so
// that `signalbox/server` compiles without Bun's types and loads where there is no file system.

export interface FileStats {
  size: number;
  mtimeMs: number;
  isFile(): boolean;
}

interface Builtins {
  "node:buffer": {
    Buffer: {
      from(
        buffer: ArrayBufferLike,
        offset: number,
        length: number,
      ): { indexOf(text: string, from: number): number; toString(encoding: string): string };
      from(text: string, encoding: string): Uint8Array;
    };
  };
  "node:fs": {
    existsSync(path: string): boolean;
    readFileSync(path: string): Uint8Array;
    realpathSync(path: string): string;
    statSync(path: string): FileStats;
  };
  "node:path": { resolve(...paths: string[]): string; relative(from: string, to: string): string; sep: string };
  "node:stream": { Readable: { toWeb(stream: unknown): ReadableStream } };
  "node:zlib": {
    brotliCompressSync(bytes: Uint8Array, options: object): Uint8Array<ArrayBuffer>;
    constants: { BROTLI_PARAM_QUALITY: number };
  };
}

interface BunApi {
  file(path: string): Blob & { exists(): Promise<boolean> };
  gzipSync(bytes: Uint8Array, options?: object): Uint8Array<ArrayBuffer>;
  hash(data: string | Uint8Array, seed?: bigint): bigint;
  TOML: { parse(text: string): unknown };
}

interface HostProcess {
  env: Record<string, string | undefined>;
  getBuiltinModule<Name extends keyof Builtins>(name: Name): Builtins[Name];
  on(signal: string, listener: () => void): unknown;
  exit(code: number): never;
}

/** The global object, with the types of `Bun` and `process`. */
export const host = globalThis as unknown as { Bun: BunApi; process: HostProcess };

/** Returns one of Node's built-in modules. */
export const builtin = <Name extends keyof Builtins>(name: Name): Builtins[Name] => host.process.getBuiltinModule(name);

/** Matches the start of the path of a file that is embedded in an executable. The second form is for Windows. */
export const EXECUTABLE_ROOT = /^(\/\$bunfs\/root|\w:[\\/]~BUN[\\/]root)/;
