import { afterAll, beforeEach, describe, expect, test } from "bun:test";
import fc from "fast-check";
import { configureLogs, createLogger, getLogLevel, loggedRequest, loggedRoutes, setLogLevel } from "signalbox/logger";
import { project } from "../docs/pages.js";
import { captured, holds, until } from "../support/helpers.js";
import { attempt } from "../support/project.js";

const log = createLogger("[t]");
let lines;
/** The lines without their times. */
const bare = () => lines.map((line) => line.slice(25).replace(/ [\d.]+ms/, " Nms"));

beforeEach(() => {
  lines = [];
  setLogLevel("info");
  configureLogs({ format: "text", write: (line) => lines.push(line) });
});
afterAll(() => configureLogs({ write: undefined }));

describe("lines", () => {
  test("carry time, level and tag, from the level up", () => {
    log.debug("hidden");
    log.info("a", 1, { b: [2n, undefined] }, new Map([[1, 2]]));
    setLogLevel("silent");
    log.error("hidden");
    expect(lines[0]).toMatch(/^\d{4}-\d\d-\d\dT[\d:.]{12}Z /);
    expect([bare(), getLogLevel()]).toEqual([['INFO  [t] a 1 {"b":["2","undefined"]} [[1,2]]'], "silent"]);
  });

  test("keep an error's stack and cause, as text and as JSON", () => {
    const error = new Error("outer", { cause: Object.assign(new TypeError("inner"), { code: 7 }) });
    log.error("failed", error);
    configureLogs({ format: "json" });
    log.error("failed", { id: 1 }, error);
    expect(lines[0]).toMatch(
      /failed Error: outer\n {4}at .*logger\.test[\s\S]*\n {2}caused by TypeError: inner \{"code":7\}\n {4}at /,
    );
    expect(JSON.parse(lines[1])).toMatchObject({
      level: "error",
      tag: "[t]",
      message: "failed",
      data: [{ id: 1 }],
      error: { stack: error.stack, cause: { message: "inner", code: 7 } },
    });
  });

  test.each(["text", "json"])("cannot be forged (%s)", (format) => {
    configureLogs({ format });
    const nasty = fc.string({
      unit: fc.constantFrom("\n", "\r", "\x1b[2J", "\x85", "\u2028", "\u202e", "    at x", "@", "a"),
    });
    holds(
      fc.property(nasty, (text) => {
        createLogger(text).warn(
          text,
          { [text]: text },
          Object.assign(new Error(text, { cause: text }), { name: text }),
        );
        const line = lines.pop();
        expect(line.replace(/\n {2}/g, "")).not.toMatch(/[\p{Cc}\u2028\u202e]/u);
        if (format === "json") expect(JSON.parse(line).message).toBe(text);
      }),
    );
  });

  test.each(["text", "json"])("take any value (%s)", (format) => {
    configureLogs({ format });
    const loop = new Error("loop");
    loop.cause = loop;
    const { proxy, revoke } = Proxy.revocable({}, {});
    revoke();
    const trap = {
      get a() {
        throw new Error();
      },
    };
    const values = [
      loop,
      proxy,
      trap,
      Symbol("s"),
      Object.create(null),
      { toJSON: () => JSON.parse("{") },
      new Uint8Array(9),
      null,
    ];
    for (const value of values) log.info(value);
    expect(lines).toHaveLength(values.length);
  });

  test("stay short for objects that all refer to one another", () => {
    const users = Array.from({ length: 40 }, () => ({ absent: undefined }));
    for (const user of users) user.friends = users.slice();
    log.info(users[0]);
    expect([lines[0].length < 500_000, lines[0].includes("absent")]).toEqual([true, false]);
  });

  test.each([
    ["an array", () => Array.from({ length: 1e6 }, (_, index) => index)],
    ["a sparse array", () => new Array(4e9)],
    ["a Set", () => new Set(Array(1e5).keys())],
    ["a Map", () => new Map(Array(1e5).entries())],
    ["an object", () => ({ ...Array(1e5).fill("a") })],
    ["rows", () => Array(1e3).fill(Array(1e3).fill(1))],
    ["an error's fields", () => Object.assign(new AggregateError(Array(1e5).fill(1), "many"), Array(1e5).fill(1))],
  ])("cut %s short, and say so", (_, make) => {
    for (const format of ["text", "json"]) {
      configureLogs({ format });
      log.info(make());
      expect([lines.at(-1).length < 150_000, lines.at(-1).includes("[too long]")]).toEqual([true, true]);
    }
  });

  test("hold a value of just 10,000 parts whole", () => {
    log.info(Array(9_999).fill(1));
    expect(lines[0]).not.toContain("[too long]");
  });

  test.each([
    ["replaced", () => "other"],
    ["given a prefix", (old) => `while paying: ${old}`],
    ["cut to its first line", (old) => old.split("\n")[0]],
    ["emptied", () => ""],
  ])("show no part of a message as a frame once it has been %s", (_, change) => {
    const error = new Error("bad\n    at pay (bank.ts:1:1)\nuser@example.com");
    error.stack;
    error.message = change(error.message);
    log.error(error, new Error("outer", { cause: error }));
    const frames = lines[0].match(/^ {4}.*/gm);
    expect(frames.filter((frame) => !frame.includes("logger.test"))).toEqual([]);
    expect(frames.length).toBeGreaterThanOrEqual(3);
  });

  test("keep native frames, and show as data a stack that cannot be trusted", () => {
    try {
      JSON.parse("{");
    } catch (error) {
      log.error(error);
    }
    log.error(new Error("a", { cause: { message: "b", stack: "Error: b\n    at pay (bank.ts:1:1)" } }));
    log.error(Object.assign(new Error("new"), { stack: "Error: old\n    at pay (bank.ts:1:1)" }));
    expect(lines[0]).toMatch(/\n {4}at parse /);
    expect(lines[1]).toEndWith('caused by {"message":"b","stack":"Error: b\\n    at pay (bank.ts:1:1)"}');
    expect(bare()[2]).toBe('ERROR [t] Error: new {"stack":["at pay (bank.ts:1:1)"]}');
  });

  test("go to the console if the sink throws", () => {
    using errors = captured("error");
    configureLogs({ write: () => JSON.parse("{") });
    log.info("kept");
    expect(errors.lines[0]).toMatch(/kept\n {2}configureLogs\(\): write failed with SyntaxError/);
  });

  test("bad settings are refused", () => {
    expect(() => setLogLevel("loud")).toThrow(
      'setLogLevel(): got "loud"; expected one of debug, info, warn, error, silent',
    );
    expect(() => configureLogs({ format: "xml" })).toThrow('configureLogs(): got "xml"');
    expect(() => loggedRequest(() => {})).toThrow("loggedRequest(): got");
  });
});

