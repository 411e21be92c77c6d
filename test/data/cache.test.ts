import { afterAll, afterEach, describe, expect, jest, test } from "bun:test";
import fc from "fast-check";
import { fetchCache, fetchJson, HttpError, LruCache, memoize } from "signalbox/cache";
import { apiClient } from "signalbox/client";
import { SignalMap, SignalSet } from "signalbox/store";
import { holds, until } from "../support/helpers.js";

afterEach(() => jest.useRealTimers());

/** A memoized function that returns the number of the call that made the result. */
function numbered(options) {
  let calls = 0;
  return memoize(() => ++calls, options);
}

describe("memoize", () => {
  test("tells look-alike arguments apart", () => {
    const lists = [
      [],
      [undefined],
      [null],
      [1],
      ["1"],
      [1n],
      [0],
      [-0],
      [[]],
      [{}],
      [[undefined]],
      [new Array(1)],
      [{ a: undefined }],
      [1, 2],
      [[1, 2]],
      ["1,2"],
      ['\0["0":1,"1":2,"length":2]'],
      [new Date(1)],
      [new Set([1])],
      [new Map([[1, 1]])],
      [[Symbol("a")]],
      [[Symbol("a")]],
      [() => {}],
      [() => {}],
      [/a/],
      [/a/],
      [{ [Symbol.for("a")]: 1 }],
      [Number.NaN, 1],
      [null, 1],
    ];
    const call = numbered();
    for (const _ of [1, 2]) expect(lists.map((args) => call(...args))).toEqual(lists.map((_, index) => index + 1));
  });

  test("takes plain data by value, in any key order, shared or cyclic", () => {
    const call = numbered();
    const shared = { n: 1 };
    const ring = () => {
      const node = { next: { next: null } };
      node.next.next = node;
      return node;
    };
    expect([call({ a: shared, b: shared }), call({ b: { n: 1 }, a: { n: 1 } }), call(ring()), call(ring())]).toEqual([
      1, 1, 2, 2,
    ]);
  });

  test("what an object inherits from other data is part of its value", () => {
    const { create, assign } = Object;
    const greet = (name) => ({
      get greeting() {
        return `${name} ${this.to}`;
      },
    });
    const makers = [
      () => ({}),
      () => ({ lang: "fr" }),
      () => create({ lang: "fr" }),
      () => create({ lang: "en" }),
      () => create(create({ lang: "de" })),
      () => [create({ lang: "fr" })],
      () => [create({ lang: "en" })],
      () => assign(create({ lang: "en" }), { size: 1 }),
      () => create([1]),
      () => create([2]),
      () => assign(create(greet("hello")), { to: "a" }),
      () => assign(create(greet("bye")), { to: "a" }),
    ];
    const call = numbered();
    for (const _ of [1, 2]) expect(makers.map((make) => call(make()))).toEqual(makers.map((_, index) => index + 1));
    expect(call(create(new Date(1)))).not.toBe(call(create(new Date(2))));
    expect(call(create(new Map()))).not.toBe(call(new Map()));
  });

  test("a tracked collection counts by value", () => {
    const [call, map, set] = [numbered(), new SignalMap(), new SignalSet()];
    expect([call(map), call(map.set(1, 2)), call(set), call(set.add(1)), call(new Set([1]))]).toEqual([1, 2, 3, 4, 4]);
  });

  test("copes with data that is very deep, or doubles at each level", () => {
    const nest = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 0);
    const call = numbered();
    expect(
      [1, 2].flatMap(() => [call(nest(50_000, (inner) => [inner])), call(nest(60, (inner) => [inner, inner]))]),
    ).toEqual([1, 2, 1, 2]);
  });

  const primitive = fc.constantFrom(
    0,
    -0,
    1,
    "1",
    "",
    '"',
    ",",
    ":",
    "\0",
    "null",
    null,
    undefined,
    Number.NaN,
    true,
    1n,
  );
  const data = fc.anything({
    values: [primitive],
    key: fc.constantFrom("a", "0", "length", '":', "__proto__"),
    maxDepth: 2,
    maxKeys: 2,
  });

  test("two argument lists share a key exactly when they are equal", () => {
    const equal = (a, b) =>
      Object(a) === a && Object(b) === b
        ? Array.isArray(a) === Array.isArray(b) &&
          Object.keys(a).length === Object.keys(b).length &&
          Object.keys(a).every((key) => Object.hasOwn(b, key) && equal(a[key], b[key]))
        : Object.is(a, b);
    holds(
      fc.property(fc.array(fc.array(data, { maxLength: 2 }), { minLength: 30, maxLength: 30 }), (lists) => {
        const call = numbered();
        const results = lists.map((args) => call(...args));
        expect(results).toEqual(lists.map((args) => results[lists.findIndex((other) => equal(args, other))]));
        expect(new Set(results).size).toBe(
          lists.filter((args, index) => lists.findIndex((other) => equal(args, other)) === index).length,
        );
      }),
    );
  });

  test("changing an argument after the call does not corrupt the cache", () => {
    holds(
      fc.property(data, (value) => {
        const call = numbered();
        const argument = { items: [value] };
        call(argument);
        argument.items.push(1);
        expect([call(argument), call({ items: [value] })]).toEqual([2, 1]);
      }),
    );
  });

  test("caches falsy results, and has a key function, delete, clear and a bound", () => {
    const seen = [];
    const echo = memoize((value) => seen.push(value) && value);
    const values = [0, "", false, null, undefined, { $memo: 1, value: 2 }];
    for (const _ of [1, 2]) expect(values.map((value) => echo(value))).toEqual(values);
    expect([seen.length, echo.delete(0), echo.delete(0), echo.cache.size]).toEqual([6, true, false, 5]);
    for (let value = 0; value < 1500; value++) echo(value);
    expect(echo.cache.size).toBe(1000);
    echo.clear();
    expect(echo.cache.size).toBe(0);
    const byId = numbered(({ id }) => [id]);
    expect([byId({ id: 1, a: 1 }), byId({ id: 1, a: 2 }), byId({ id: 2 })]).toEqual([1, 1, 2]);
  });

  test("shares a call in flight, forgets a rejection, and counts ttl from fulfilment", async () => {
    jest.useFakeTimers();
    const calls = [];
    const load = memoize(() => calls[calls.push(Promise.withResolvers()) - 1].promise, { ttl: 100, cache: new Map() });
    const first = load();
    expect(load()).toBe(first);
    calls[0].reject(new Error("once"));
    expect(await first.catch(({ message }) => message)).toBe("once");
    const second = load();
    jest.advanceTimersByTime(500);
    calls[1].resolve("a");
    await second;
    jest.advanceTimersByTime(99);
    expect([await load(), calls.length]).toEqual(["a", 2]);
    jest.advanceTimersByTime(1);
    const third = load();
    load.clear();
    calls[2].resolve("cleared meanwhile");
    await third;
    expect(load.cache.size).toBe(0);
  });

  test("a key stays in proportion to data that shares its parts", () => {
    const shared = [...Array(1000).keys()];
    const call = numbered();
    call(shared.map(() => shared));
    expect([...call.cache.keys()][0].length).toBeLessThan(50_000);
  });

  test("a cache of your own gets every result, however many calls are in flight", async () => {
    const load = memoize(async (id) => id, { cache: new Map() });
    await Promise.all([...Array(1500).keys()].map((id) => load(id)));
    expect(load.cache.size).toBe(1500);
  });

  test("bad options are errors at once", () => {
    expect(() => new LruCache(2)).toThrow("LruCache(): got 2; expected an object of options");
    expect(() => numbered({ ttl: -1 })).toThrow("memoize(): got -1 for ttl; expected a number of at least 0");
    expect(() => numbered({ max: 0 })).toThrow("memoize(): got 0 for max");
    expect(() => numbered({ cache: new WeakMap() })).toThrow("expected a cache with get, set, has, delete and clear");
    expect(() => LruCache({ max: Number.NaN })).toThrow(RangeError);
    expect(() => fetchCache("/a", -1)).toThrow("fetchCache(): got -1 for ttl");
  });
});

