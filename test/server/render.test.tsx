import { describe, expect, test } from "bun:test";
import htm from "htm/mini";
import {
  boundary,
  createElement,
  effect,
  href,
  inject,
  key,
  Link,
  list,
  mount,
  onCleanup,
  onMount,
  portal,
  provide,
  routes,
  signal,
  tags,
  tryInject,
  uniqueId,
  when,
} from "signalbox";
import { renderToString } from "signalbox/server";
import { captured, tick } from "../support/helpers.js";
import { root, run } from "../support/project.js";

const explode = () => JSON.parse("{");

test("control flow, context, tags and htm return what a page would have", () => {
  const [NAME, count, html] = [key("name"), signal(2), htm.bind(createElement)];
  const Name = () => <b>{inject(NAME)}</b>;
  const page = () => (
    <main class={["a", { b: count }]} hidden={() => count.get() > 5} data-on>
      {when(
        count,
        (count$) => (
          <>n={count$}</>
        ),
        explode,
      )}
      <ul>
        {list([1, 2], String, (id$, index$) => (
          <li>
            {id$}.{index$}
          </li>
        ))}
      </ul>
      {boundary(explode, () => "caught")}
      {provide(NAME, "Ada", () => (
        <Name />
      ))}
      {tags.i({ title: count }, "tag")}
      {html`<u>${count}</u>`}
      <svg viewBox="0 0 1 1">
        <a href="#a">
          <title>t</title>
        </a>
      </svg>
      <template>
        <p>{count}</p>
      </template>
      <p innerHTML="<em>raw</em>" />
    </main>
  );
  const target = <div />;
  mount(target, page);
  expect(renderToString(page)).toBe(target.innerHTML);
  expect(renderToString(() => [null, "a<", 1, () => [<br />]])).toBe("a&lt;1<br>");
  expect(
    renderToString(() => (
      <html lang="en">
        <body />
      </html>
    )),
  ).toBe('<!doctype html><html lang="en"><body></body></html>');
});

test.each([
  [() => <input bind:value={signal('a"b')} />, '<input value="a&quot;b">'],
  [() => <input type="number" value={() => 0} />, '<input type="number" value="0">'],
  [() => <input value="secret" type="PassWord" />, '<input type="PassWord">'],
  [
    () => <input type={() => "password"} bind:value={signal("secret")} prop:value="secret" />,
    '<input type="password">',
  ],
  [() => <input type="file" bind:files={signal([new File([], "a")])} />, '<input type="file">'],
  [() => <input type="checkbox" bind:checked={signal(true)} />, '<input type="checkbox" checked="">'],
  [() => <input type="checkbox" checked={() => false} />, '<input type="checkbox">'],
  [
    () => [1, 2].map((id) => <input type="radio" value={id} bind:group={signal(2)} />),
    '<input type="radio" value="1"><input type="radio" value="2" checked="">',
  ],
  [() => <textarea bind:value={signal("\n</textarea>")} />, "<textarea>\n\n&lt;/textarea&gt;</textarea>"],
  [
    () => (
      <select bind:value={signal("b")}>
        {list(["a", "b"], (id) => (
          <option>{id}</option>
        ))}
      </select>
    ),
    '<select><option>a</option><option selected="">b</option></select>',
  ],
  [
    () => (
      <select multiple value={[1]}>
        <optgroup>
          <option value={1} />
        </optgroup>
      </select>
    ),
    '<select multiple=""><optgroup><option value="1" selected=""></option></optgroup></select>',
  ],
  [() => <details bind:open={signal(true)} />, '<details open=""></details>'],
  [() => <p contenteditable bind:value={signal("<a\nb")} />, '<p contenteditable="true">&lt;a<br>b</p>'],
  [
    () => (
      <x-grid rows={[1]} size={2} zoom={false} bind:value={signal("v")}>
        child
      </x-grid>
    ),
    '<x-grid size="2" value="v">child</x-grid>',
  ],
  [
    () => <p style={{ marginTop: "1px", color: () => "red !important", top: null }} />,
    '<p style="margin-top: 1px; color: red !important;"></p>',
  ],
  [() => <Link href={href("/users/:id", { id: "a b" })}>u</Link>, '<a href="#/users/a%20b">u</a>'],
])("state becomes markup: %#", (render, html) => {
  expect(renderToString(render)).toBe(html);
});