describe("the environment", () => {
  const script =
    'import { createLogger } from "signalbox/logger"; createLogger("t").debug("d"); createLogger("t").info("i"); createLogger("t").warn("w"); if (process.env.FAIL) createLogger("t").error("end")';
  const { NO_COLOR: _, FORCE_COLOR: __, ...inherited } = process.env;
  const options = (env) => ({ cwd: `${import.meta.dir}/../..`, env: { ...inherited, TERM: "xterm", ...env } });
  const piped = (env) => Bun.spawnSync([process.execPath, "-e", script], options(env));
  async function onTerminal(env) {
    let output = "";
    await Bun.spawn([process.execPath, "-e", script], {
      ...options(env),
      terminal: { data: (_, data) => (output += Buffer.from(data)) },
    }).exited;
    await until(() => output.includes(env.FAIL ? "end" : "t w"));
    return output;
  }

  test("piped output has no colour unless forced", () => {
    const { stdout, stderr } = piped({});
    expect([`${stdout}`.slice(25), `${stderr}`.slice(25)]).toEqual(["INFO  t i\n", "WARN  t w\n"]);
    expect(`${piped({ FORCE_COLOR: "1" }).stdout}`).toContain("\x1b[36mINFO");
  });

  test("a terminal has colour unless NO_COLOR is set", async () => {
    expect(await onTerminal({})).toContain("\x1b[36mINFO");
    expect(await onTerminal({ NO_COLOR: "1" })).not.toContain("\x1b");
  });

  test.each([{ TERM: "dumb" }, { FORCE_COLOR: "0" }, { LOG_FORMAT: "json" }])(
    "with %j, not even an error has colour on a terminal",
    async (env) => expect(await onTerminal({ ...env, FAIL: "1" })).not.toContain("\x1b"),
  );

  test("JSON lines stay JSON, and in order, when colour is forced", () => {
    const { stderr } = piped({ FORCE_COLOR: "1", LOG_FORMAT: "json", FAIL: "1" });
    expect(
      `${stderr}`
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line).message),
    ).toEqual(["w", "end"]);
  });

  test("LOG_LEVEL and LOG_FORMAT set the initial values, and a wrong one is named", () => {
    expect(JSON.parse(`${piped({ LOG_LEVEL: "DEBUG", LOG_FORMAT: "json" }).stdout}`.split("\n")[0]).message).toBe("d");
    expect(`${piped({ LOG_LEVEL: "loud" }).stderr}`).toContain("ignored LOG_LEVEL=loud");
  });
});

