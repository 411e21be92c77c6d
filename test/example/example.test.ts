import { Database } from "bun:sqlite";
import { expect, test } from "bun:test";
import { copyFileSync, readdirSync } from "node:fs";
import axe from "axe-core";
import { fetchJson } from "signalbox";
import { openTickets } from "../../example/database.js";
import { scripts } from "../../package.json";
import { inBrowser, startIntercepting } from "../support/browsers.js";
import { until } from "../support/helpers.js";
import { launch, root, run, scratch } from "../support/project.js";
import { test as slowTest } from "../support/slow.js";

const serve = (file = ":memory:") => launch(root, scripts.start.split(" "), { DATABASE: file });
const patch = (server, json) =>
  fetchJson(`${server.url}api/tickets/1`, { method: "PATCH", json }).catch((error) => error);

test("the database has samples on first start only, and opens format 1", () => {
  using folder = scratch();
  const old = new Database(`${folder.path}/old.sqlite`);
  old.run(`CREATE TABLE tickets (id INTEGER PRIMARY KEY AUTOINCREMENT, title TEXT NOT NULL, description TEXT NOT NULL,
    status TEXT NOT NULL, priority TEXT NOT NULL, createdAt TEXT NOT NULL, updatedAt TEXT NOT NULL);
    INSERT INTO tickets VALUES (9, 'a', 'b', 'doing', 'high', '2026-01-01T00:00:00.000Z', '2026-01-02T00:00:00.000Z');
    PRAGMA user_version = 1`);
  expect(openTickets(old.filename).list("", null, "newest")).toEqual(old.query("SELECT * FROM tickets").all());
  old.run("PRAGMA user_version = 2");
  expect(() => openTickets(old.filename)).toThrow("has format 2");
  for (const _ of [1, 2]) expect(openTickets(`${folder.path}/new.sqlite`).list("", null, "newest")).toHaveLength(5);
});

test("a database from before checklists opens whole, and takes one, and a key for a new ticket", () => {
  using folder = scratch();
  const file = `${folder.path}/tickets.sqlite`;
  const before = openTickets(file).list("", null, "oldest");
  new Database(file).run("DROP TABLE steps");
  const tickets = openTickets(file);
  const { ticket } = tickets.find(2);
  expect([tickets.list("", null, "oldest"), ticket.checklist]).toEqual([before, []]);
  const ids = ["a", "b", "a"].map((key) => tickets.write(() => tickets.createOnce(key, ticket)));
  expect(ids).toEqual([6, 7, 6]);
  const checklist = ["b", "a", "a"].map((text, index) => ({ text, done: index === 1 }));
  tickets.write(() => tickets.update(2, { ...ticket, checklist }));
  expect([1, 2].map((id) => openTickets(file).find(id).ticket.checklist)).toEqual([[], checklist]);
});

test("a bad request gets a 4xx with a message, and text stays text", async () => {
  using server = await serve();
  const send = (method, path, body, type = "application/json") =>
    fetch(`${server.url}api/${path}`, { method, body, headers: { "content-type": type } });
  const bad = [
    [400, "POST", "tickets", "{"],
    [422, "POST", "tickets", "null"],
    [415, "POST", "tickets", '{"title":"a"}', "text/plain"],
    [422, "POST", "tickets", '{"title":" "}'],
    [422, "PATCH", "tickets/1", '{"status":"constructor"}'],
    [422, "PATCH", "tickets/1", '{"checklist":[null]}'],
    [422, "PATCH", "tickets/1", '{"checklist":"a"}'],
    [422, "PATCH", "tickets/1", '{"title":"a","was":null}'],
    [404, "PATCH", "tickets/99", "{}"],
    [404, "GET", "tickets/1e0"],
    [405, "DELETE", "tickets/1"],
    [422, "GET", "tickets?sort=id;--"],
  ];
  for (const [status, ...request] of bad) {
    const response = await send(...request);
    expect([response.status, await response.json()]).toMatchObject([status, { detail: expect.any(String) }]);
  }
  const title = "100% '); DROP TABLE tickets; --";
  await send("POST", "tickets", JSON.stringify({ title }));
  expect(await (await send("GET", "tickets?q=%25")).json()).toMatchObject([{ title }]);
  await send("PATCH", "tickets/1", JSON.stringify({ title: "</title><script>", description: "<b>" }));
  const printed = await (await send("GET", "tickets/1/print")).text();
  expect(printed).toMatch(/^<!doctype html>.*<title>&lt;\/title&gt;&lt;script&gt;<\/title>.*&lt;b&gt;/s);
}, 60_000);

