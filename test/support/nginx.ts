// A real nginx in front of a test's servers, with the settings that the manual gives.

import { text } from "../docs/pages.js";
import { until } from "./helpers.js";
import { launch, scratch } from "./project.js";

/** Returns a port of this machine that nothing listens on. */
export function freePort() {
  using probe = Bun.serve({ hostname: "127.0.0.1", port: 0, fetch() {} });
  return probe.port;
}

/** The manual's `location` block, for an app at `upstream`, such as "127.0.0.1:3000". */
export const manualLocation = (upstream) =>
  /```nginx\n(location \/ [^`]*)/.exec(text("docs/deploying.md"))[1].replace("127.0.0.1:3000", upstream);

/** Use with `using`. `locations` goes inside the `server` block, and `upstreams` beside it. */
export async function startNginx(locations, upstreams = "") {
  const folder = scratch();
  const port = freePort();
  const temp = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder.path}/${name};`,
  );
  folder.write(
    "nginx.conf",
    `daemon off; master_process off; pid ${folder.path}/nginx.pid; error_log stderr notice; events {}
    http { access_log off; ${temp.join(" ")} ${upstreams}
      server { listen 127.0.0.1:${port}; location = /nginx { return 204; } ${locations} } }`,
  );
  const nginx = await launch(folder.path, ["nginx", "-e", "stderr", "-c", `${folder.path}/nginx.conf`], {
    ready: /nginx\//,
  });
  const url = `http://127.0.0.1:${port}/`;
  await until(() => fetch(`${url}nginx`).catch(() => false));
  return { url, port, [Symbol.dispose]: () => [nginx[Symbol.dispose](), folder[Symbol.dispose]()] };
}
