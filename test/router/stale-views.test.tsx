// Which views stay mounted for another record, and which are recreated because they hold a copy of the old record.

import { describe, expect, test } from "bun:test";
import {
  bindScope,
  computed,
  effect,
  field,
  form,
  inject,
  key,
  list,
  matches,
  memoryHistory,
  navigate,
  onCleanup,
  onMount,
  provide,
  reload,
  resource,
  routes,
  searchParam,
  selector,
  signal,
  store,
  untrack,
  when,
} from "signalbox";
import { captured } from "../support/helpers.js";
import { app, settle, slow } from "./support.js";

const at = (start) => ({ history: memoryHistory(start) });
const load = ({ params }) => ({ id: params.id, text: `text ${params.id}`, tags: ["a"] });

/** Goes from note 1 to note 2, and returns how many times `view` was created. `between` runs before the navigation. */
async function creations(view, between, fields) {
  using _warnings = captured("warn");
  let count = 0;
  const counted = (params, params$, { data }) => ++count && view({ params, params$, data });
  using page = app({ "/notes/:id": { load, view: counted, ...fields } }, at("/notes/1"));
  await between?.(page);
  await navigate("/notes/2");
  return count;
}

const click = (page) => page.element.querySelector("button").click();

describe("when params change, a view", () => {
  test("with a form saves each note under its own id", async () => {
    const saved = [];
    const view = (_params, params$, { data }) => {
      const note = form({ initial: data.peek(), submit: ({ text }) => saved.push([params$.peek().id, text]) });
      return <button onclick={note.submit} />;
    };
    using page = app({ "/notes/:id": { load, view } }, at("/notes/1"));
    await navigate("/notes/2");
    click(page);
    expect(saved).toEqual([["2", "text 2"]]);
  });

  const Text = ({ note }) => note.peek().text;

  test.each(
    Object.entries({
      "data.peek()": ({ data }) => data.peek().text,
      "data.get() in its body": ({ data }) => data.get().text,
      "params$.peek()": ({ params$ }) => params$.peek().id,
      "an untracked read beside a tracked one": ({ params$ }) => [
        untrack(() => params$.get().id),
        () => params$.get().id,
      ],
      "a component": ({ data }) => <Text note={data} />,
      "a computed of a computed": ({ data }) => <Text note={data.map((note) => ({ note })).map(({ note }) => note)} />,
      "a writable computed": ({ data }) => <Text note={computed(() => data.get(), { set: () => {} })} />,
      "a computed that does not track": ({ data }) => computed(() => data.peek().text),
      "the value of a branch": ({ data }) => when(data, (note$) => <Text note={note$} />),
      "a branch whose condition stays true": ({ data }) => when(data, () => <Text note={data} />),
      "a row that survives": ({ data }) =>
        list(
          () => data.get().tags,
          () => <Text note={data} />,
        ),
      onMount: ({ data }) => onMount(() => void data.peek()),
      "the fetcher of a resource": ({ params$ }) => resource(() => params$.peek().id).data,
      "a destructured param": ({ params: { id } }) => <button onclick={() => id} />,
      "a param beside tracked data": ({ params, data }) => [params.id, () => data.get().text],
    }),
  )("is recreated if it copied by %s", async (_name, view) => {
    expect(await creations(view)).toBe(2);
  });

  test.each(
    Object.entries({
      nothing: () => "text",
      "tracked params$ and a destructured param": ({ params: { id }, params$ }) => [id, () => params$.get().id],
      "tracked data": ({ data }) => data.map(({ text }) => text),
      "a branch on data": ({ data }) => when(data, (note$) => () => note$.get().text),
      "a branch with a fallback": ({ data }) => when(data, String, String),
      "a binding": ({ data }) => <input bind:value={computed(() => data.get().text, { set: () => {} })} />,
      "a field of a store": ({ data }) => <input bind:value={field(data.map(store), "text")} />,
      "a selector": ({ params$ }) => {
        const isCurrent = selector(() => params$.get().id);
        return () => isCurrent("1");
      },
      "a resource with a source": ({ params$ }) => resource(params$, ({ id }) => id).data,
      "a peek in an effect that tracks params$": ({ params$, data }) => void params$.subscribe(() => data.peek()),
      "a component in a live child that tracks data":
        ({ data }) =>
        () =>
          data.get() && <Text note={data} />,
      "an update of data": ({ data }) => void effect(() => data.update((note) => ({ ...note }))),
      "a handler": ({ data, params$ }) => <button onclick={() => [data.peek(), params$.get()]} />,
      "a handler that is bound to its scope": ({ data }) => <button onclick={bindScope(() => data.peek())} />,
    }),
  )("stays if it has only %s", async (_name, view) => {
    expect(await creations(view, (page) => page.element.querySelector("button")?.click())).toBe(1);
  });

  test("is recreated for a copy in a later branch, also if the branch opens while the next note loads", async () => {
    const isOpen = signal(false);
    const view = ({ data }) => when(isOpen, () => <Text note={data} />);
    expect(await creations(view)).toBe(1);
    expect(await creations(view, () => isOpen.set(true))).toBe(2);

    isOpen.set(false);
    const load = slow();
    using page = app({ "/:id": { load, view: (_params, _params$, context) => view(context) } }, at("/1"));
    load.calls[0].resolve({ text: "one" });
    await settle();
    navigate("/2");
    isOpen.set(true);
    load.calls[1].resolve({ text: "two" });
    await settle();
    expect(page.shows()).toBe("two");
  });

  test("follows its key alone", async () => {
    expect(await creations(({ data, params }) => data.peek().text + params.id, undefined, { key: () => 0 })).toBe(1);
    expect(await creations(() => "text", undefined, { key: ({ id }) => id })).toBe(2);
  });

  test("does not count the router's own reads as tracking", async () => {
    const stop = effect(() => void matches.get());
    const title = (params, data) => params.id + data.text;
    expect(await creations(({ params }) => params.id, undefined, { title })).toBe(2);
    expect(await creations(() => "text", undefined, { title })).toBe(1);
    stop();
  });

  test("gets the current param in a handler, and its own in a clean-up", async () => {
    const seen = [];
    const view = (params) => {
      onCleanup(() => seen.push(`left ${params.id}`));
      return <button onclick={() => seen.push(params.id)} />;
    };
    using page = app({ "/:id": view }, at("/1"));
    for (const path of ["/2", "/3"]) {
      await navigate(path);
      click(page);
    }
    expect(seen).toEqual(["2", "left 2", "3"]);
  });

  test("stays if the params that it read are the same", async () => {
    using page = app({ "/:team/:id": ({ team }) => <p>{team}</p> }, at("/a/1"));
    const { firstElementChild } = page.element;
    await navigate("/a/2");
    expect(page.element.firstElementChild).toBe(firstElementChild);
    await navigate("/b/2");
    expect(page.shows()).toBe("b");
  });

  test.each([({ id }) => id ?? "new", (params) => ({ id: "new", ...params }).id])(
    "is recreated when an optional param comes or goes: %s",
    async (view) => {
      using page = app({ "/edit/:id?": view }, at("/edit"));
      const seen = [page.shows()];
      for (const path of ["/edit/5", "/edit"]) seen.push((await navigate(path)) && page.shows());
      expect(seen).toEqual(["new", "5", "new"]);
    },
  );
});