test.each([
  ["Émile", "émile"],
  ["émile", "ÉMILE"],
  ["E\u0301mile", "émile"],
  ["Émile", "emile"],
  ["Straße", "STRASSE"],
  ["ΟΔΟΣΤΡΩΜΑ", "οδος"],
  ["Москва", "москва"],
  ["İzmir", "izmir"],
  ["ｶﾞｲﾄﾞ", "ガイド"],
])("a search finds %s by %s", (text, search) => {
  const tickets = openTickets(":memory:");
  const draft = { title: "a", description: "", status: "open", priority: "low" };
  const made = [tickets.create({ ...draft, title: text }), tickets.create({ ...draft, description: text })];
  expect(tickets.list(search, null, "oldest")).toEqual(made);
});

test("another connection's read blocks nothing, and its write gets a 503 that loses nothing", async () => {
  using folder = scratch();
  const file = `${folder.path}/tickets.sqlite`;
  using server = await serve(file);
  using other = new Database(file);
  other.run("BEGIN");
  other.query("SELECT * FROM tickets").all();
  expect(await patch(server, { title: "read" })).toMatchObject({ title: "read" });
  expect(await fetchJson(`${server.url}api/tickets`, { json: { title: "new" } })).toMatchObject({ id: 6 });
  other.run("COMMIT; BEGIN EXCLUSIVE; UPDATE tickets SET priority = 'high'");
  expect(await fetchJson(`${server.url}api/tickets`)).toHaveLength(6);
  const refusal = await patch(server, { title: "written" });
  expect([refusal.status, refusal.headers.get("retry-after")]).toEqual([503, "1"]);
  other.run("COMMIT");
  expect(await patch(server, { title: "written" })).toMatchObject({ title: "written", priority: "high" });
  copyFileSync(file, `${file}.copy`);
  expect(openTickets(`${file}.copy`).find(1).ticket.title).toBe("written");
}, 60_000);

test("a database with no log opens while it is being read, and gets its log once it can", async () => {
  using folder = scratch();
  const file = `${folder.path}/tickets.sqlite`;
  run(root, "bun", "-e", `(await import("./example/database.ts")).openTickets(${JSON.stringify(file)})`);
  using other = new Database(file);
  const startReading = () => [other.run("BEGIN"), other.query("SELECT * FROM tickets").all()];
  other.run("PRAGMA journal_mode = DELETE");
  startReading();
  using server = await serve(file);
  expect(await fetchJson(`${server.url}api/tickets`)).toHaveLength(5);
  expect(await patch(server, { title: "a" })).toMatchObject({ status: 503 });
  other.run("COMMIT");
  expect(await patch(server, { title: "b" })).toMatchObject({ title: "b" });
  startReading();
  expect(await patch(server, { title: "c" })).toMatchObject({ title: "c" });
}, 60_000);

