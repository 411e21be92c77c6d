// The manual's pages and their code, and a project to try that code in.

import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { compilerOptions } from "../../tsconfig.json";
import { root, scratch } from "../support/project.js";

export const pages = [
  "README.md",
  "CONTRIBUTING.md",
  ...readdirSync(`${root}/docs`)
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

export const text = (page) => readFileSync(join(root, page), "utf8");

/** The code blocks of a page, each with the block quote that follows it, if any. */
export const blocksOf = (markdown) =>
  [...markdown.matchAll(/^```(tsx?)\n([\s\S]*?)^```\n(?:\n> (.*))?/gm)].map(([, kind, code, quote]) => ({
    kind,
    code,
    quote,
  }));

export const blocks = (page) => blocksOf(text(page));

/** A project in which signalbox, and what the docs import beside it, are installed. */
export function project(files) {
  const tsconfig = JSON.stringify({ compilerOptions: { ...compilerOptions, noUnusedLocals: false } });
  const folder = scratch({ "tsconfig.json": tsconfig, ...files, "node_modules/.keep": "" });
  symlinkSync(root, `${folder.path}/node_modules/signalbox`);
  mkdirSync(`${folder.path}/node_modules/.bin`);
  symlinkSync(`${root}/cli.ts`, `${folder.path}/node_modules/.bin/signalbox`);
  for (const name of ["bun-types", "htm", "@happy-dom", "@shoelace-style", "@tanstack", "@valibot", "valibot", "zod"]) {
    symlinkSync(`${root}/node_modules/${name}`, `${folder.path}/node_modules/${name}`);
  }
  return folder;
}

/** Use with `await using`: a browser tab, and the warnings and uncaught errors that it has had. */
export async function watchedTab(browser, url) {
  const page = await browser.newPage();
  const problems = [];
  page.on("pageerror", (error) => problems.push(`${error}`));
  page.on("console", (message) => message.type() === "warning" && problems.push(message.text()));
  await page.goto(url);
  const sees = (name) => page.getByRole("heading", { name, exact: true }).waitFor();
  const click = (name) => page.getByRole("link", { name }).or(page.getByRole("button", { name })).click();
  return { page, problems, sees, click, [Symbol.asyncDispose]: () => page.close() };
}
