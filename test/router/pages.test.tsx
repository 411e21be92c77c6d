import { expect, test } from "bun:test";
import { fileRoutes, navigate, routes } from "signalbox";
import { captured } from "../support/helpers.js";

const page = (name, fields) => async () => ({
  default: (_, params$, { outlet }) => [
    name,
    () => Object.entries(params$.get()).map(([key, value]) => ` ${key}=${value}`),
    "[",
    outlet,
    "]",
  ],
  ...fields,
});
const table = (files, fields = {}) =>
  fileRoutes(Object.fromEntries(files.map((file) => [`./src/pages/${file}`, page(file, fields[file])])));

async function visit(routeTable, paths) {
  const app = <div />;
  const end = routes(app, routeTable);
  const shown = {};
  for (const path of paths) shown[path] = (await navigate(path)) && app.textContent.replaceAll("[]", "");
  end();
  return shown;
}

test("file names become routes", async () => {
  const files = [
    "index.tsx",
    "a.b.tsx",
    "v1.0/index.jsx",
    "[[lang]]/docs.tsx",
    "files/[...path].tsx",
    "(shop)/_layout.tsx",
    "(shop)/cart.tsx",
    "users/[id]/_layout.tsx",
    "users/[id]/edit.tsx",
    "pages/what?.tsx",
    "404.tsx",
    "_parts.tsx",
    "_lib/x.tsx",
    "a.test.tsx",
    "b.d.ts",
    "c.css",
  ];
  const expected = {
    "/": "index.tsx",
    "/a/b": "a.b.tsx",
    "/v1.0": "v1.0/index.jsx",
    "/docs": "[[lang]]/docs.tsx",
    "/fr/docs": "[[lang]]/docs.tsx lang=fr",
    "/files/a/b": "files/[...path].tsx *=a/b path=a/b",
    "/cart": "(shop)/_layout.tsx[(shop)/cart.tsx]",
    "/users/7/edit": "users/[id]/_layout.tsx id=7[users/[id]/edit.tsx id=7]",
    "/pages/what%3F": "pages/what?.tsx",
    ...Object.fromEntries(
      ["users/7", "_parts", "_lib/x", "a/test", "b/d", "c"].map((path) => [`/${path}`, `404.tsx *=${path}`]),
    ),
  };
  expect(await visit(table(files), Object.keys(expected))).toEqual(expected);
});

test("capitals, spaces and decomposed accents give the expected route", async () => {
  const pages = {
    "/": "Index.tsx",
    "/docs": "docs/INDEX.tsx",
    "/About": "About.tsx",
    "/my%20page": "my page.tsx",
    "/caf\u00e9": "cafe\u0301.tsx",
    "/%ED%95%9C/a": `${"한".normalize("NFD")}/a.tsx`,
    "/tests/a": "tests.a.tsx",
    "/stories/b": "stories/b.tsx",
    "/users/stories": "users/stories.tsx",
  };
  expect(await visit(table(Object.values(pages)), Object.keys(pages))).toEqual(pages);
  const layout = "\u00e9/_layout.tsx";
  const page = "e\u0301/[an\u0303o].tsx";
  expect(await visit(table([layout, page]), ["/\u00e9/1"])).toEqual({ "/\u00e9/1": `${layout}[${page} a\u00f1o=1]` });
});

test("a tool's files are no routes, and one that may have been meant as a page is named", () => {
  using warnings = captured("warn");
  const quiet = [
    "a.stories.tsx",
    "a.Story.jsx",
    "a.cy.tsx",
    "a.e2e.ts",
    "A.Test.tsx",
    "a.test-d.ts",
    "__tests__/a.tsx",
  ];
  const named = ["tests/a.tsx", "users/test/a.tsx", "ABOUT.TSX", "_Layout.tsx"];
  expect(table([...quiet, "node_modules/a/index.js", "tests/a.test.tsx", ...named])).toEqual({});
  expect(warnings.lines.map((line) => /pages\/(.*?):/.exec(line)[1])).toEqual(named);
});

test("a lazy page's filters are checked once it has loaded, and a miss is not found, then and later", async () => {
  const routeTable = table(["_layout.tsx", "[id].tsx", "404.tsx"], { "[id].tsx": { filters: { id: /^\d+$/ } } });
  expect(await visit(routeTable, ["/x", "/1", "/y"])).toEqual({
    "/x": "_layout.tsx[404.tsx *=x]",
    "/1": "_layout.tsx[[id].tsx id=1]",
    "/y": "_layout.tsx[404.tsx *=y]",
  });
});

test("a lazy layout's guard covers its pages", async () => {
  const routeTable = table(["index.tsx", "admin/_layout.tsx", "admin/index.tsx"], {
    "admin/_layout.tsx": { guard: () => "/" },
  });
  expect(await visit(routeTable, ["/admin"])).toEqual({ "/admin": "index.tsx" });
});

test.each([
  ["a.b.tsx", "a/b.tsx"],
  ["a.tsx", "a/index.tsx"],
  ["Index.tsx", "index.tsx"],
  ["e\u0301.tsx", "\u00e9.tsx"],
  ["[id].tsx", "[name].tsx"],
  ["(x)/a.tsx", "(y)/a.tsx"],
  ["_layout.ts", "_layout.tsx"],
])("%s and %s are an error that names both", (first, second) => {
  expect(() => table([first, second])).toThrow(`"./src/pages/${first}" and "./src/pages/${second}" are both for`);
});

test.each(["[id.tsx", "[...rest]/a.tsx", "[id]/[id].tsx"])("%s is an error that names it", (file) => {
  expect(() => table([file])).toThrow(`fileRoutes(): "./src/pages/${file}" makes no pattern`);
});
