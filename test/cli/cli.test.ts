import { describe, expect, test } from "bun:test";
import { chmodSync, lstatSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, symlinkSync } from "node:fs";
import fc from "fast-check";
import { parseJsonc, setJsonc } from "../../internal/cli/jsonc.js";
import { getToml, setToml } from "../../internal/cli/toml.js";
import { version } from "../../package.json";
import { holds, until } from "../support/helpers.js";
import { attempt, launch, root, scratch } from "../support/project.js";
import { test as slowTest } from "../support/slow.js";

const cli = (folder, ...args) => attempt(folder.path, "bun", `${root}/cli.ts`, ...args);

test("--help and --version answer, and a wrong call gets a message and a non-zero exit", () => {
  using folder = scratch();
  expect(cli(folder, "--version")).toMatchObject({ exitCode: 0, output: `${version}\n` });
  expect(cli(folder, "init", "--help")).toMatchObject({ exitCode: 0, output: expect.stringContaining("Usage:") });
  const wrong = {
    "": "no command",
    make: "unknown command make",
    "init --watch": "unknown option --watch",
    "init app": "init does not take app",
    init: "no package.json here",
    pages: "pages is not a folder",
  };
  for (const [args, message] of Object.entries(wrong)) {
    const { exitCode, output } = cli(folder, ...args.split(" ").filter(Boolean));
    expect([exitCode > 0, output]).toEqual([true, expect.stringContaining(message)]);
  }
  expect(readdirSync(folder.path)).toEqual([]);
});