describe("a copy of a layout's data", () => {
  const TEAM = key("team");

  test.each([
    ["child route", (member) => ({ children: { "/:id": member } }), (outlet) => outlet],
    ["nested router", () => ({ children: { "/:id": () => null } }), (_outlet, member) => nested(member)],
  ])("recreates only the %s that made it, and only when the layout's params change", async (_name, fields, inner) => {
    const created = [];
    const member = (_params, params$) => {
      const team = inject(TEAM).peek();
      created.push(team);
      return () => `${team} ${params$.get().id}`;
    };
    const view = (_params, _params$, { data, outlet }) =>
      created.push("layout") && provide(TEAM, data, () => inner(outlet, member));
    using page = app({ "/:team": { load: ({ params }) => params.team, view, ...fields(member) } }, at("/a/1"));
    for (const path of ["/a/2", "/b/2"]) await navigate(path);
    expect([page.shows(), created]).toEqual(["b 2", ["layout", "a", "b"]]);
  });

  function nested(member) {
    const element = <div />;
    routes(element, { "/:other/:id": member });
    return element;
  }
});

describe("for the same params, a view that copied its data", () => {
  function invoices() {
    let version = 0;
    const load = ({ query }) => `${query.get("id")}.${version++}`;
    return app({ "/": { load, view: (_params, _params$, { data }) => data.peek() } }, at("/?id=1"));
  }

  test("is recreated when a navigation loads another record by its query", async () => {
    using page = invoices();
    await navigate("?id=2");
    expect(page.shows()).toBe("2.1");
  });

  test("keeps its state through a reload, an unread query value, an anchor and its own searchParam", async () => {
    using page = invoices();
    await reload();
    await navigate("?id=1&tab=b");
    await navigate("#total");
    searchParam("id").set("3");
    await settle();
    expect(page.shows()).toBe("1.0");
  });
});