test("LruCache agrees with a list kept in order of use", () => {
  jest.useFakeTimers();
  const step = fc.tuple(
    fc.constantFrom("get", "get", "set", "set", "set", "has", "delete", "clear"),
    fc.nat(5),
    fc.nat(4),
  );
  holds(
    fc.property(
      fc.integer({ min: 1, max: 4 }),
      fc.option(fc.nat(12), { nil: undefined }),
      fc.array(step, { maxLength: 60, size: "max" }),
      (max, ttl, steps) => {
        const cache = new LruCache({ max, ttl });
        let model = [];
        for (const [value, [method, key, wait]] of steps.entries()) {
          jest.advanceTimersByTime(wait);
          model = model.filter(({ at }) => !(Date.now() - at >= ttl));
          expect([...cache]).toEqual(model.map((entry) => [entry.key, entry.value]));
          const found = model.find((entry) => entry.key === key);
          const others = model.filter((entry) => entry !== found);
          expect(cache[method](key, value)).toBe(
            { get: found?.value, set: cache, has: !!found, delete: !!found }[method],
          );
          model = {
            get: found ? [...others, found] : model,
            set: [...others, { key, value, at: Date.now() }].slice(-max),
            has: model,
            delete: others,
            clear: [],
          }[method];
        }
      },
    ),
  );
});

