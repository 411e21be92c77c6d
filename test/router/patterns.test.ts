import { expect, test } from "bun:test";
import fc from "fast-check";
import { href, matchRoute } from "signalbox/routes";
import { parseUrl } from "../../internal/router/url.js";
import { holds } from "../support/helpers.js";

test.each([
  ["/", "/", {}],
  ["/", "", {}],
  ["/", "/a", null],
  ["/users/:id", "/users/7", { id: "7" }],
  ["/users/:id", "#/users/7?tab=a#top", { id: "7" }],
  ["/users/:id", "//users//7/", { id: "7" }],
  ["/users/:id", "/users", null],
  ["/users/:id", "/users/7/edit", null],
  ["/:lang?/docs", "/docs", {}],
  ["/:lang?/docs", "/en/docs", { lang: "en" }],
  ["/:a?/:b?", "/x", { a: "x" }],
  ["/files/*", "/files", { "*": "" }],
  ["/files/*", "/files/a/b%20c", { "*": "a/b c" }],
  ["/files/*", "/filesystem", null],
  ["*", "/any/thing", { "*": "any/thing" }],
  ["/(shop)/cart", "/cart", {}],
  ["/café", "/caf%C3%A9", {}],
  ["/f/:name", "/f/a%2Fb", { name: "a/b" }],
  ["/s/:q", "/s/100%", { q: "100%" }],
  ["/s/:q", "/s/%2525", { q: "%25" }],
  ["/s/:q", "/s/a%20b-%E0", { q: "a b-%E0" }],
  ["/constructor", "/toString", null],
])("%s on %s gives %j", (pattern, path, params) => {
  expect(matchRoute(pattern, path)).toEqual(params);
});

test("__proto__ is just a name", () => {
  expect(Object.entries(matchRoute("/:__proto__", "/x"))).toEqual([["__proto__", "x"]]);
  const value = JSON.parse('{"__proto__":"x"}');
  expect(href("/:__proto__", value, value)).toBe("#/x?__proto__=x");
  expect(href("/:constructor?")).toBe("#/");
});

test.each(["/:", "/a/*/b", "/a*", "/:id.json", "/a?b", "/a#b", "/(open", "/:id/:id", "/:a??", 7])(
  "%p is refused",
  (pattern) => {
    expect(() => matchRoute(pattern, "/")).toThrow(`matchRoute(): got ${JSON.stringify(pattern)}; expected`);
  },
);

test("the hash is split first and decoded once", () => {
  const { path, query, anchor } = parseUrl("#/a%3Fb/?q=50%25&r=%E0&s=a+b%23?#c%20d#e");
  expect([path, [...query], anchor]).toEqual([
    "/a%3Fb",
    [
      ["q", "50%"],
      ["r", "%E0"],
      ["s", "a b#?"],
    ],
    "c d#e",
  ]);
});

test("href encodes, leaves out what is absent, and names a missing param", () => {
  expect(href("/(g)/:lang?/users/:id", { id: 0 }, { q: "a&b", tag: [1, 2], none: null })).toBe(
    "#/users/0?q=a%26b&tag=1&tag=2",
  );
  expect(href("/files/*", { "*": "a b/c" })).toBe("#/files/a%20b/c");
  expect(() => href("/users/:id", {})).toThrow("href(): got undefined; expected text for :id in /users/:id");
});

const odd = fc.string({
  unit: fc.oneof(fc.constantFrom(..."/?#%&=+.:*2F ", "%2F", "\ud800"), fc.string({ unit: "binary", maxLength: 1 })),
});

test("matchRoute inverts href for any text", () => {
  holds(
    fc.property(odd.filter(Boolean), odd, odd, (id, rest, q) => {
      const link = href("/u/:id/*", { id, "*": rest }, { q });
      expect(matchRoute("/u/:id/*", link)).toEqual({ id, "*": rest });
      expect(parseUrl(link).query.get("q")).toBe(q.toWellFormed());
    }),
    2000,
  );
});

test("no hash throws, however odd or long", () => {
  holds(fc.property(odd, (hash) => matchRoute("/:a?/*", hash) !== null && parseUrl(hash).path.startsWith("/")));
  for (const unit of ["/", "a/", "%", "%E0", "%41", "?", "#"])
    expect(matchRoute("*", unit.repeat(300_000))).not.toBeNull();
});
