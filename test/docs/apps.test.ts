// The manual's whole apps, under a real server and browser: the scaffold, the tutorial, and routing by real paths.

import { expect, test } from "bun:test";
import { until } from "../support/helpers.js";
import { attempt, launch, root, run } from "../support/project.js";
import { inBrowser } from "../support/slow.js";
import { isFull } from "../support/tiers.js";
import { tool } from "../support/toolchains.js";
import { blocks, blocksOf, project, text, watchedTab } from "./pages.js";

const MINUTES = 5 * 60_000;

function scaffold() {
  const folder = project({ "package.json": '{ "type": "module" }' });
  run(folder.path, "bun", `${root}/cli.ts`, "init");
  // The checkout has Bun's types under their other name.
  folder.write("node_modules/@types/bun/index.d.ts", '/// <reference types="bun-types" />');
  return folder;
}

async function post({ page, click, sees }, notice) {
  await page.getByLabel("Text").fill(notice);
  await click("Post");
  await sees("Notices");
  await page.getByRole("listitem").getByText(notice).waitFor();
}

async function signIn({ page, click }, password) {
  await page.getByLabel("Password").fill(password);
  await click("Sign in");
}

/** What each step of the tutorial says will happen. */
const STEPS = [
  async ({ click, sees }) => {
    await click("Clicked 0 times");
    await click("Call the API");
    await sees("Hello, world");
  },
  async ({ click }) => {
    await click("Clicked 0 times, which is even");
    await click("Clicked 1 times, which is odd");
  },
  async ({ page, click, sees }) => {
    await click("Post a notice");
    await sees("New notice");
    await page.goBack();
    await sees("Notices");
  },
  async (_, server) => {
    expect(await (await fetch(`${server.url}api/notices`)).json()).toEqual([]);
    await until(() => server.output.includes("[api] GET /api/notices 200"));
  },
  ({ page }) => page.getByText("Nothing yet.").waitFor(),
  async (tab) => {
    await tab.click("Post a notice");
    await tab.click("Post");
    await tab.page.getByText("Write something first.").waitFor();
    await tab.page.getByLabel("Text").fill("a".repeat(201));
    await tab.click("Post");
    await tab.page.getByText("Keep it to 200 characters.").waitFor();
    await post(tab, "<b>first</b>");
  },
  async (tab, server, password = "letmein") => {
    expect(
      (
        await fetch(`${server.url}api/notices`, {
          method: "POST",
          body: '{"text":"no"}',
          headers: { "content-type": "application/json" },
        })
      ).status,
    ).toBe(401);
    await tab.click("Post a notice");
    await signIn(tab, "wrong");
    await tab.page.getByText("That did not work.").waitFor();
    await signIn(tab, password);
    await tab.sees("New notice");
    await tab.page.reload();
    await post(tab, `signed with ${password}`);
    await tab.click("Post a notice");
    await tab.click("Sign out");
    await tab.sees("Sign in");
  },
];

test.skipIf(!isFull)(
  "the linter, as the manual sets it up, flags a signal as a condition, and passes the scaffold and the example",
  () => {
    using folder = scaffold();
    folder.write(".oxlintrc.json", /```json\n([^`]*)/.exec(text("docs/debugging.md"))[1]);
    const lint = (cwd, ...paths) => {
      const command = [
        `OXLINT_TSGOLINT_PATH=${tool(".bin/tsgolint")}`,
        "node",
        tool("oxlint/bin/oxlint"),
        "--type-aware",
      ];
      const { stdout } = attempt(
        cwd,
        "env",
        ...command,
        "--config",
        `${folder.path}/.oxlintrc.json`,
        "--format",
        "json",
        ...paths,
      );
      const { diagnostics, number_of_files } = JSON.parse(stdout);
      expect(number_of_files).toBeGreaterThan(0);
      return diagnostics.map(({ code, filename, labels }) => `${filename}:${labels[0].span.line} ${code}`).sort();
    };
    expect([lint(folder.path, "app.tsx", "server.ts"), lint(root, "example")]).toEqual([[], []]);
    folder.write(
      "wrong.tsx",
      `import { type Live, signal } from "signalbox"; const open = signal(false);
      export const a = <p>{open && <b />}</p>;
      export const b = open ? "a" : "b";
      export const c = !open;
      export const D = ({ error }: { error?: Live<string> }) => <p aria-invalid={() => !!error} />;
      export const E = ({ busy }: { busy: Live<boolean> }) => <p>{busy && <b />}</p>;
      export const fine = (name?: string, count = 0) => [name && 1, count && 1, open.get() && 1];`,
    );
    expect(lint(folder.path, "wrong.tsx")).toEqual(
      [2, 3, 4, 5, 6].map((line) => `wrong.tsx:${line} typescript(strict-boolean-expressions)`),
    );
  },
  MINUTES,
);