describe("fetching", () => {
  let hits = 0;
  const held = [];
  const server = Bun.serve({
    hostname: "localhost",
    port: 0,
    routes: {
      "/echo": async (request) =>
        Response.json({
          hit: ++hits,
          method: request.method,
          type: request.headers.get("content-type"),
          user: request.headers.get("authorization"),
          body: await request.text(),
        }),
      "/status/:code": ({ params, url }) =>
        new Response(new URL(url).searchParams.get("body"), { status: +params.code, headers: { "retry-after": "7" } }),
      "/held": (request) => new Promise((answer) => held.push({ answer, signal: request.signal })),
    },
  });
  const url = (path) => server.url + path;
  afterAll(() => server.stop(true));

  test("fetchJson sends JSON, and returns undefined for an empty body", async () => {
    expect(await fetchJson(url("echo"), { json: { a: 1 } })).toMatchObject({
      method: "POST",
      type: "application/json",
      body: '{"a":1}',
    });
    expect([await fetchJson(url("status/204")), await fetchJson(url("status/200"))]).toEqual([undefined, undefined]);
  });

  test("fetchJson names a bad status or a body that is not JSON, without the query", async () => {
    const [json, text, page] = await Promise.all(
      ['422?body={"a":1}', "500?body=oops", "200?body=<html>"].map((path) =>
        fetchJson(url(`status/${path}`)).catch((error) => error),
      ),
    );
    expect([json instanceof HttpError, json.status, json.body, text.body]).toEqual([true, 422, { a: 1 }, "oops"]);
    expect(json.message).toBe(`fetchJson(): GET ${url("status/422")} answered 422`);
    expect(page.message).toContain('answered "<html>", which is not JSON');
  });

  test("fetchCache shares GETs by URL and headers, until they expire or are deleted", async () => {
    const as = (authorization, ttl = 60_000) => fetchCache(url("echo"), ttl, { headers: { authorization } });
    const [ada, again, bo] = await Promise.all([as("ada"), as("ada"), as("bo")]);
    expect([again, again === ada, bo.user]).toEqual([ada, false, "bo"]);
    expect([(await as("ada")).hit === ada.hit, (await as("ada", 0)).hit === ada.hit]).toEqual([true, false]);
    expect(fetchCache.delete(url("echo"))).toBe(true);
    expect((await as("bo")).hit).not.toBe(bo.hit);
    const post = () => fetchCache(url("echo"), 60_000, { json: 1 });
    expect((await post()).hit).not.toBe((await post()).hit);
  });

  test("an HttpError has the response's headers", async () => {
    for (const call of [fetchJson, fetchCache]) {
      expect(await call(url("status/429")).catch(({ headers }) => headers.get("retry-after"))).toBe("7");
    }
    expect([...new HttpError(500).headers]).toEqual([]);
  });

  test("a copy of an HttpError has no header, since one may be a secret", () => {
    const error = new HttpError(401, "no", "HTTP 401", new Headers({ "set-cookie": "session=1" }));
    expect(JSON.parse(JSON.stringify(error))).toEqual({ name: "HttpError", status: 401, body: "no" });
  });

  test("a Request, or an object that inherits its fields, serves as the init", async () => {
    const headers = { authorization: "ada" };
    for (const call of [(init) => fetchJson(url("echo"), init), (init) => fetchCache(url("echo"), 0, init)]) {
      for (const make of [(init) => new Request(url("elsewhere"), init), Object.create]) {
        for (const init of [{ method: "GET" }, { method: "DELETE" }, { method: "PUT", body: "é" }]) {
          expect(await call(make({ ...init, headers }))).toMatchObject({ body: "", ...init, user: "ada" });
        }
        await expect(call(make({ signal: AbortSignal.abort() }))).rejects.toMatchObject({ name: "AbortError" });
      }
    }
    await expect(fetchJson(url("echo"), { json: Symbol("a") })).rejects.toThrow(
      "got Symbol(a); expected data for json",
    );
  });

  test.each([
    // The init, whether it takes a fresh and a stale answer, and whether its own answer is kept.
    [{ cache: "default" }, true, false, true],
    [{ cache: "no-store" }, false, false, false],
    [{ cache: "reload" }, false, false, true],
    [{ cache: "no-cache" }, false, false, true],
    [{ cache: "force-cache" }, true, true, true],
    [{ cache: "only-if-cached", mode: "same-origin" }, true, true, false],
    [{ headers: { "If-None-Match": '"a"' } }, false, false, false],
  ])("fetchCache follows the cache mode of %j", async (init, takesFresh, takesStale, keeps) => {
    const hit = async (ttl, init) => (await fetchCache(url("echo"), ttl, init)).hit;
    const plain = () => hit(60_000, { headers: init.headers });
    fetchCache.clear();
    expect((await hit(60_000, init)) === (await plain())).toBe(keeps);
    expect((await plain()) === (await hit(60_000, init))).toBe(takesFresh);
    expect((await plain()) === (await hit(0, init))).toBe(takesStale);
  });

  test("a reload replaces the answer, and wins over an older request that ends later", async () => {
    fetchCache.clear();
    const older = fetchCache(url("held"));
    await until(() => held.length === 1);
    const newer = fetchCache(url("held"), 1000, { cache: "reload" });
    await until(() => held.length === 2);
    held.pop().answer(Response.json("new"));
    await newer;
    held.pop().answer(Response.json("old"));
    expect([await older, await fetchCache(url("held"))]).toEqual(["old", "new"]);
    fetchCache.clear();
  });

  test("every spelling of a URL is one entry, which a write to it forgets", async () => {
    const hit = async (address) => (await fetchCache(address)).hit;
    const main = url("echo?q=é");
    const spellings = [
      new URL(main),
      `${main}#part`,
      url("a/../echo?q=%C3%A9"),
      main.replace("localhost", "LOCALHOST"),
    ];
    for (const spelling of spellings) {
      const first = await hit(main);
      expect([await hit(spelling), fetchCache.delete(spelling), fetchCache.delete(main)]).toEqual([first, true, false]);
    }
    await hit(main);
    await fetchCache(main, 0, { method: "DELETE" });
    expect(fetchCache.delete(main)).toBe(false);
  });

  test("fetchCache forgets a failure, and one caller's abort spares the others", async () => {
    const failed = fetchCache(url("held")).catch(({ status }) => status);
    await until(() => held.length);
    held.pop().answer(new Response(null, { status: 503 }));
    expect(await failed).toBe(503);

    const controller = new AbortController();
    const results = [
      fetchCache(url("held"), 1000, { signal: controller.signal }).catch(({ name }) => name),
      fetchCache(url("held")),
    ];
    await until(() => held.length);
    controller.abort();
    held.pop().answer(Response.json("fine"));
    expect(await Promise.all(results)).toEqual(["AbortError", "fine"]);
  });

  test("the request itself is aborted once nobody wants it", async () => {
    fetchCache.clear();
    for (const call of [(init) => fetchJson(url("held"), init), (init) => fetchCache(url("held"), 1000, init)]) {
      const controller = new AbortController();
      const result = call({ signal: controller.signal }).catch(({ name }) => name);
      await until(() => held.length);
      controller.abort();
      expect(await result).toBe("AbortError");
      const { signal } = held.pop();
      await until(() => signal.aborted);
    }
  });
});

