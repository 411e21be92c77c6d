// What each level of the library adds to a bundle, and what peers take for the same three jobs.

import { bundle, gzipped, LEVELS } from "../test/support/bundle.ts";
import { build, figure, report } from "./support.ts";

const rows = [];
for (const { adds, names } of LEVELS)
  rows.push([`${rows.length ? "and " : ""}\`${adds}\``, figure(gzipped(await bundle(names)))]);
report("Size, minified and gzipped (bytes)", ["Imports", "Size"], rows);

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