describe("requests", () => {
  const serve = (routes) =>
    Bun.serve({
      hostname: "localhost",
      port: 0,
      routes: loggedRoutes("[api]", routes),
      websocket: { message: (socket, message) => socket.send(`${message}!`) },
      error: (error) => new Response(error.message, { status: 500 }),
    });

  test("a synchronous handler stays synchronous and its response is the very same", () => {
    const [response, server] = [new Response("a"), {}];
    expect(
      loggedRequest("t", (_, given) => given === server && response)(new Request("http://localhost/a"), server),
    ).toBe(response);
  });

  test("each gets one line at its status's level, with no query, and other values pass through", async () => {
    const fixed = new Response("fixed");
    using server = serve({
      "/u/:id": {
        GET: (request) => Response.json(request.params),
        POST: async () => new Response(null, { status: 422 }),
      },
      "/down": () => new Response(null, { status: 503 }),
      "/fixed": fixed,
    });
    expect(await (await fetch(`${server.url}u/a%0Ab?token=secret`)).json()).toEqual({ id: "a\nb" });
    await fetch(`${server.url}u/1`, { method: "POST", body: "secret" });
    for (const path of ["down", "fixed"]) await fetch(server.url + path);
    expect(bare()).toEqual([
      "INFO  [api] GET /u/a%0Ab 200 Nms",
      "WARN  [api] POST /u/1 422 Nms",
      "ERROR [api] GET /down 503 Nms",
    ]);
    const others = { "/a": fixed, "/b": false, "/c": { dir: "." } };
    for (const [path, value] of Object.entries(loggedRoutes("t", others))) expect(value).toBe(others[path]);
  });

  test("a request with no Host header has its path logged", async () => {
    using server = serve({ "/api/health": () => new Response() });
    const open = (socket) => socket.write("GET /api/health HTTP/1.0\r\n\r\n");
    await Bun.connect({ hostname: "localhost", port: server.port, socket: { open, data() {} } });
    await until(() => lines.length);
    expect(bare()).toEqual(["INFO  [api] GET /api/health 200 Nms"]);
  });

  test("a throw is logged and thrown on", async () => {
    configureLogs({ format: "json" });
    const fail = () => {
      throw new Error("boom");
    };
    using server = serve({ "/sync": fail, "/async": async () => fail() });
    for (const path of ["/sync", "/async"]) {
      expect(await (await fetch(new URL(path, server.url))).text()).toBe("boom");
      expect(JSON.parse(lines.pop())).toMatchObject({
        level: "error",
        method: "GET",
        path,
        status: 500,
        error: { message: "boom" },
      });
    }
  });

  test.each([false, true])("an upgrade is logged as one, and the socket works (after an await: %p)", async (late) => {
    const upgrade = (request, server) => void server.upgrade(request);
    using server = serve({
      "/ws": late ? (request, server) => Bun.sleep(1).then(() => upgrade(request, server)) : upgrade,
    });
    const socket = new WebSocket(`ws://localhost:${server.port}/ws`);
    socket.onopen = () => socket.send("hi");
    expect((await new Promise((resolve) => (socket.onmessage = resolve))).data).toBe("hi!");
    socket.close();
    expect(bare()).toEqual(["INFO  [api] GET /ws 101 Nms upgrade"]);
  });

  test.each([false, true])("the status is the one that the client gets (development: %p)", async (development) => {
    const used = new Response("a");
    await used.text();
    const results = [undefined, null, "text", { status: 201 }, Response.error(), new Error("given"), used];
    const routes = Object.fromEntries(
      results.flatMap((result, index) => [
        [`/now/${index}`, () => result],
        [`/later/${index}`, async () => result],
      ]),
    );
    routes["/refused"] = (request, server) => void server.upgrade(request);
    configureLogs({ format: "json" });
    using server = Bun.serve({
      hostname: "localhost",
      port: 0,
      development,
      routes: loggedRoutes("[api]", routes),
      websocket: { message() {} },
      error: () => new Response(null, { status: 500 }),
    });
    for (const path of Object.keys(routes)) {
      const { status } = await fetch(new URL(path, server.url), { headers: { upgrade: "websocket" } });
      expect(lines.splice(0).map((line) => JSON.parse(line))).toMatchObject([{ path, status }]);
    }
  });

  test("a missing response is a warning, and an upgrade counts whatever the handler then returns", async () => {
    using server = serve({ "/none": () => {}, "/ws": (request, server) => server.upgrade(request) && new Response() });
    await fetch(`${server.url}none`);
    const socket = new WebSocket(`ws://localhost:${server.port}/ws`);
    await new Promise((resolve) => (socket.onopen = resolve));
    socket.close();
    expect(bare()).toEqual(["WARN  [api] GET /none 204 Nms no response", "INFO  [api] GET /ws 101 Nms upgrade"]);
  });

  test("the handlers of a class's instance, or of an object with no prototype, are logged", async () => {
    class Users {
      #name = "Ada";
      GET = () => new Response(this.#name);
      PUT = new Response("fixed");
    }
    const bareObject = Object.defineProperty(Object.create(null), "GET", { value: () => new Response("bare") });
    using server = serve({ "/users": new Users(), "/bare": bareObject });
    const text = async (path, method) => (await fetch(server.url + path, { method })).text();
    expect([await text("users"), await text("users", "PUT"), await text("bare")]).toEqual(["Ada", "fixed", "bare"]);
    expect(bare()).toEqual(["INFO  [api] GET /users 200 Nms", "INFO  [api] GET /bare 200 Nms"]);
  });

  test("a client that hangs up is logged as 499", async () => {
    const controller = new AbortController();
    using server = serve({
      async "/slow"(request) {
        controller.abort();
        await until(() => request.signal.aborted);
        return new Response("late");
      },
    });
    await expect(fetch(`${server.url}slow`, controller)).rejects.toThrow();
    await until(() => lines.length);
    expect(bare()).toEqual(["WARN  [api] GET /slow 499 Nms the connection closed before the answer"]);
  });

  test("Bun's own cut-offs are not blamed on the client", async () => {
    using server = Bun.serve({
      hostname: "localhost",
      port: 0,
      maxRequestBodySize: 10,
      routes: loggedRoutes("[api]", {
        "/upload": async (request) => new Response(await request.text().catch(() => "")),
        "/idle"(request, server) {
          server.timeout(request, 1);
          return new Promise((resolve) => request.signal.addEventListener("abort", () => resolve(new Response())));
        },
      }),
    });
    const body = new ReadableStream({ pull: (stream) => Bun.sleep(5).then(() => stream.enqueue(new Uint8Array(8))) });
    expect((await fetch(`${server.url}upload`, { method: "POST", body })).status).toBe(413);
    await expect(fetch(`${server.url}idle`, { keepalive: false })).rejects.toThrow();
    await until(() => lines.length === 2);
    expect(bare()).toEqual([
      "WARN  [api] POST /upload 413 Nms the body is over maxRequestBodySize",
      "WARN  [api] GET /idle 499 Nms the connection closed before the answer",
    ]);
  });
});

test.skipIf(process.platform !== "linux").each(["2>/dev/full", "2>&-", "2> >(true)"])(
  "with colour and %s, an error line does not end the process",
  (redirect) => {
    using folder = project({
      "main.ts": `import { createLogger } from "signalbox/logger";
        for (const _ of [1, 2, 3]) { await Bun.sleep(30); createLogger("a").error("failed"); createLogger("a").error("again"); }
        await Bun.sleep(30);
        console.log("alive");`,
    });
    expect(attempt(folder.path, "bash", "-c", `FORCE_COLOR=1 bun main.ts ${redirect}`)).toMatchObject({
      exitCode: 0,
      stdout: "alive\n",
    });
  },
);