test("nothing runs later, and nothing stays subscribed, also after a throw", async () => {
  for (const last of [() => "", explode, () => list([1], explode), () => onCleanup(explode)]) {
    const [count, log] = [signal(0), []];
    const note = (what) => () => void log.push(what);
    const Page = () => {
      onMount(note("mounted"));
      onCleanup(note("ended"));
      effect(() => void log.push(`effect ${count.get()}`));
      return (
        <p ref={note("ref")} onclick={note("click")}>
          {() => log.push(`read ${count.get()}`)}
          {last()}
        </p>
      );
    };
    const attempt = () => renderToString(() => <Page />);
    if (String(last).includes("explode") || last === explode) expect(attempt).toThrow(SyntaxError);
    else attempt();
    count.set(1);
    await tick();
    expect(log.filter((line) => line !== "read 0")).toEqual(["effect 0", "ended"]);
    expect(<p />).toBeInstanceOf(HTMLElement);
  }
});

test("a write during the render shows, it can be nested, and ids never repeat", () => {
  const title = signal("old");
  const Sets = () => title.set("new");
  expect(
    renderToString(() => (
      <p title={renderToString(() => <b />)}>
        {title}
        {when(
          () => title.get() === "new",
          () => "!",
        )}
        <Sets />
      </p>
    )),
  ).toBe('<p title="&lt;b&gt;&lt;/b&gt;">new!</p>');
  expect(new Set([renderToString(uniqueId), renderToString(uniqueId), uniqueId()]).size).toBe(3);
});

describe("what cannot be written safely", () => {
  test.each([
    "red; position: fixed",
    "red}",
    'url(a"b);top:0;x:")',
    '"open',
    "rgb(0",
    "a /* b",
    "a\\",
    "u\\72l(a)",
    "a{} top:0",
    '"a\nb"',
  ])("the style %j is dropped", (color) => {
    using warned = captured("warn");
    expect([renderToString(() => <p style={{ color, left: 0 }} />), warned.lines.length]).toEqual([
      '<p style="left: 0;"></p>',
      1,
    ]);
  });

  test("but not one that only looks so", () => {
    for (const value of [
      "url(data:image/png;base64,A/A=)",
      'url("a;b)")',
      "'a;\\'b'",
      "calc((1px + 2px) * 3) /* ; */",
    ]) {
      expect(renderToString(() => <p style={{ top: value }} />)).toContain("top: ");
    }
  });

  test("a name is dropped, or an error", () => {
    using warned = captured("warn");
    const props = {
      "a>b": 1,
      'c"': 1,
      "d e": 1,
      "attr:x=y": 1,
      onclick: "alert(1)",
      href: "javascript:1",
      style: { "a:b;c": 1 },
      "prop:tag": 1,
      "prop:localName": "x y",
    };
    expect([renderToString(() => <a {...props} />), warned.lines.length]).toEqual(["<a></a>", 7]);
    for (const tag of ["a>b", "img src=x", "", "1a", "plaintext"]) {
      expect(() => renderToString(() => createElement(tag))).toThrow("expected a tag that can be written as HTML");
    }
    expect(() => renderToString(() => <script type="text/template">{"</script>"}</script>)).toThrow(
      "cannot end the <script>",
    );
    expect(() => renderToString(() => <iframe>{["</ifr", "ame>"]}</iframe>)).toThrow("cannot end the <iframe>");
  });
});

test("what needs a page is a clear error", () => {
  const calls = {
    mount: () => mount(<p />, () => ""),
    portal: () => portal(() => ""),
    routes: () => routes("#app", {}),
  };
  for (const [name, call] of Object.entries(calls)) {
    expect(() => renderToString(call)).toThrow(`${name}(): it needs a page, so it cannot run inside renderToString()`);
  }
  const outside = <p />;
  expect(() => renderToString(() => outside)).toThrow("make it inside the function that is rendered");
  expect(() => renderToString(outside)).toThrow("expected a function, as in () => <Page />");
  expect(() => renderToString(async () => "")).toThrow("the function is async");
});

