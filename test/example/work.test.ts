// The example loses no one's work: two people at once, a slow or hanging server, lost responses and double clicks.

import { expect, test } from "bun:test";
import { Validator } from "@seriousme/openapi-schema-validator";
import { fetchJson } from "signalbox";
import { scripts } from "../../package.json";
import { inBrowser, startIntercepting } from "../support/browsers.js";
import { until } from "../support/helpers.js";
import { launch, root } from "../support/project.js";
import { test as slowTest } from "../support/slow.js";

const serve = () => launch(root, scripts.start.split(" "), { DATABASE: ":memory:" });
const steps = (...texts) => texts.map((text) => ({ text, done: false }));

test("the API has a valid OpenAPI document", async () => {
  using server = await serve();
  const document = await fetchJson(`${server.url}openapi.json`);
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  expect(document.paths["/api/tickets"].post.requestBody.content["application/json"].schema.required).toEqual([
    "title",
  ]);
});

inBrowser("Chromium", (session) => {
  /** Use with `await using`: a server, and a tab at `path`. `before` is saved to ticket 2 first. */
  async function open(path, { before, width = 1000 } = {}) {
    const server = await serve();
    const url = `${server.url}api/tickets`;
    const patch = (json) => fetchJson(`${url}/2`, { method: "PATCH", json });
    if (before) await patch(before);
    const context = await session.browser.newContext({ viewport: { width, height: 667 } });
    const page = await context.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error));
    page.on("console", (message) => message.type() === "warning" && errors.push(message.text()));
    await startIntercepting(page);
    await page.goto(`${server.url}#${path}`);
    await page.locator("h1").waitFor();
    return {
      server,
      page,
      patch,
      stored: async () => (await fetchJson(`${url}/2`)).ticket,
      titles: async () => (await fetchJson(url)).map(({ title }) => title),
      button: (name) => page.getByRole("button", { name, exact: true }),
      sees: (name) => page.getByRole("heading", { name, exact: true }).waitFor(),
      warning: () => page.locator(".conflicts").textContent(),
      /** Holds the next write. Resolves to a function that resolves to that request's route. */
      async holdWrite() {
        let held;
        await page.route("**/api/**", (route) => {
          if (held || route.request().method() === "GET") route.fallback();
          else held = route;
        });
        return () => until(() => held).then(() => held);
      },
      async [Symbol.asyncDispose]() {
        await context.close();
        server[Symbol.dispose]();
        expect(errors).toEqual([]);
      },
    };
  }

  test("the warning names every conflict for as long as Save anyway shows, also after typing during the save", async () => {
    await using tab = await open("/tickets/2/edit");
    const { page } = tab;
    await tab.patch({ title: "Theirs", status: "open", checklist: steps("Their step") });
    await page.getByLabel("Status").selectOption("done");
    await page.getByLabel("Text of step 1").fill("My step");
    await page.getByLabel("Title").fill("Mine");
    const write = await tab.holdWrite();
    await page.keyboard.press("Enter");
    const route = await write();
    await page.keyboard.type("!");
    await page.getByLabel("Text of step 1").pressSequentially("!");
    await route.fallback();
    await tab.button("Save anyway").waitFor();
    await page.getByLabel("Title").fill("Mine again");
    expect(await tab.warning()).toMatch(/title to “Theirs”.*status to “Open”.*checklist to:☐Their step/);
    expect((await tab.stored()).title).toBe("Theirs");

    // What they save after the warning is not overruled with it.
    await tab.patch({ title: "Theirs again" });
    await tab.button("Save anyway").click();
    await page.getByText("“Theirs again”").waitFor();
    await tab.button("Save anyway").click();
    await tab.sees("Mine again");
    expect((await tab.stored()).status).toBe("done");
  });

  test("a field that is put back after a conflict keeps the other person's value", async () => {
    await using tab = await open("/tickets/2/edit");
    const title = tab.page.getByLabel("Title");
    const original = await title.inputValue();
    await tab.patch({ title: "Theirs" });
    await title.fill("Mine");
    await title.press("Enter");
    await tab.button("Save anyway").waitFor();
    await title.fill(original);
    await tab.page.getByLabel("Description").fill("New text");
    expect(await tab.warning()).toBe("");
    await tab.button("Save").click();
    await tab.sees("Theirs");
    expect((await tab.stored()).description).toBe("New text");
  });

  test("the other person's checklist can be taken and added to, while the title is overruled", async () => {
    await using tab = await open("/tickets/2/edit");
    const { page } = tab;
    await tab.patch({ title: "Theirs", checklist: steps("One", "Two", "Three") });
    await page.getByLabel("Title").fill("Mine");
    await tab.button("Remove step 1").click();
    await tab.button("Save").click();
    await tab.button("Use their checklist").click();
    await page.getByLabel("Text of step 3").fill("Three, mine");
    expect(await tab.warning()).not.toContain("checklist");
    await tab.button("Save anyway").click();
    await tab.sees("Mine");
    expect((await tab.stored()).checklist).toEqual(steps("One", "Two", "Three, mine"));
  });

  test.each([
    ["/new", "First ", 6],
    ["/new", "Second", 6],
    ["/tickets/2/edit", "First ", 5],
    ["/tickets/2/edit", "Signal 14 sticks at caution in the rain", 5],
  ])("at %s, after a lost response, saving %p again leaves one ticket with that title", async (path, title, count) => {
    await using tab = await open(path);
    await tab.page.getByLabel("Title").fill("First ");
    const write = await tab.holdWrite();
    await tab.button("Save").click();
    const route = await write();
    await route.fetch();
    await route.abort();
    await tab.page.getByText("The server did not answer").waitFor();
    await tab.page.getByLabel("Title").fill(title);
    await tab.button("Save").click();
    await tab.sees(title.trim());
    const titles = await tab.titles();
    expect([titles.length, titles.includes(title.trim())]).toEqual([count, true]);
  });

  slowTest(
    "a status change that hangs shows that it is saving, then fails in view, and can be tried again",
    async () => {
      await using tab = await open("/tickets/2", { width: 375, before: { description: "line\n".repeat(80) } });
      const { page } = tab;
      await tab.holdWrite();
      await tab.button("Mark as done").click();
      await page.getByText("Saving…").waitFor();
      await page.evaluate("scrollTo(0, 0)");
      const { y, height } = await page.getByText("Your change was not saved").boundingBox();
      expect([y > 0, y + height < 667, await page.locator(".badge.doing").count()]).toEqual([true, true, 1]);
      await tab.button("Try again").click();
      await until(async () => (await tab.stored()).status === "done");
      expect(await page.evaluate("document.activeElement.localName")).toBe("h1");
    },
  );

  test("a status change that fails after the user has moved on says so", async () => {
    await using tab = await open("/tickets/2");
    const write = await tab.holdWrite();
    await tab.button("Mark as done").click();
    await tab.page.getByRole("link", { name: "Overview" }).click();
    await tab.sees("Overview");
    await (await write()).abort();
    await tab.page.getByRole("link", { name: "ticket 2" }).click();
    await tab.button("Try again").waitFor();
    expect((await tab.stored()).status).toBe("doing");
  });

  test("a Save anyway that failed is not applied by a later save, and a second Enter does not overrule", async () => {
    await using tab = await open("/tickets/2/edit");
    const title = tab.page.getByLabel("Title");
    const original = await title.inputValue();
    await tab.patch({ title: "Theirs" });
    await title.fill("Mine");
    await tab.page.evaluate(() => Object.defineProperty(Event.prototype, "timeStamp", { value: 1 }));
    await tab.button("Save").press("Enter");
    await tab.button("Save anyway").press("Enter");
    const write = await tab.holdWrite();
    await tab.button("Save anyway").click();
    await (await write()).abort();
    await tab.page.getByText("The server did not answer").waitFor();
    await title.fill(original);
    await tab.page.getByLabel("Description").fill("New text");
    await tab.button("Save").click();
    await tab.sees("Theirs");
  });

  test("text that is typed while a new ticket's page loads is kept, in what is now an edit form", async () => {
    await using tab = await open("/new");
    let held;
    await tab.page.route("**/api/tickets/6", (route) => (held = route), { times: 1 });
    await tab.page.getByLabel("Title").pressSequentially("First\n");
    await until(() => held);
    await tab.page.getByLabel("Description").fill("Late");
    const asked = tab.page.waitForEvent("dialog").then((dialog) => dialog.dismiss());
    await held.fallback();
    await asked;
    await tab.sees("Edit ticket");
    await tab.button("Save").click();
    await tab.page.locator("p", { hasText: "Late" }).waitFor();
    expect((await tab.titles()).length).toBe(6);
  });

  test("a double click changes the status once, and removes or moves one step", async () => {
    await using tab = await open("/tickets/2", { before: { checklist: steps("a", "b", "c", "d") } });
    await tab.button("Mark as done").dblclick({ delay: 100 });
    await tab.page.getByRole("link", { name: "Edit" }).click();
    await tab.button("Remove step 1").dblclick();
    await tab.button("Move step 3 up").dblclick();
    await tab.button("Save").click();
    await tab.button("Reopen").waitFor();
    expect(await tab.stored()).toMatchObject({ status: "done", checklist: steps("b", "d", "c") });
  });

  test("on a phone, removing a step keeps the scroll, and a failed save is in view", async () => {
    const checklist = steps(...Array.from({ length: 40 }, (_, index) => `Step ${index}`));
    await using tab = await open("/tickets/2/edit", { width: 375, before: { checklist } });
    const { page } = tab;
    await tab.button("Remove step 5").scrollIntoViewIfNeeded();
    const scroll = await page.evaluate("scrollY");
    await tab.button("Remove step 5").click();
    expect(await page.evaluate("[scrollY, document.activeElement.ariaLabel]")).toEqual([scroll, "Remove step 5"]);
    await page.context().setOffline(true);
    await page.getByLabel("Title").press("Enter");
    const { y, height } = await page.getByText("The server did not answer").boundingBox();
    expect([y > 0, y + height < 667]).toEqual([true, true]);
  });

  test("eight tabs follow changes and the order over one stream, and an open draft stays", async () => {
    await using tab = await open("/tickets/2/edit");
    await tab.page.getByLabel("Description").fill("Draft");
    const pages = [];
    for (const path of [...Array(6).fill("tickets"), "overview"]) {
      pages.push(await tab.page.context().newPage());
      await pages.at(-1).goto(`${tab.server.url}#/${path}`);
      await pages.at(-1).locator("li").first().waitFor();
    }
    await tab.patch({ title: "Live", status: "done" });
    for (const page of pages.slice(0, 6)) await page.getByText("Live").waitFor();
    await pages[6].getByText("Done2").waitFor();
    await pages[0].getByLabel("Order").selectOption("oldest");
    await pages[1].locator("li:first-child", { hasText: "#1" }).waitFor();
    expect(await tab.page.getByLabel("Description").inputValue()).toBe("Draft");
    await tab.page.close();
    await tab.patch({ title: "Taken over" });
    await pages[5].getByText("Taken over").waitFor();
  });
});