describe("init", () => {
  test("keeps the user's files and scripts, says what it did, and is safe to run twice", async () => {
    using folder = scratch({ "package.json": '{\n\t"scripts": {\n\t\t"start": "mine"\n\t}\n}\n', "app.tsx": "mine" });
    const { output } = cli(folder, "init");
    for (const line of ["created  index.html", "kept     app.tsx", "your start script", "bun run dev"])
      expect(output).toContain(line);
    const contents = () => Promise.all([...new Bun.Glob("**").scanSync(folder.path)].sort().map(folder.read));
    const first = await contents();
    expect([await folder.read("app.tsx"), await folder.read("package.json")]).toEqual([
      "mine",
      expect.stringContaining('"start": "mine",\n\t\t"dev": "bun --hot server.ts",\n'),
    ]);
    expect(cli(folder, "init").output).not.toMatch(/^(created|set) /m);
    expect(await contents()).toEqual(first);
  });

  test("a project's own api.ts is neither replaced nor imported", async () => {
    using folder = scratch({ "package.json": "{}", "api.ts": "mine" });
    expect(cli(folder, "init").output).toContain("created  hello-api.ts");
    expect([await folder.read("api.ts"), await folder.read("server.ts")]).toEqual([
      "mine",
      expect.stringContaining('"./hello-api.js"'),
    ]);
  });

  const STYLES = 'declare module "*.css" {\n  const classes: Record<string, string>;\n  export default classes;\n}\n';
  const VITE = { "node_modules/vite/client.d.ts": STYLES };
  test.each([
    ["a file of its own", { "src/types/styles.d.ts": STYLES }, "kept     src/types/styles.d.ts"],
    ["one line", { "globals.d.ts": "\ufeffdeclare module '*.css';\r\n" }, "kept     globals.d.ts"],
    ["a reference", { ...VITE, "env.d.ts": '/// <reference types="vite/client" />' }, "kept     env.d.ts"],
    [
      "types",
      { ...VITE, "tsconfig.json": '{"compilerOptions":{"types":["vite/client"]}}' },
      "kept     tsconfig.json: it declares",
    ],
    ["CSS modules alone", { "bun-env.d.ts": STYLES.replace("*", "*.module") }, "to do    bun-env.d.ts"],
    ["a comment", { "a.d.ts": `// declare module "*.css";\n/*\n${STYLES}*/` }, "created  css.d.ts"],
    ["an unused package", VITE, "created  css.d.ts"],
    ["another project", { "docs/package.json": "{}", "docs/a.d.ts": STYLES }, "created  css.d.ts"],
  ])("declares CSS imports only if the project does not: %s", (_, files, report) => {
    using folder = scratch({ "package.json": "{}", ...files });
    expect(cli(folder, "init").output).toContain(report);
    expect(readdirSync(folder.path).includes("css.d.ts")).toBe(report.startsWith("created"));
  });

  test("names a classic JSX option in the tsconfig, and leaves it there", async () => {
    using folder = scratch({
      "package.json": '{ "scripts": { "reactNamespace": "mine" } }',
      "tsconfig.json": '{ "compilerOptions": { "jsxFactory": "h" } }',
    });
    expect(cli(folder, "init").output.match(/^to do .*/gm)).toEqual([
      "to do    tsconfig.json: remove jsxFactory, which TypeScript refuses beside react-jsx",
    ]);
    expect(await folder.read("tsconfig.json")).toContain('"jsxFactory": "h"');
  });

  test.each([
    [
      "a byte-order mark, CRLF, comments and trailing commas",
      '\uFEFF{\r\n  // "jsx": café\r\n  "compilerOptions": {\r\n    "jsx": "preserve", /* why */\r\n    "paths": { "@/*": ["./*"], },\r\n  },\r\n}\r\n',
      '\uFEFF{\r\n  // "jsx": café\r\n  "compilerOptions": {\r\n    "jsx": "react-jsx", /* why */\r\n    "paths": { "@/*": ["./*"], },\r\n    "jsxImportSource": "signalbox",\r\n  },\r\n}\r\n',
    ],
    [
      "extends and a last comment",
      '{\n  "extends": "./base.json" // voilà\n}',
      '{\n  "extends": "./base.json", // voilà\n  "compilerOptions": {\n    "jsx": "react-jsx",\n    "jsxImportSource": "signalbox"\n  }\n}',
    ],
  ])("sets the JSX options in a tsconfig with %s", async (_, before, after) => {
    using folder = scratch({ "package.json": "{}", "tsconfig.json": before });
    expect(cli(folder, "init").exitCode).toBe(0);
    expect(await folder.read("tsconfig.json")).toBe(after);
  });

  test.each(['{ "compilerOptions": ', '{ "compilerOptions": [] }', "[]", "{ compilerOptions: {} }", `{ "a": '}' }`])(
    "changes nothing if the tsconfig is unreadable (%#)",
    (text) => {
      using folder = scratch({ "package.json": "{}", "tsconfig.json": text });
      expect(cli(folder, "init")).toMatchObject({
        exitCode: 1,
        output: expect.stringMatching(/tsconfig\.json.*Nothing was changed/),
      });
      expect(readdirSync(folder.path)).toHaveLength(2);
    },
  );

  test.each([Buffer.from("\uFEFF{}", "utf16le"), Buffer.from("{}", "utf16le"), Buffer.from("{} // café", "latin1")])(
    "says so if a file is not UTF-8 (%#)",
    (bytes) => {
      using folder = scratch({ "package.json": "{}", "tsconfig.json": bytes });
      expect(cli(folder, "init").output).toMatch(/tsconfig\.json \(it is not UTF-8.*Nothing was changed/);
    },
  );

  test("a write that fails changes nothing, and names the file", async () => {
    const manifest = JSON.stringify({ description: "long ".repeat(4000) });
    using folder = scratch({ "package.json": manifest });
    const limited = `trap "" XFSZ; ulimit -f 8; bun "${root}/cli.ts" init`;
    expect(attempt(folder.path, "sh", "-c", limited)).toMatchObject({
      exitCode: 1,
      output: expect.stringMatching(/cannot write package\.json \(EFBIG.*Nothing was changed/),
    });
    expect([readdirSync(folder.path), await folder.read("package.json")]).toEqual([["package.json"], manifest]);
  });

  test("a file keeps its mode, and a link stays a link", async () => {
    using folder = scratch({ "package.json": "{}", "shared/tsconfig.json": "{}" });
    chmodSync(`${folder.path}/package.json`, 0o660);
    symlinkSync("shared/tsconfig.json", `${folder.path}/tsconfig.json`);
    cli(folder, "init");
    expect(statSync(`${folder.path}/package.json`).mode & 0o777).toBe(0o660);
    expect(lstatSync(`${folder.path}/tsconfig.json`).isSymbolicLink()).toBe(true);
    expect(await folder.read("shared/tsconfig.json")).toContain("react-jsx");
  });

  test("setting one value leaves every other, and every comment", () => {
    const object = fc.dictionary(fc.constantFrom("a", "b", "//", '"'), fc.jsonValue({ maxDepth: 2 }));
    holds(
      fc.property(object, fc.option(object), fc.constantFrom(0, 2, "\t"), (outer, section, indent) => {
        const text = `${JSON.stringify({ ...outer, ...(section && { section }) }, null, indent).replaceAll("\n", " // }\n")} /* end */`;
        const edited = setJsonc(text, ["section", "a"], "new");
        expect(parseJsonc(edited)).toEqual(JSON.parse(JSON.stringify({ ...outer, section: { ...section, a: "new" } })));
        if (!section?.a) expect(edited.split("// }").length).toBe(text.split("// }").length);
      }),
    );
  });
});

describe("init, among other configs", () => {
  const json = JSON.stringify;
  /** Without this, tsc would take the declarations of an old build in dist/. */
  const source = { customConditions: ["signalbox-source"] };
  const options = { ...source, module: "preserve", target: "esnext", noEmit: true, skipLibCheck: true };
  const classic = { ...options, jsx: "react", jsxFactory: "h", jsxFragmentFactory: "F" };
  const aliased = {
    "lib/word.ts": 'export const word = "aliased";',
    "web/use.tsx": 'import { word } from "@/word"; console.log(word, String(() => <p />).includes("jsx"));',
  };
  const plain = { "web/use.tsx": 'console.log("aliased", String(() => <p />).includes("jsx")); export {};' };

  /** Runs init in web/, where signalbox and Bun's types can be found. */
  function initialised(files) {
    const folder = scratch({
      "web/package.json": '{ "type": "module" }',
      "node_modules/@types/bun/index.d.ts": '/// <reference types="bun-types" />',
      ...files,
    });
    symlinkSync(root, `${folder.path}/node_modules/signalbox`);
    symlinkSync(`${root}/node_modules/bun-types`, `${folder.path}/node_modules/bun-types`);
    const web = { path: `${folder.path}/web` };
    return { ...folder, web, output: cli(web, "init").output };
  }

  slowTest.each([
    [
      "a jsconfig",
      {
        ...aliased,
        "web/jsconfig.json": json({ compilerOptions: { ...source, paths: { "@/*": ["../lib/*"] } }, include: ["src"] }),
      },
    ],
    [
      "a parent's tsconfig",
      {
        ...aliased,
        "tsconfig.json": json({ compilerOptions: { ...options, paths: { "@/*": ["./lib/*"] } }, exclude: ["web"] }),
      },
    ],
  ])("with %s, Bun and tsc both take the app", (_, files) => {
    using folder = initialised(files);
    expect(attempt(folder.web.path, "bun", "use.tsx").output).toBe("aliased true\n");
    const { output, exitCode } = attempt(folder.web.path, "tsc", "--build", "--listFiles");
    expect([exitCode, output.match(/.*error TS.*/g), output.includes("web/app.tsx")]).toEqual([0, null, true]);
    expect(cli(folder.web, "init").output).not.toMatch(/^(created|set) /m);
  });

  slowTest("with an inherited JSX factory, tsc takes the app once the step that init prints is done", async () => {
    using folder = initialised({
      ...plain,
      "web/tsconfig.json": json({ extends: "../base.json" }),
      "base.json": json({ compilerOptions: classic }),
    });
    const [, settings] = /^to do +tsconfig.json: if ..\/base.json sets .* add (.*) to compilerOptions/m.exec(
      folder.output,
    );
    folder.write("web/tsconfig.json", (await folder.read("web/tsconfig.json")).replace('"jsx"', `${settings}, "jsx"`));
    expect(attempt(folder.web.path, "tsc").output).toBe("");
    expect(cli(folder.web, "init").output).not.toMatch(/^(created|set|to do) /m);
  });

  test("a referenced config is left alone, and its settings are a step for the user", async () => {
    using folder = initialised({
      "web/tsconfig.json": json({ files: [], references: [{ path: "./app.json" }] }),
      "web/app.json": "{}",
    });
    expect(folder.output).toMatch(/^to do .* referenced config .* "jsx": "react-jsx", "jsxImportSource": "signalbox"/m);
    expect(await folder.read("web/app.json")).toBe("{}");
  });
});

describe("init and bunfig.toml", () => {
  // A plus sign and what it encloses is what must be added.
  test.each([
    "+[serve.static]\nplugins = [H]\n+",
    '[test]\r\nroot = "a" # café+\r\n\r\n[serve.static]\r\nplugins = [H]\r\n+',
    "[serve]\nport = 1\n+\n[serve.static]\nplugins = [H]\n+",
    '[serve.static.define]\nA = "1"\n+\n[serve.static]\nplugins = [H]\n+',
    '# [serve.static]\n[ "serve" . \'static\' ] # why+\nplugins = [H]+\nenv = "A_*"\n[test]\n',
    'text = """\n[serve.static]\nplugins = ["a"]\n"""\n[serve.static]\nplugins = [+H+]',
    '[serve.static]\nplugins = [\n  "a", # "first"\n  \'b]\'+, H+, # last\n]\n',
    'serve.static.plugins = ["a"+, H+]',
    'serve = { static = { plugins = ["a"+, H+] } }',
    '[other]\nplugins = ["a"]\n[serve.static]+\nplugins = [H]+\n',
  ])("the plugin is added to %j", (marked) => {
    const text = marked.replaceAll("H", '"signalbox/hot"');
    const before = text.replace(/\+[^+]*\+/g, "");
    const plugins = [...(getToml(before, "serve.static", "plugins") ?? []), "signalbox/hot"];
    expect(setToml(before, "serve.static", "plugins", plugins)).toBe(text.replaceAll("+", ""));
  });

  test.each([
    ["serve = { static = { } }\n", '["signalbox/hot"]'],
    ['[serve.static]\nplugins = "a"\n', '["a","signalbox/hot"]'],
  ])("for %j, the plugin is a step for the user", async (text, plugins) => {
    using folder = scratch({ "package.json": "{}", "bunfig.toml": text });
    expect(cli(folder, "init").output).toContain(
      `to do    bunfig.toml: for hot reload, set plugins = ${plugins} under [serve.static]`,
    );
    expect(await folder.read("bunfig.toml")).toStartWith(text);
  });

  test("the user's bytes stay, and a second run adds nothing", async () => {
    using folder = scratch({ "package.json": "{}", "bunfig.toml": '\uFEFF# à…\n[serve.static]\nenv = "É_*"\n' });
    for (const verb of ["set", "kept"]) expect(cli(folder, "init").output).toContain(`${verb.padEnd(8)} bunfig.toml`);
    expect(await folder.read("bunfig.toml")).toBe(
      '\uFEFF# à…\n[serve.static]\nplugins = ["signalbox/hot"]\nenv = "É_*"\n\n[signalbox]\npublicDir = "public"\n',
    );
  });

  test.each([
    ["a folder that exists", { "public/keys.txt": "mine" }, /to do +bunfig.toml: to serve the files/, undefined],
    ["a setting that exists", { "bunfig.toml": "[signalbox]\npublicDir = false\n" }, /^(?!.*robots)/s, false],
    [
      "a table that exists",
      { "bunfig.toml": "[signalbox] # ours\r\n[test]\r\n" },
      /created +public.robots.txt/,
      "public",
    ],
  ])("the public folder, with %s", async (_, files, report, setting) => {
    using folder = scratch({ "package.json": "{}", ...files });
    expect(cli(folder, "init").output).toMatch(report);
    expect(Bun.TOML.parse(await folder.read("bunfig.toml")).signalbox?.publicDir).toBe(setting);
  });
});

describe("pages", () => {
  test("says why it skips a file that may be a page", async () => {
    const names = ["a.stories.tsx", "a.cy.tsx", "tests/a.tsx", "ABOUT.TSX", "_Layout.tsx", "post.mdx"];
    using folder = scratch({
      ...Object.fromEntries([...names, "a.test.tsx", "a.css", "cafe\u0301.tsx"].map((name) => [`pages/${name}`, ""])),
    });
    const { output, exitCode } = cli(folder, "pages");
    expect([exitCode, output.match(/(?<=^Skipped pages\/)[^:]+/gm)]).toEqual([0, names.toSorted()]);
    const text = await folder.read("pages.gen.ts");
    expect(text).toContain('interface Pages {\n    "/caf\u00e9": true;\n  }');
    expect(text).toContain('import("./pages/cafe\u0301.js")');
  });

  test("--watch outlives the folder, and its parent, being replaced", async () => {
    using folder = scratch({ "src/pages/index.tsx": "", "next/pages/moved.tsx": "" });
    const command = ["bun", `${root}/cli.ts`, "pages", "src/pages", "--watch"];
    using watcher = await launch(folder.path, command, { ready: /Watching/ });
    const gets = (name) => until(async () => (await folder.read("src/pages.gen.ts").catch(String)).includes(name));
    rmSync(`${folder.path}/src/pages`, { recursive: true });
    await until(() => watcher.output.includes("is not a folder"));
    mkdirSync(`${folder.path}/src/pages`);
    folder.write("src/pages/again.tsx", "");
    await gets("again.js");
    renameSync(`${folder.path}/src`, `${folder.path}/old`);
    renameSync(`${folder.path}/next`, `${folder.path}/src`);
    await gets("moved.js");
    folder.write("src/pages/later.tsx", "");
    await gets("later.js");
  });

  test("writes lazy imports and patterns, and never over a file of the user's", async () => {
    using folder = scratch({
      "src/views/users/[id].tsx": "",
      "src/views/_layout.tsx": "",
      "src/views/_part.tsx": "",
      "pages/index.tsx": "",
      "pages.gen.ts": "mine",
    });
    expect(cli(folder, "pages", "src/views/").output).toBe("Wrote src/views.gen.ts\n");
    const text = await folder.read("src/views.gen.ts");
    expect(text).toContain('interface Pages {\n    "/users/:id": true;\n  }');
    expect(text.match(/import\(.*\)/g)).toEqual(['import("./views/_layout.js")', 'import("./views/users/[id].js")']);
    expect([cli(folder, "pages").exitCode, await folder.read("pages.gen.ts")]).toEqual([1, "mine"]);
  });

  test("--watch follows added and deleted pages, and outlives a clash", async () => {
    using folder = scratch({ "pages/index.tsx": "" });
    using watcher = await launch(folder.path, ["bun", `${root}/cli.ts`, "pages", "--watch"], { ready: /Watching/ });
    const has = async (text) => (await folder.read("pages.gen.ts")).includes(text);
    folder.write("pages/a/b.tsx", "");
    await until(() => has("a/b.js"));
    folder.write("pages/a.b.tsx", "");
    await until(() => watcher.output.includes("are both for /a/b"));
    rmSync(`${folder.path}/pages/a`, { recursive: true });
    await until(() => has("a.b.js"));
    expect(await has("a/b.js")).toBe(false);
  }, 60_000);
});