test("development warns of nestings that the parser changes, and of no others", () => {
  const warnings = (path) => {
    using warned = captured("warn");
    renderToString(() =>
      path.split(" ").reduceRight((child, tag) => (tag === "text" ? tag : createElement(tag, null, child)), null),
    );
    return warned.lines.length;
  };
  const wrong = [
    "p div",
    "p span ul",
    "a b a",
    "form div form",
    "table tr",
    "tbody div",
    "tr text",
    "div td",
    "h1 h2",
    "button button",
    "svg p",
    "br text",
  ];
  const right = [
    "p span",
    "p button div",
    "table tbody tr td p",
    "li ul li",
    "svg foreignObject p",
    "template tr",
    "html body div",
  ];
  expect([wrong.filter((path) => warnings(path) !== 1), right.filter(warnings)]).toEqual([[], []]);
});

const SCRIPT = `
  const before = Reflect.ownKeys(globalThis).length;
  const { defineElement, Link, list, tags, when } = await import(${JSON.stringify(`${root}/index.ts`)});
  const { renderToString } = await import(${JSON.stringify(`${root}/server.ts`)});
  defineElement("x-card", () => "inside");
  const html = renderToString(() => tags["x-card"]({ open: false }, when(1, () => list([typeof document], (text) => Link({ href: "/", children: text })))));
  await new Promise((resolve) => setTimeout(resolve));
  let message;
  try { tags.p(); } catch (error) { message = error.message; }
  const result = JSON.stringify([html, message, Reflect.ownKeys(globalThis).length - before]);`;
const RESULT = JSON.stringify([
  '<x-card><a href="#/">undefined</a></x-card>',
  "jsx(): no DOM; use renderToString()",
  0,
]);

test("it needs no DOM and sets no global, on Bun and in a worker", async () => {
  expect(run(root, "bun", "-e", `${SCRIPT} console.log(result)`).trim()).toBe(RESULT);
  const worker = new Worker(
    URL.createObjectURL(new Blob([`${SCRIPT} postMessage(result)`], { type: "text/javascript" })),
  );
  const { data, message } = await new Promise((resolve) => (worker.onmessage = worker.onerror = resolve));
  worker.terminate();
  expect(data ?? message).toBe(RESULT);
});

test("state reaches the markup of custom elements, and by prop: that of every control", () => {
  const cases = [
    [() => <x-a online="yes" onclick="run()" value={5} checked selected={false} />, '<x-a value="5" checked=""></x-a>'],
    [() => <x-a bind:value={signal("a")} />, '<x-a value="a"></x-a>'],
    [() => <x-a type="password" value="a" />, '<x-a type="password"></x-a>'],
    [() => <x-a prop:value={{}} />, "<x-a></x-a>"],
    [() => <button type="button" prop:value="b" />, '<button type="button" value="b"></button>'],
    [
      () => (
        <select prop:value="b">
          <option>a</option>
          <option prop:value="b" />
        </select>
      ),
      '<select><option>a</option><option value="b" selected=""></option></select>',
    ],
  ];
  expect(cases.map(([render]) => renderToString(render))).toEqual(cases.map(([, html]) => html));
});

test("a style value may have escapes, and brackets in a URL", () => {
  const style = { backgroundImage: "url(/a_[1].png)", fontFamily: "\\5FAE\\8F6F" };
  expect(renderToString(() => <p style={style} />)).toContain("url(/a_[1].png); font-family: \\5FAE\\8F6F;");
});

test("an app-wide value that is provided during a render lasts for that render", () => {
  const [USER, SITE] = [key("user"), key("site")];
  provide(SITE, "site");
  const Name = () => `${tryInject(USER) ?? "nobody"} ${inject(SITE)}`;
  const signedIn = () => {
    provide(USER, "Ada");
    provide(SITE, "hers");
    return <Name />;
  };
  expect([renderToString(signedIn), renderToString(() => <Name />)]).toEqual(["Ada hers", "nobody site"]);
});
