// Errors from the browser or from other scripts in the middle of a navigation, and a loader's context.

import { expect, spyOn, test } from "bun:test";
import { currentRoute, memoryHistory, navigate, navigating } from "signalbox";
import { captured, until } from "../support/helpers.js";
import { app, explode } from "./support.js";

const TABLE = {
  "/": () => "home",
  "/a": () => <h1>a</h1>,
  "/slow": { load: async () => 1, view: () => "slow" },
  "/pending": { lazy: () => new Promise(() => {}), pending: () => "wait" },
};

test.each([
  ["writing the URL", "push", "/a"],
  ["writing the URL before a slow load", "push", "/slow"],
  ["writing the URL for a pending view", "push", "/pending"],
  ["starting a transition", "startViewTransition", "/slow"],
])("a throw while %s ends the navigation, and the next one works", async (_, method, path) => {
  using logged = captured("error");
  const history = memoryHistory();
  using page = app(TABLE, { history, transition: true });
  const target = method === "push" ? history : document;
  const original = target[method];
  target[method] = () => explode("unexpected");
  const isShown = await navigate(path);
  target[method] = original;
  expect([isShown, navigating.get(), page.shows(), currentRoute.get().path]).toEqual([false, false, "home", "/"]);
  expect([history.current().url, logged.lines]).toEqual(["/", ["Error: unexpected"]]);
  expect([await navigate("/a"), page.shows()]).toEqual([true, "a"]);
});

test("a throw while scrolling does not keep the navigation's promise from settling", async () => {
  using logged = captured("error");
  history.pushState(null, "", "#/");
  using page = app(TABLE);
  await until(() => page.shows() === "home");
  using _ = spyOn(window, "scrollTo").mockImplementation(() => explode("unexpected"));
  expect([await navigate("/a"), navigating.get(), logged.lines]).toEqual([true, false, ["Error: unexpected"]]);
  history.pushState(null, "", "/");
});

test("a guard and a loader each keep their own changes to context.query", async () => {
  const seen = [];
  const change = (name) => (context) => {
    context.query.set(name, "1");
    context.query.delete("drop");
    return seen.push(String(context.query)) > 0;
  };
  using _ = app(
    { "/": { guard: change("g"), load: change("l"), view: () => "" } },
    { history: memoryHistory("/?drop=1") },
  );
  expect([seen, String(currentRoute.get().query)]).toEqual([["g=1", "l=1"], "drop=1"]);
});
