// How long `tsc` takes on an API of 200 endpoints, with typed calls and with untyped ones.

import { project } from "../test/docs/pages.ts";
import { run } from "../test/support/project.ts";
import { figure, interleave, report, times } from "./support.ts";

const each = (line) => Array.from({ length: 200 }, (_, index) => line(index)).join("\n");
const api = `import { endpoint } from "signalbox/server"; import { z } from "zod";
  export const api = [${each(
    (n) => `endpoint("POST /things${n}/:id", { body: z.object({ title: z.string(), n${n}: z.number() }) },
      ({ params, body }) => ({ id: params.id, at: new Date(), rows: [{ count: body.n${n} }] })),`,
  )}];`;
using typed = project({
  "api.ts": api,
  "app.ts": `import { apiClient } from "signalbox"; import type { api } from "./api.js"; const call = apiClient<typeof api>();
    ${each((n) => `(await call("POST /things${n}/:id", { params: { id: 1 }, body: { title: "a", n${n}: 1 } })).rows[0]?.count;`)}`,
});
using untyped = project({
  "api.ts": api,
  "app.ts": `import { fetchJson } from "signalbox";
    ${each((n) => `(await fetchJson<{ rows: { count: number }[] }>("/things${n}/1", { json: { title: "a", n${n}: 1 } })).rows[0]?.count;`)}`,
});
const ms = await interleave(
  [typed, untyped].map(
    ({ path }) =>
      () =>
        run(path, "tsc"),
  ),
  7,
);
report("tsc on 200 endpoints (ms)", ["apiClient", "fetchJson", "Ratio"], [[...ms.map(figure), times(ms[0] / ms[1])]]);
