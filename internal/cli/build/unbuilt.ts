// Warns of files that a source names but that Bun's bundler does not follow. In production each would be a 404.

import { existsSync, readFileSync } from "node:fs";
import { relative, sep } from "node:path";
import { isPublicUrl, srcsetUrls } from "../../project/public-dir.js";
import { isHtml, warn } from "./bundles.js";

/** Each pattern has the literal value of the attribute or argument in its last group. */
const WORKER = /\bnew (?:Shared)?Worker\(\s*(?:new URL\(\s*)?(["'`])([^"'`$]+)\1/g;
const REFERENCES: Record<string, RegExp> = {
  "a Worker": WORKER,
  "<use href>": /<use\s(?:[^<>]*?\s)?(?:xlink:)?href=(["']?)((?<=")[^"]+|(?<=')[^']+|[^\s"'{>]+)/gi,
  "<track>": /<track\s(?:[^<>]*?\s)?src=(["']?)((?<=")[^"]+|(?<=')[^']+|[^\s"'{>]+)/gi,
  "an inline style": /\burl\(\s*(["']?)([^"')\s]+)/g,
  srcset: /\s(?:image)?srcset=(["'])((?<=")[^"]+|(?<=')[^']+)/gi,
};

const isLocal = (url: string) => !/^([a-z][\w+.-]*:|\/\/|#)/i.test(url);

/** Returns the text of each of the project's own sources, by path. Comments that fill their lines are blanked out. */
function readSources(paths: string[]): Map<string, string> {
  const isOwnSource = (path: string) =>
    /\.(html?|[cm]?[jt]sx?)$/i.test(path) && !path.split(sep).includes("node_modules") && existsSync(path);
  // The line breaks stay, so that line numbers are right.
  const withoutComments = (text: string) =>
    text.replace(/<!--.*?-->|^[ \t]*(\/\/|\/?\*)[^\n]*/gms, (comment) => comment.replace(/[^\n]/g, ""));
  return new Map(paths.filter(isOwnSource).map((path) => [path, withoutComments(readFileSync(path, "utf8"))]));
}

/** Yields each match of `pattern` in `sources`, with its file and line. */
function* findAll(
  sources: Map<string, string>,
  pattern: RegExp,
): Generator<{ path: string; place: string; value: string }> {
  for (const [path, text] of sources) {
    for (const match of text.matchAll(pattern)) {
      const line = text.slice(0, match.index + 1).split("\n").length;
      yield { path, place: `${relative(".", path)}:${line}`, value: match.at(-1)! };
    }
  }
}

/** Warns of each file that a page's sources name, and that is neither bundled nor in the public folder. */
export function warnOfUnbuiltFiles(paths: string[], publicDir: string | undefined): void {
  const folder = publicDir ? relative(".", publicDir).replaceAll(sep, "/") : "public";
  const optIn = publicDir ? "" : ' To serve that folder, set publicDir = "public" under [signalbox] in bunfig.toml.';
  const sources = readSources(paths);
  for (const [kind, pattern] of Object.entries(REFERENCES)) {
    for (const { path, place, value } of findAll(sources, pattern)) {
      const urls = kind === "srcset" ? srcsetUrls(value) : [value];
      if (kind === "an inline style" && !isHtml(path)) continue;
      // In HTML, Bun does build a `srcset` that is one bare URL.
      if (kind === "srcset" && isHtml(path) && urls[0] === value) continue;
      for (const url of urls.filter((url) => isLocal(url) && !isPublicUrl(publicDir, url))) {
        const file = url.replace(/[?#].*/, "");
        const name = file.replace(/.*\//, "");
        const script = name.replace(/\.\w+$/, ".js");
        const advice =
          pattern === WORKER
            ? `Run \`bun build ${relative(".", file.startsWith("/") ? `.${file}` : `${path}/../${file}`)} --outfile ${folder}/${script}\`, and name it as "/${script}".`
            : `Put it in ${folder}/, and name it as "/${name}".`;
        warn(`signalbox build: ${place}: the file of ${kind}, ${url}, is not built. ${advice}${optIn}`);
      }
    }
  }
}

/** Warns of each Worker that a server's sources start from a source file. */
export function warnOfServerWorkers(paths: string[]): void {
  for (const { place, value } of findAll(readSources(paths), WORKER)) {
    if (!isLocal(value) || value.endsWith(".js")) continue;
    const script = value.replace(/.*\//, "").replace(/(\.\w+)?$/, ".js");
    warn(
      `signalbox build: ${place}: the file of a Worker, ${value}, is not built. Build it with its own \`signalbox build\`, and name it as new URL("./${script}", import.meta.url).`,
    );
  }
}