test("an error's message has no user name or password", async () => {
  using server = Bun.serve({
    hostname: "localhost",
    port: 0,
    fetch: ({ url }) => new Response("<p>", { status: url.includes("gone") ? 404 : 200 }),
  });
  const { host } = server.url;
  const urls = [
    `http://ada:s3cret@${host}/gone/@me`,
    `HTTP://s3cret@${host}/html`,
    new URL(`http://a:s3cret@x@${host}/gone`),
  ];
  const messages = await Promise.all(urls.map((url) => fetchJson(url).catch(({ message }) => message)));
  expect(messages.map((message) => message.replace(host, "host").split(" answered")[0])).toEqual([
    "fetchJson(): GET http://host/gone/@me",
    "fetchJson(): HTTP://host/html",
    "fetchJson(): GET http://host/gone",
  ]);
});

test("fetchCache keeps no answer for a call that might have refused it", async () => {
  let asked = 0;
  using server = Bun.serve({
    hostname: "localhost",
    port: 0,
    fetch: ({ url }) => (url.endsWith("/old") ? Response.redirect("/new") : Response.json(++asked)),
  });
  const get = (init) => fetchCache(`${server.url}old`, 60_000, init).catch(() => "refused");
  const answers = [];
  for (const init of [{}, { redirect: "follow", integrity: "" }, { redirect: "error" }, { redirect: "manual" }]) {
    answers.push(await get(init));
  }
  for (const init of [{ integrity: "sha256-AAAA" }, { mode: "same-origin" }, { referrerPolicy: "no-referrer" }])
    await get(init);
  expect([answers, asked]).toEqual([[1, 1, "refused", "refused"], 4]);
});

