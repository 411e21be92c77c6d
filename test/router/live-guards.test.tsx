// What happens to a page, its data and its draft when a signal that its guard reads changes.
import { expect, test } from "bun:test";
import { form, loadError, memoryHistory, navigate, optimistic, reload, signal, store } from "signalbox";
import { captured, tick } from "../support/helpers.js";
import { app, settle, slow } from "./support.js";

const at = (start) => ({ history: memoryHistory(start) });
const create = (initial) => form({ initial, submit() {} });

test("the next user does not see the last user's data during a save", async () => {
  const user = signal("ada");
  const save = slow();
  let d;
  using page = app(
    {
      "/b": {
        guard: () => !!user.get(),
        load: async () => `${user.peek()}'s`,
        view: (_, __, { data }) => {
          d = data;
          return <i>{data}</i>;
        },
      },
    },
    at("/b"),
  );
  await settle();
  optimistic(d, (t) => `${t} edit`, save);
  user.set("bo");
  await tick();
  const shown = page.shows();
  save.calls[0].resolve();
  await tick();
  expect([shown, page.shows()]).toEqual(["bo's", "bo's"]);
});

test("a loader that refreshes the user does not loop", async () => {
  using errors = captured("error");
  const auth = store({ user: { name: "ada" } });
  let loads = 0;
  using page = app(
    {
      "/n": {
        guard: () => !!auth.user,
        load: async () => {
          loads++;
          await tick();
          auth.user = { name: "ada" };
          return "x";
        },
        view: (_, __, { data }) => <p>{data}</p>,
      },
    },
    at("/n"),
  );
  await Bun.sleep(100);
  expect([page.shows(), errors.lines]).toEqual(["x", []]);
  expect(loads).toBeLessThanOrEqual(2);
});

test("a view that refreshes the user does not loop", async () => {
  using errors = captured("error");
  const auth = store({ user: { name: "ada" } });
  let views = 0,
    loads = 0;
  const view = (_, __, { data }) => {
    create(data.peek());
    if (++views < 100)
      tick().then(() => {
        auth.user = { name: "ada" };
      });
    return <p />;
  };
  using _page = app({ "/n": { guard: () => !!auth.user, load: async () => ({ now: ++loads }), view } }, at("/n"));
  await Bun.sleep(100);
  expect([views, errors.lines]).toEqual([1, []]);
});

test("a token refresh keeps the draft, also if the data has a Set", async () => {
  const token = signal("t1");
  let f;
  using _page = app(
    {
      "/n": {
        guard: () => !!token.get(),
        load: async () => ({ text: "a", tags: new Set(["x"]) }),
        view: (_, __, { data }) => {
          f = create({ text: data.peek().text });
          return <p />;
        },
      },
    },
    at("/n"),
  );
  await settle();
  f.values.text = "draft";
  token.set("t2");
  await tick();
  expect(f.values.text).toBe("draft");
});

test("a retry of a failed query recreates a view that copied data", async () => {
  using _errors = captured("error");
  let f,
    down = false;
  using _page = app(
    {
      "/n": {
        load: async ({ query }) => {
          const id = query.get("id");
          if (down) throw new Error("net");
          return { text: id };
        },
        view: (_, __, { data }) => {
          f = create(data.peek());
          return <p>{() => (loadError.get() ? "!" : "")}</p>;
        },
      },
    },
    at("/n?id=1"),
  );
  await tick();
  down = true;
  await navigate("?id=2");
  down = false;
  await reload();
  await tick();
  expect(f.values.text).toBe("2");
});
