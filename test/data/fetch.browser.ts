import { fetchCache, fetchJson } from "signalbox";
import { equal } from "../support/kit.js";

/** The page may connect nowhere, so this stands in for the server, behind the browser's own reading of the arguments. */
function serve() {
  const requests = [];
  globalThis.fetch = async (url, init) => Response.json(requests.push(new Request(url, init)));
  return requests;
}

export const cases = {
  async "fetchJson sends a Request's method, headers and body"() {
    const requests = serve();
    await fetchJson("/a", new Request("/b", { method: "DELETE" }));
    await fetchJson("/a", new Request("/b", { method: "PUT", body: new URLSearchParams("q=1") }));
    const [first, second] = requests;
    equal(
      [first.method, first.url, second.method, second.headers.get("content-type").split(";")[0], await second.text()],
      ["DELETE", `${location.origin}/a`, "PUT", "application/x-www-form-urlencoded", "q=1"],
    );
  },

  async "fetchCache resolves a URL against the page"() {
    serve();
    const answers = [await fetchCache("x"), await fetchCache(`${location.pathname}x#part`)];
    equal(fetchCache.delete(new URL("x", location.href)), true);
    answers.push(await fetchCache("./x"));
    history.pushState(null, "", "deeper/");
    equal([...answers, await fetchCache("./x")], [1, 1, 2, 3]);
  },
};