inBrowser("Chromium", (session) => {
  async function open(url, options) {
    const page = await session.browser.newPage(options);
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    page.on("console", (message) => message.type() === "warning" && errors.push(message.text()));
    await startIntercepting(page);
    await page.goto(url);
    const sees = (name) => page.getByRole("heading", { name }).waitFor();
    const follow = (name) => page.getByRole("link", { name }).click();
    return { page, errors, sees, follow, [Symbol.asyncDispose]: () => page.close() };
  }

  test("the example creates and edits a ticket, pages, goes Back, reloads, and logs each call", async () => {
    using server = await serve();
    await using tab = await open("about:blank");
    const { page, sees, follow } = tab;
    const isApi = (message) => new URL(message.url()).pathname.startsWith("/api/");
    const requests = [];
    const answered = new Map();
    page.on("request", (request) => isApi(request) && requests.push(request));
    page.on("response", (response) => {
      if (!isApi(response)) return;
      const call = `${response.request().method()} ${new URL(response.url()).pathname} ${response.status()}`;
      answered.set(response.headers()["x-request-id"], call);
    });
    await page.goto(server.url);

    await follow("New ticket");
    await page.getByLabel("Description").fill("<b>kept</b>");
    await page.getByRole("button", { name: "Save" }).click();
    await page.getByText("Give the ticket a title.").waitFor();
    await page.getByLabel("Title").fill("Oil the levers");
    await page.getByLabel("High").check();
    await page.getByRole("button", { name: "Save" }).click();
    await sees("Oil the levers");
    expect(await page.locator(".sheet").textContent()).toContain("High priorityOpen<b>kept</b>");

    await follow("Edit");
    await page.getByLabel("Title").fill("Grease the levers");
    const asked = page.waitForEvent("dialog").then((dialog) => dialog.dismiss());
    await follow("Overview");
    await asked;
    await page.getByRole("button", { name: "Save" }).click();
    await sees("Grease the levers");

    const heading = await page.locator("h1").elementHandle();
    await follow("Previous");
    await sees("Level crossing");
    expect(await heading.evaluate((node) => [node.isConnected, node.textContent === document.title])).toEqual([
      true,
      true,
    ]);
    await page.goBack();
    await sees("Grease the levers");
    await page.reload();
    await sees("Grease the levers");
    expect(page.url()).toBe(`${server.url}#/tickets/6`);

    // A navigation aborts a live reload, so the log can also hold a request whose response the page never got.
    const calls = [...answered];
    const lines = () => [...server.output.matchAll(/\[api\] (\w+ \S+ \d+) .*requestId=(\S+)\n/g)];
    const logged = (id) => lines().flatMap(([, call, loggedId]) => (loggedId === id ? [call] : []));
    await until(() => calls.every(([id]) => logged(id).length > 0));
    expect(calls.map(([id]) => logged(id))).toEqual(calls.map(([, call]) => [call]));
    await until(() => lines().length <= requests.length);
    expect([...answered.values()]).toContainValues([
      "POST /api/tickets 200",
      "PATCH /api/tickets/6 200",
      "GET /api/tickets/5 200",
    ]);
    expect(tab.errors).toEqual([]);
  }, 120_000);

  slowTest(
    "two tabs that edit one ticket keep each other's fields, and are told of a clash",
    async () => {
      using server = await serve();
      const edit = async () => {
        const tab = await open(`${server.url}#/tickets/3/edit`);
        await tab.sees("Edit ticket");
        return { ...tab, save: () => tab.page.getByRole("button", { name: "Save" }).click() };
      };
      await using first = await edit();
      await using second = await edit();
      await using third = await edit();
      const stored = async () => (await fetchJson(`${server.url}api/tickets/3`)).ticket;

      await first.page.getByLabel("Title").fill("First title");
      await first.save();
      await first.sees("First title");
      await second.page.getByLabel("High").check();
      await second.save();
      await second.sees("First title");

      await third.page.getByLabel("Title").fill("Third title");
      await third.page.getByLabel("Description").fill("Third text");
      await third.save();
      await third.page.getByText("Someone else has changed the title to “First title”").waitFor();
      expect(await stored()).toMatchObject({ title: "First title", priority: "high" });
      await third.save();
      await third.sees("Third title");
      expect(await stored()).toMatchObject({ title: "Third title", description: "Third text", priority: "high" });
      expect([first.errors, second.errors, third.errors]).toEqual([[], [], []]);
    },
    120_000,
  );

  test("a quick look keeps the list, and offline a page stays and a change is taken back", async () => {
    using server = await serve();
    await using tab = await open(`${server.url}#/tickets?q=lamp+oil`);
    const { page, sees, follow } = tab;
    await follow("Quick look");
    await sees("Order lamp oil");
    await page.keyboard.press("Escape");
    await page.waitForURL("**/#/tickets?q=lamp+oil");
    await until(() => page.evaluate('document.activeElement.textContent === "Quick look"'));

    await page.context().setOffline(true);
    await page.getByLabel("Search").fill("lamp");
    await page.getByText("This page may be out of date.").waitFor();
    expect(await page.getByLabel("Search").inputValue()).toBe("lamp");
    await page.context().setOffline(false);
    await follow("Order lamp oil");
    await page.getByRole("button", { name: "Mark as done" }).waitFor();
    await page.context().setOffline(true);
    await page.getByRole("button", { name: "Mark as done" }).click();
    await page.getByText("The server did not answer").waitFor();
    await page.getByText("This page may be out of date.").waitFor();
    expect([await page.getByText("Mark as done").count(), tab.errors]).toEqual([1, []]);
  }, 120_000);

  test("a checklist is edited as rows, and a message stays with its step", async () => {
    using server = await serve();
    await using tab = await open(`${server.url}#/tickets/2/edit`);
    const { page } = tab;
    const press = (name) => page.getByRole("button", { name }).click();
    await press("Add a step");
    await press("Save");
    await page.getByText("Describe the step").waitFor();
    await press("Remove step 1");
    await press("Move step 2 up");
    expect(await page.locator(".checklist .problem").allTextContents()).toEqual([
      expect.stringContaining("Describe"),
      "",
    ]);
    await page.getByLabel("Text of step 1").fill("Buy a seal");
    await press("Add a step");
    await page.keyboard.type("Test it\n");
    await tab.sees("Signal 14");
    expect([await page.locator(".checklist").textContent(), tab.errors]).toEqual([
      "☐Buy a seal☐Replace the door seal☐Test it",
      [],
    ]);
  });

  test("a failed status change stays with its ticket, and Try again sends it again", async () => {
    using server = await serve();
    await using tab = await open(`${server.url}#/tickets/3`);
    const { page, follow, sees } = tab;
    await sees("Order lamp oil");
    let writes = 0;
    await page.route("**/api/tickets/3", (route) =>
      route.request().method() === "PATCH" && ++writes === 1 ? route.abort() : route.fallback(),
    );
    await page.getByRole("button", { name: "Mark as done" }).click();
    await page.getByText("The server did not answer").waitFor();
    await follow("Next");
    await sees("Repaint");
    expect(await page.getByText(/did not answer|not saved/).count()).toBe(0);
    await follow("Previous");
    await page.getByRole("button", { name: "Try again" }).click();
    await until(async () => (await fetchJson(`${server.url}api/tickets/3`)).ticket.status === "done");
    expect([await page.getByText(/did not answer|not saved/).count(), tab.errors]).toEqual([0, []]);
  });

  test("Enter does not save past a conflict, and Cancel then shows the other person's change", async () => {
    using server = await serve();
    await using tab = await open(`${server.url}#/tickets/1/edit`);
    const { page } = tab;
    await page.getByLabel("Title").fill("Mine");
    await patch(server, { title: "Theirs" });
    for (const _ of [1, 2]) {
      const answered = page.waitForResponse((response) => response.request().method() === "PATCH");
      await page.keyboard.press("Enter");
      expect((await answered).status()).toBe(409);
      await page.getByRole("button", { name: "Save anyway" }).waitFor();
    }
    page.on("dialog", (dialog) => dialog.accept());
    await tab.follow("Cancel");
    await tab.sees("Theirs");
  });

  test("a long quick look opens at its start", async () => {
    using server = await serve();
    await patch(server, { description: "line\n".repeat(200) });
    await using tab = await open(`${server.url}#/tickets/look/1`);
    await tab.sees("Platform 2");
    expect(await tab.page.locator("dialog").evaluate((dialog) => [dialog.open, dialog.scrollTop])).toEqual([true, 0]);
  });

  test("the example works by keyboard alone", async () => {
    using server = await serve();
    await using tab = await open(server.url);
    const { page, sees } = tab;
    async function tabTo(name, key = "Tab") {
      const focused = () =>
        page.evaluate(
          () =>
            document.activeElement.matches("a, button, input") &&
            (document.activeElement.ariaLabel ?? document.activeElement.textContent),
        );
      for (let presses = 0; (await focused()) !== name; presses++) {
        expect(presses).toBeLessThan(20);
        await page.keyboard.press(key);
      }
    }
    await sees("Tickets");
    await tabTo("Search");
    await page.keyboard.type("lamp oil");
    await page.getByText("1 ticket", { exact: true }).waitFor();
    await page.waitForURL("**/#/tickets?q=lamp+oil");
    await tabTo("Order lamp oil for the winter");
    await page.keyboard.press("Enter");
    await sees("Order lamp oil");
    await tabTo("Mark as done");
    await page.keyboard.press("Space");
    await page.getByText("Reopen").waitFor();
    await tabTo("New ticket", "Shift+Tab");
    await page.keyboard.press("Enter");
    await sees("New ticket");
    await page.keyboard.type("By keyboard\n");
    await sees("By keyboard");
    expect(tab.errors).toEqual([]);
  }, 120_000);

  slowTest.each([
    ["light", 1100],
    ["dark", 340],
  ])(
    "the example passes axe and fits the screen (%s, %d px)",
    async (colorScheme, width) => {
      using server = await serve();
      await using tab = await open(server.url, { colorScheme, viewport: { width, height: 700 } });
      const pages = {
        tickets: "5 tickets",
        "tickets?q=zzz": "Nothing matches",
        "tickets/look/2": "Close",
        "tickets/2": "Opened",
        "tickets/2/edit": "Edit ticket",
        overview: "In progress",
        "tickets/99": "There is no ticket 99",
        nowhere: "No such page",
      };
      await tab.page.evaluate(axe.source);
      for (const [path, text] of Object.entries(pages)) {
        await tab.page.goto(`${server.url}#/${path}`);
        await tab.page.getByText(text).first().waitFor();
        const { violations } = await tab.page.evaluate("axe.run()");
        const overflow = await tab.page.evaluate("document.documentElement.scrollWidth - innerWidth");
        expect([path, violations.map(({ id, nodes }) => `${id} ${nodes[0].html}`), overflow > 0]).toEqual([
          path,
          [],
          false,
        ]);
      }
    },
    120_000,
  );

  test("the example's production build runs, with its lazy page apart and a boundary that retries", async () => {
    using dist = scratch();
    run(root, "sh", "-c", scripts["build:example"].replace(/dist$/, dist.path));
    const chunks = await Promise.all(
      readdirSync(dist.path)
        .filter((name) => name.endsWith(".js"))
        .map(dist.read),
    );
    expect(chunks.filter((code) => code.includes("Counting") && !code.includes("Search tickets"))).toHaveLength(1);
    using server = await launch(dist.path, ["bun", "server.js"], { DATABASE: ":memory:" });
    await using tab = await open(server.url);
    await tab.page.route("**/api/counts", (route) => route.abort(), { times: 1 });
    await tab.follow("Overview");
    await tab.page.getByRole("button", { name: "Count again" }).click();
    await tab.follow("Done");
    await tab.page.getByText("1 ticket", { exact: true }).waitFor();
    expect(tab.errors).toEqual([]);
  }, 120_000);
});
