// Creates docs/api.md from the package's declaration files and their JSDoc.
//
// The TypeScript that checks the source has no compiler API, so this reads its output with the older TypeScript that the
// toolchain tests install.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../package.json" with { type: "json" };

const root = join(import.meta.dir, "..");
const ts = require(join(root, "test/package/toolchains/node_modules/typescript"));

/** Each subpath's guides, in the order that they are searched for an export's name. */
const GUIDES: Record<string, string[]> = {
  signals: ["signals", "debugging"],
  shared: ["signals"],
  jsx: ["jsx", "components"],
  "jsx-runtime": ["jsx"],
  "jsx-dev-runtime": ["jsx"],
  form: ["forms"],
  routes: ["routing", "navigation"],
  pages: ["pages"],
  resource: ["data"],
  cache: ["data"],
  timing: ["data"],
  client: ["endpoints"],
  store: ["state"],
  storage: ["state"],
  element: ["elements"],
  tags: ["elements"],
  debug: ["debugging"],
  logger: ["logging"],
  server: ["endpoints", "serving", "server-jsx", "deploying"],
  hot: ["serving"],
};

/** A longer declaration is shown without its body. */
const MAX_LINES = 40;

/** The members of the compiler's symbols and nodes that this file uses. */
interface ExportSymbol {
  name: string;
  flags: number;
  declarations: DeclarationNode[];
}
interface DeclarationNode {
  parent: DeclarationNode;
  type?: { typeName?: object };
  jsDoc?: { comment?: unknown }[];
  getSourceFile(): object;
}

interface ReferenceEntry {
  name: string;
  isValue: boolean;
  signature: string;
  summary: string;
}

interface Section {
  link: string;
  heading: string;
  text: string;
}

const anchorOf = (heading: string) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

