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

// The `render` option, beside a handler that only renders and compresses the same page.
using rendering = scratch({
  "index.html": '<!doctype html><html><head><title>Shell</title></head><body><main id="app"></main></body></html>',
  "server.tsx": `/** @jsxImportSource ${root} */
    import shell from "./index.html";
    import { renderToString, serveShell } from "${root}/server.ts";
    const lines = Array.from({ length: 30 }, (_, index) => "Paragraph " + index + " says that 1 < 2 & more. ".repeat(8));
    const render = async ({ params: { slug } }) => ({
      head: () => <><title>{slug}</title><meta property="og:title" content={slug} /></>,
      body: () => <article><h1>{slug}</h1>{lines.map((line) => <p class="text">{line}</p>)}</article>,
    });
    async function bare(request) {
      const { head, body } = await render(request);
      const html = renderToString(() => <html><head>{head()}</head><body><main id="app">{body()}</main></body></html>);
      return new Response(Bun.gzipSync(html), { headers: { "content-type": "text/html", "content-encoding": "gzip" } });
    }
    const routes = process.env.KIND === "bare" ? { "/articles/:slug": bare } : serveShell(shell, "/articles/:slug", { render });
    console.log("http://localhost:" + Bun.serve({ hostname: "127.0.0.1", development: false, routes }).port + "/");`,
});
run(rendering.path, "bun", `${root}/cli.ts`, "build", "server.tsx");
using bareRender = await launch(rendering.path, ["bun", "dist/server.js"], { KIND: "bare" });
using ourRender = await launch(rendering.path, ["bun", "dist/server.js"], { KIND: "render" });
const { rates } = await measureRates(
  [bareRender, ourRender].map(({ url }) => +new URL(url).port),
  { path: "/articles/one", headers: BROWSER, each: 50, inspect: (text) => /content-encoding: gzip/i.test(text) },
);
report(
  "A rendered page (requests a second)",
  ["Request", "Bare handler", "serveShell", "Ratio"],
  [["An article of 30 paragraphs", ...rates.map(figure), times(rates[1] / rates[0])]],
);
