import { fetchJson, routes } from "signalbox";

const issue = {
  load: ({ params, signal }) => fetchJson(`/api/issues/${params.id}`, { signal }),
  lazyView: () => import("./issue.jsx"),
};

const layout = {
  load: ({ signal }) => fetchJson("/api/team", { signal }),
  view: (_params, _params$, { data, outlet }) => [<header>{() => data.get().name}</header>, <main>{outlet}</main>],
  children: {
    "/": () => <a href="#/issues/7">Open</a>,
    "/issues/:id": issue,
    "/private/:id": { ...issue, guard: async () => !!(await fetchJson("/api/me")).name },
  },
};

routes("#app", { "/": layout }, { prefetch: true });
