// `serveShell` beside Bun's own serving of an HTML import, both on one build of the example's page.

import { launch, root, run, scratch } from "../test/support/project.ts";
import { measureRates } from "./http.ts";
import { figure, report, times } from "./support.ts";

using folder = scratch({
  "server.ts": `import shell from "${root}/example/index.html";
    import { serveShell } from "${root}/server.ts";
    const routes = process.env.KIND === "bare" ? { "/": shell } : serveShell(shell);
    console.log("http://localhost:" + Bun.serve({ hostname: "127.0.0.1", development: false, routes }).port + "/");`,
});
run(`${root}/example`, "bun", `${root}/cli.ts`, "build", `${folder.path}/server.ts`, "--outdir", `${folder.path}/dist`);
using bare = await launch(`${folder.path}/dist`, ["bun", "server.js"], { KIND: "bare" });
using ours = await launch(`${folder.path}/dist`, ["bun", "server.js"], { KIND: "serveShell" });
const ports = [bare, ours].map(({ url }) => +new URL(url).port);
const [, script] = /<script [^>]*src="(.*?)"/.exec(await (await fetch(`http://127.0.0.1:${ports[0]}/`)).text());

const BROWSER = "Accept-Encoding: gzip, deflate, br, zstd\r\n";
const rows = [];
for (const [name, path, headers] of [
  ["The page, for a browser", "/", BROWSER],
  ["Its script, for a browser", script, BROWSER],
  ["Its script, with no encoding", script, ""],
]) {
  const { rates } = await measureRates(ports, { path, headers, each: 200 });
  rows.push([name, ...rates.map(figure), times(rates[1] / rates[0])]);
}
report("A built page (requests a second)", ["Request", "The HTML import", "serveShell", "Ratio"], rows);
