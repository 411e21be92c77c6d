import { expect, test } from "bun:test";
import { Link, memoryHistory, navigate, redirect } from "signalbox";
import { captured, until } from "../support/helpers.js";
import { app, settle, slow } from "./support.js";

const page = { default: (_params, _params$, { data, outlet }) => [data, outlet] };
const error = (thrown, retry) => <button onclick={retry}>{thrown.message}</button>;
const open = (table, options) => app({ "/": () => "home", ...table }, { history: memoryHistory(), error, ...options });

test.each(["012", "210", "102"])("imports and loaders start together, and may end in the order %s", async (order) => {
  const [guard, outer, inner, lazyView] = [slow(), slow(), slow(), slow()];
  using router = open({
    "/a": { load: outer, lazyView: async () => page, children: { "/:id": { guard, load: inner, lazyView } } },
  });
  const arrival = navigate("/a/1");
  const started = () => [outer, inner, lazyView].map(({ calls }) => calls.length);
  expect(started()).toEqual([0, 0, 0]);
  guard.calls[0].resolve(true);
  await settle();
  expect(started()).toEqual([1, 1, 1]);
  for (const index of order) {
    expect(router.shows()).toBe("home");
    [outer, inner, lazyView][index].calls[0].resolve(["layout ", "page", page][index]);
    await settle();
  }
  expect([await arrival, router.shows(), started()]).toEqual([true, "layout page", [1, 1, 1]]);
});

test("a refused route is not imported, and a loader's redirect does not wait for the import", async () => {
  const lazyView = slow();
  using router = open({
    "/refused": { guard: () => false, lazyView },
    "/moved": { load: () => redirect("/b"), lazyView },
    "/b": () => "b",
  });
  expect([await navigate("/refused"), lazyView.calls.length]).toEqual([false, 0]);
  await navigate("/moved");
  expect(router.shows()).toBe("b");
});

test("the pending view shows during the import, and a failed import can be retried", async () => {
  const lazyView = slow();
  using router = open({ "/a": { load: () => "data", lazyView } }, { pending: () => "pending" });
  navigate("/a");
  await until(() => router.shows() === "pending");
  lazyView.calls[0].reject(new Error("offline"));
  await until(() => router.shows() === "offline");
  router.element.querySelector("button").click();
  lazyView.calls[1].resolve(page);
  await until(() => router.shows() === "data");
  expect(lazyView.calls.length).toBe(2);
});

test("an import that ends after the user has gone elsewhere changes nothing, and is used on the way back", async () => {
  const lazyView = slow();
  using router = open({ "/a": { load: () => "data", lazyView }, "/b": () => "b" });
  navigate("/a");
  await navigate("/b");
  lazyView.calls[0].resolve(page);
  await settle();
  expect(router.shows()).toBe("b");
  navigate("/a");
  expect([router.shows(), lazyView.calls.length]).toEqual(["data", 1]);
});

test("a layout matches its own path, a lazy module may have a lazyView, and only the default export counts", async () => {
  using warned = captured("warn");
  using router = open({
    "/a": { load: () => "a", lazyView: async () => ({ ...page, load: () => "other" }), children: { "/b": () => "" } },
    "/c": { lazy: async () => ({ load: () => "c", lazyView: async () => page }) },
    "/none": { lazyView: async () => ({}) },
  });
  const shown = [];
  for (const path of ["/a", "/c", "/none"]) shown.push((await navigate(path)) && router.shows());
  expect(shown).toEqual(["a", "c", expect.stringContaining("the default export")]);
  expect(warned.lines).toEqual([expect.stringContaining("exports load, which is not used")]);
});

test("a Link imports the view early, unless it has opted out", () => {
  const lazyView = slow();
  using router = open({ "/": () => [<Link href="/a" prefetch={false} />, <Link href="/a" />], "/a": { lazyView } });
  const counts = [...router.element.children].map(
    (link) => link.dispatchEvent(new Event("pointerenter")) && lazyView.calls.length,
  );
  expect(counts).toEqual([0, 1]);
});