describe("a write empties fetchCache", () => {
  const writes = {
    fetchJson: (url) => fetchJson(url, { json: 1 }),
    fetchCache: (url) => fetchCache(url, 0, { method: "delete" }),
    apiClient: (url) => apiClient({ base: url })("PUT /user"),
    "a failed request": (url) => fetchJson(`${url}/fail`, { method: "POST" }).catch(() => {}),
  };

  test.each(Object.entries(writes))("through %s, requests in flight included", async (_name, write) => {
    let [user, gate, arrivals] = [0, undefined, 0];
    using server = Bun.serve({
      hostname: "localhost",
      port: 0,
      async fetch({ method, url }) {
        if (method !== "GET") return Response.json(++user, { status: url.endsWith("fail") ? 500 : 200 });
        const [seen, held] = [user, gate];
        arrivals++;
        await held?.promise;
        return Response.json(seen);
      },
    });
    const me = () => fetchCache(`${server.url}me`);
    const signIn = () => write(`${server.url}session`);
    const seen = [await me(), await fetchJson(`${server.url}other`).then(me), arrivals];
    await signIn();
    const held = Promise.withResolvers();
    gate = held;
    const older = me();
    await until(() => arrivals === 3);
    gate = undefined;
    await signIn();
    seen.push(await me());
    held.resolve();
    expect([...seen, await older, await me(), arrivals]).toEqual([0, 0, 2, 2, 1, 2, 4]);
  });
});

describe("a memoized method", () => {
  function name(suffix) {
    return [this.name + suffix];
  }

  test("keeps each object's results apart, and deletes them for all", () => {
    const method = memoize(name);
    const [ada, bo, twin] = ["Ada", "Bo", "Bo"].map((name) => ({ name, method }));
    const first = [ada.method("!"), bo.method("!"), twin.method("!")];
    expect([first.join(), first[1] === first[2], bo.method("!") === first[1]]).toEqual(["Ada!,Bo!,Bo!", false, true]);
    expect([...method.cache.keys()]).toContain("!");
    expect([method.delete("!"), method.cache.size]).toEqual([true, 0]);
  });

  test("shares results if it does not use this, or if its key does", () => {
    const plain = memoize((id) => [id]);
    const keyed = memoize(name, function (suffix) {
      return this.name + suffix;
    });
    const [a, b] = [1, 2].map(() => ({ name: "Ada", plain, keyed }));
    expect([a.plain(1) === b.plain(1), a.keyed("!") === b.keyed("!")]).toEqual([true, true]);
  });
});