test("after init, a style sheet's import type-checks", () => {
  using folder = scaffold();
  folder.write(
    "styled.ts",
    'import "./style.css"; import classes from "./card.module.css"; export const name = classes["card"];',
  );
  expect(attempt(folder.path, "tsc").output).toBe("");
});

inBrowser("Chromium", (session) => {
  test(
    "each step of the tutorial type-checks and does what it says, with no warning",
    async () => {
      using folder = scaffold();
      const sections = text("docs/tutorial.md")
        .split(/^## \d\. /m)
        .slice(1);
      expect(sections).toHaveLength(STEPS.length + 1);
      for (const [index, step] of STEPS.entries()) {
        for (const { code } of blocksOf(sections[index])) folder.write(/^\/\/ (\S+)/.exec(code)[1], code);
        expect(attempt(folder.path, "tsc").output).toBe("");
        using server = await launch(folder.path, ["bun", "run", "dev"]);
        await using tab = await watchedTab(session.browser, server.url);
        await step(tab, server);
        expect(tab.problems).toEqual([]);
      }

      run(folder.path, "bun", "run", "build");
      using server = await launch(folder.path, ["bun", "run", "start"], {
        PASSWORD: "secret",
        DATABASE: `${folder.path}/notices.sqlite`,
      });
      await using tab = await watchedTab(session.browser, server.url);
      await tab.page.getByText("<b>first</b>").waitFor();
      await STEPS.at(-1)(tab, server, "secret");
      expect(tab.problems).toEqual([]);
    },
    MINUTES,
  );

  test.each(["/", "/app"])(
    "with real paths under %s, a deep link and a reload work, in production too",
    async (base) => {
      using folder = scaffold();
      const prefix = base.slice(1) && `${base.slice(1)}/`;
      let { code } = blocks("docs/navigation.md").find(({ code }) => code.includes("Bun.serve"));
      if (prefix) code = code.replace(/\.\.\.serveShell.* \/\/ for a base: (.*)/, "$1,");
      const listen =
        'const server = Bun.serve({ hostname: "localhost", development: process.env.NODE_ENV !== "production",';
      folder.write("server.ts", `${code.replace("Bun.serve({", listen)}console.log(\`\${server.url}\`);`);
      folder.write(
        "user.tsx",
        'import { Link } from "signalbox"; export default (_, p$) => [<h1>{() => p$.get().id}</h1>, <Link href="../../8/posts">Next</Link>];',
      );
      folder.write(
        "app.tsx",
        `import { pathHistory, routes } from "signalbox";
      routes("#app", { "/users/:id/posts": { lazy: () => import("./user.js") } }, { history: pathHistory("${base}") });`,
      );
      run(folder.path, "bun", "run", "build");
      for (const script of ["dev", "start"]) {
        using server = await launch(folder.path, ["bun", "run", script]);
        await using tab = await watchedTab(session.browser, `${server.url}${prefix}users/a.b/posts`);
        await tab.sees("a.b");
        await tab.click("Next");
        await tab.sees("8");
        await tab.page.reload();
        await tab.sees("8");
        expect(tab.page.url()).toBe(`${server.url}${prefix}users/8/posts`);
        await tab.page.goBack();
        await tab.sees("a.b");
        expect([(await fetch(`${server.url}api/none`)).status, tab.problems]).toEqual([404, []]);
      }
    },
    MINUTES,
  );
});
