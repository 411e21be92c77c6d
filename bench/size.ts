// What each level of the library adds to a bundle, and what peers take for the same three jobs.

import { blocks, project } from "../test/docs/pages.ts";
import { bundle, gzipped, LEVELS } from "../test/support/bundle.ts";
import { root, run } from "../test/support/project.ts";
import { build, figure, report } from "./support.ts";

const rows = [];
for (const { adds, names } of LEVELS)
  rows.push([`${rows.length ? "and " : ""}\`${adds}\``, figure(gzipped(await bundle(names)))]);
report("Size, minified and gzipped (bytes)", ["Imports", "Size"], rows);

const APPS = {
  "A counter": `import { mount, signal } from "signalbox";
    const count = signal(0);
    mount("#app", () => <button onclick={() => count.update((n) => n + 1)}>Clicked {count} times</button>);`,
  "The README's first app": blocks("README.md")[0].code,
};
const apps = Object.entries(APPS).map(([name, code]) => {
  using folder = project({
    "app.tsx": code,
    "index.html": '<main id="app"></main><script type="module" src="./app.tsx"></script>',
  });
  const table = run(folder.path, "bun", `${root}/cli.ts`, "build", "index.html");
  return [name, .../^chunk\S+ +\S+ +(\S+) +(\S+)$/m.exec(table).slice(1)];
});
report("An app's script, from `signalbox build` (bytes)", ["App", "Brotli", "Gzip"], apps);

/** The nearest exports to ours. For Solid and Vue, they include what compiled templates call. */
const PEERS = {
  Preact: {
    "@preact/signals": "signal, computed, effect, batch",
    preact: "h, Fragment, render, createContext",
    "preact/hooks": "useContext",
    "preact-iso": "LocationProvider, Router, Route, useLocation, useRoute, lazy",
  },
  Solid: {
    "solid-js": "createSignal, createMemo, createEffect, batch, For, Show, createContext, useContext, lazy",
    "solid-js/web": "render, template, insert, createComponent, delegateEvents, setAttribute, className",
    "@solidjs/router": "HashRouter, Route, useNavigate, useParams",
  },
  Vue: {
    vue: "ref, computed, watchEffect, createApp, createElementBlock, openBlock, renderList, Fragment, provide, inject",
    "vue-router": "createRouter, createWebHashHistory, RouterView, useRoute, useRouter",
  },
};

const define = {
  "process.env.NODE_ENV": '"production"',
  __VUE_OPTIONS_API__: "false",
  __VUE_PROD_DEVTOOLS__: "false",
  __VUE_PROD_HYDRATION_MISMATCH_DETAILS__: "false",
};

const peers = [];
for (const [name, imports] of Object.entries(PEERS)) {
  const entry = `${import.meta.dir}/peer.js`;
  const lines = Object.entries(imports).map(([from, names]) => `export { ${names} } from "${from}";`);
  peers.push([name, figure(gzipped(await build(entry, { define, files: { [entry]: lines.join("\n") } })))]);
}
report("Peers with reactivity, rendering and a router, minified and gzipped (bytes)", ["Peer", "Size"], peers);
