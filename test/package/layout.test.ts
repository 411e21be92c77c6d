import { expect, test } from "bun:test";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import manifest from "../../package.json";
import { root } from "../support/project.js";

/** Each area's public modules, and the areas it may import from besides its own and `base`. */
const AREAS = {
  base: ["", ""],
  reactive: ["signals shared debug", ""],
  dom: ["jsx jsx-runtime tags element", "reactive"],
  router: ["routes pages", "reactive dom"],
  data: ["cache timing resource storage store", "reactive"],
  form: ["form", "reactive dom data"],
  log: ["logger", ""],
  project: ["", ""],
  hot: ["hot", "reactive dom project"],
  http: ["", "project"],
  api: ["client", "data log project http"],
  server: ["server", "reactive dom project http api"],
  cli: ["cli", "router project http"],
};

const files = [...new Bun.Glob("*.ts").scanSync(root), ...new Bun.Glob("internal/**/*.ts").scanSync(root)];
const areaOf = (file) =>
  file.split("/")[1] ?? Object.keys(AREAS).find((area) => AREAS[area][0].split(" ").includes(file.slice(0, -3)));

/** What each file imports, types included. The text of templates and of comments does not count. */
const imports = new Map(
  files.map((file) => {
    const code = readFileSync(join(root, file), "utf8").replace(/^export const \w+ = [{`]$[\s\S]*?^[}`];$/gm, "");
    const paths = [...code.matchAll(/^(?:(?:import|export) .*|\} from )"(\.[^"]+)\.js";$/gm)];
    const found = paths.map(([, path]) => join(dirname(file), `${path}.ts`));
    return [file, found.filter((path) => files.includes(path))];
  }),
);

test("the top level holds the public modules and nothing else", () => {
  const exposed = JSON.stringify([manifest.exports, manifest.bin]);
  expect(files.filter((file) => !file.includes("/") && !exposed.includes(`/${file}"`))).toEqual([]);
});

test("an area imports only from those under it", () => {
  expect(imports.get("signals.ts")).toContain("internal/reactive/types.ts");
  const wrong = [...imports].flatMap(([file, targets]) => {
    if (file === "index.ts") return [];
    const allowed = [areaOf(file), "base", ...AREAS[areaOf(file)][1].split(" ")];
    return targets.filter((target) => !allowed.includes(areaOf(target))).map((target) => `${file} imports ${target}`);
  });
  expect(wrong).toEqual([]);
});

test("no import leads back to its file, types included", () => {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(" > "));
    else if (!done.has(file)) for (const target of imports.get(file)) visit(target, [...path, file]);
    done.add(file);
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});

const importsFrom = (from, to) =>
  [...imports].flatMap(([file, targets]) => (from.test(file) ? targets.filter((target) => to.test(target)) : []));

test("code that a project with no Bun types may reach ignores their absence", () => {
  const isForBun = (file) => ["cli", "hot"].includes(areaOf(file));
  const isUnguarded = (file) => /(?<!@ts-ignore\n)^import .* from "bun";/m.test(readFileSync(join(root, file), "utf8"));
  expect(files.filter((file) => !isForBun(file) && isUnguarded(file))).toEqual([]);
});

test("internal code imports no public module", () => {
  expect(importsFrom(/^internal\//, /^[^/]+$/)).toEqual([]);
});

const importersOf = (target) =>
  files.filter((file) => !target.test(file) && imports.get(file).some((path) => target.test(path))).sort();

test("in the DOM area, only the code that creates an element imports the form controls", () => {
  const inDom = (file) => areaOf(file) === "dom";
  expect(importersOf(/^internal\/dom\/forms\//).filter(inDom)).toEqual([
    "internal/dom/elements.ts",
    "internal/dom/props/props.ts",
  ]);
});

test("the repairs after normalize() have one entry point", () => {
  expect(new Set(importsFrom(/^(?!.*\/normalize\/)/, /\/normalize\//))).toEqual(
    new Set(["internal/dom/ranges/normalize/repair.ts"]),
  );
});

test("the router's folders import one way", () => {
  const order = ["history", "table", "views", "navigation", "location"];
  const inFolders = (names) => new RegExp(`^internal/router/(${names.join("|")})/`);
  const upward = order.flatMap((name, index) => importsFrom(inFolders([name]), inFolders(order.slice(index + 1))));
  expect(upward).toEqual([]);
});

const filesWith = (pattern) => files.filter((file) => pattern.test(readFileSync(join(root, file), "utf8")));

test("each piece of router state is written by one file", () => {
  const entries = /state\.(isEntryProvisional|accepted|restoring) = |(writeIfChanged|writeSignal)\(state\.shown/;
  expect([filesWith(entries), filesWith(/router\.(locationKey|shownUrl) = /)]).toEqual([
    ["internal/router/navigation/entries.ts"],
    ["internal/router/navigation/lifecycle.ts"],
  ]);
});

test("a type's name means one thing, and hides no global", () => {
  const names = files.flatMap((file) =>
    [...readFileSync(join(root, file), "utf8").matchAll(/^(?:export )?(?:interface|type|class) (\w+)/gm)].map(
      ([, name]) => name,
    ),
  );
  // The public `Signal` is the internal one, under the name that its class has too.
  expect(names.filter((name, index) => names.indexOf(name) !== index || name in globalThis)).toEqual(["Signal"]);
});