/** Returns the sections of a guide. The first is its introduction. */
function sectionsOf(guide: string): Section[] {
  return readFileSync(join(root, `docs/${guide}.md`), "utf8")
    .split(/^(?=#{2,3} )/m)
    .map((text) => {
      const heading = /^#+ (.*)/.exec(text)![1]!;
      return { link: `[${heading}](${guide}.md#${anchorOf(heading)})`, heading, text };
    });
}

/** Returns the section whose heading has `name`, or else the one that uses `name` as code most often. */
function sectionAbout(name: string, sections: Section[]): Section | undefined {
  const uses = ({ text }: Section) => text.split(new RegExp(`[\`<]${name}\\b|\\b${name}[(<]`)).length - 1;
  const [best] = sections
    .filter((section) => section.text.startsWith("##") && uses(section))
    .sort((a, b) => uses(b) - uses(a));
  // A subheading, as under "Details", is about a special case.
  return (
    sections.find(({ heading, text }) => text.startsWith("## ") && new RegExp(`\`${name}[\`(]`).test(heading)) ?? best
  );
}

/** Returns the section for an export. A type that no guide names goes with a function that it mentions or that uses it. */
function findSection({ name, summary }: ReferenceEntry, siblings: ReferenceEntry[], sections: Section[]): Section {
  const values = siblings.filter(({ isValue }) => isValue);
  const related = [
    ...values.filter((value) => summary.includes(`\`${value.name}\``)),
    ...values.filter((value) => new RegExp(`\\b${name}\\b`).test(value.signature)),
  ];
  return (
    [name, ...related.map((value) => value.name)].map((each) => sectionAbout(each, sections)).find(Boolean) ??
    sections[0]!
  );
}

/** Returns the contents of docs/api.md. `folder` holds the declaration files. */
export function createApiDocs(folder: string): string {
  const subpaths = Object.keys(manifest.exports).flatMap((key) => /^\.\/([\w-]+)$/.exec(key)?.[1] ?? []);
  const unlisted = subpaths.find((subpath) => !GUIDES[subpath]);
  if (unlisted) throw new Error(`scripts/api-docs.ts: add a guide for signalbox/${unlisted} to GUIDES`);
  const fileOf = (subpath: string) => join(folder, `${subpath.replace("-dev-", "-")}.d.ts`);
  const program = ts.createProgram([...subpaths, "index"].map(fileOf), { module: ts.ModuleKind.Preserve, types: [] });
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const exportsOf = (subpath: string): ExportSymbol[] =>
    checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(fileOf(subpath))));
  const resolve = (symbol: ExportSymbol): ExportSymbol =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

  /** Replaces an alias such as `type Signal<T> = Types.Signal<T>` with the declaration that it stands for. */
  function expand(node: DeclarationNode, name: string): DeclarationNode[] {
    const target =
      ts.isTypeAliasDeclaration(node) &&
      node.type?.typeName &&
      resolve(checker.getSymbolAtLocation(node.type.typeName));
    return target && target.name === name
      ? target.declarations
      : [ts.isVariableDeclaration(node) ? node.parent.parent : node];
  }

  function print(node: DeclarationNode): string {
    const printed: string = printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile());
    const text = printed
      .replace(/^(export )?(declare )?/, "")
      .replace(/\bTypes\.|import\("[^"]*"\)\./g, "")
      .replace(/^ +/gm, (indent) => indent.slice(indent.length / 2));
    const lines = text.split("\n").filter((line) => !/^\s*#private;/.test(line));
    return lines.length > MAX_LINES ? `${lines[0]} … }` : lines.join("\n");
  }

  function describe(exported: ExportSymbol): ReferenceEntry {
    const symbol = resolve(exported);
    const nodes = symbol.declarations.flatMap((node) => expand(node, symbol.name));
    const comment = [...symbol.declarations, ...nodes].map((node) => node.jsDoc?.at(-1)?.comment).find(Boolean);
    // A sentence ends at a full stop that is outside backticks.
    const summary = /^(`[^`]*`|[^`])*?(\.(?= |$)|$)/.exec(
      (ts.getTextOfJSDocComment(comment) ?? "").replace(/\s+/g, " "),
    )![0];
    return {
      name: exported.name,
      isValue: !!(symbol.flags & ts.SymbolFlags.Value),
      signature: nodes.map(print).join("\n"),
      summary,
    };
  }

  const inRoot = new Set(exportsOf("index").map(resolve));
  const undocumented: string[] = [];
  const modules = Object.entries(GUIDES).map(([subpath, guides]) => {
    const title = `## \`signalbox/${subpath}\``;
    if (subpath === "jsx-dev-runtime")
      return { subpath, names: [], text: `${title}\n\nThe same module as \`signalbox/jsx-runtime\`.` };
    const symbols = exportsOf(subpath);
    const entries = symbols.map(describe).sort((a, b) => +b.isValue - +a.isValue || a.name.localeCompare(b.name, "en"));
    undocumented.push(...entries.filter(({ summary }) => !summary).map(({ name }) => `${name} (${subpath})`));
    const outside = symbols.filter((symbol) => !inRoot.has(resolve(symbol))).map(({ name }) => `\`${name}\``);
    const where =
      outside.length === symbols.length
        ? "The root does not export these."
        : `The root also exports these${outside.length ? `, except ${outside.join(", ")}` : ""}.`;
    const sections = guides.flatMap(sectionsOf);
    const parts = entries.map(
      (entry) =>
        `### \`${entry.name}\`\n\n${entry.summary} Guide: ${findSection(entry, entries, sections).link}.\n\n\`\`\`typescript\n${entry.signature}\n\`\`\``,
    );
    return {
      subpath,
      names: entries.filter(({ isValue }) => isValue).map(({ name }) => `\`${name}\``),
      text: [title, where, ...parts].join("\n\n"),
    };
  });
  if (undocumented.length) throw new Error(`scripts/api-docs.ts: write a JSDoc comment for ${undocumented.join(", ")}`);
  const index = modules
    .filter(({ names }) => names.length)
    .map(({ subpath, names }) => `| [\`signalbox/${subpath}\`](#signalbox${subpath}) | ${names.join(", ")} |`);
  return `# API reference

<!-- Generated from the source's JSDoc by \`npm run api\`. Do not edit. -->

Every export, by subpath. In each subpath, functions and values come first, and types follow.

| Subpath | Functions and values |
| --- | --- |
${index.join("\n")}

${modules.map(({ text }) => text).join("\n\n")}
`;
}
