// Drives WebKitGTK over WebDriver, on a display of its own. It offers the few calls of Playwright's API that the
// browser cases need, so that one harness runs them in every engine.

import { until } from "./helpers.js";

const NAMED_KEYS = {
  Backspace: "\uE003",
  Tab: "\uE004",
  Enter: "\uE006",
  Shift: "\uE008",
  Control: "\uE009",
  Alt: "\uE00A",
  Escape: "\uE00C",
  Space: " ",
  PageUp: "\uE00E",
  PageDown: "\uE00F",
  End: "\uE010",
  Home: "\uE011",
  ArrowLeft: "\uE012",
  ArrowUp: "\uE013",
  ArrowRight: "\uE014",
  ArrowDown: "\uE015",
  Delete: "\uE017",
  Meta: "\uE03D",
};

function keyValue(key) {
  if ([...key].length === 1) return key;
  if (key in NAMED_KEYS) return NAMED_KEYS[key];
  throw new Error(`There is no key "${key}"; use a character or one of ${Object.keys(NAMED_KEYS).join(", ")}`);
}

function freePort() {
  using listener = Bun.listen({ hostname: "127.0.0.1", port: 0, socket: { data() {} } });
  return listener.port;
}

/** Starts the driver under Xvfb. `send` returns a command's value, or throws its error. */
async function startDriver(path) {
  const port = freePort();
  // When its stdin closes, the shell kills its process group (display, driver and browser), so none outlives the tests.
  const script = 'trap "trap - TERM; kill 0" EXIT TERM; xvfb-run -a "$@" & read line';
  const child = Bun.spawn(["sh", "-c", script, "sh", path, "--host=127.0.0.1", `--port=${port}`], {
    env: { ...process.env, NO_AT_BRIDGE: "1", GDK_BACKEND: "x11" },
    stdio: ["pipe", "ignore", "ignore"],
    detached: true,
  });
  const stop = () => child.stdin.end();

  async function send(method, command, body) {
    const response = await fetch(`http://127.0.0.1:${port}${command}`, { method, body: JSON.stringify(body) });
    const { value } = await response.json();
    if (!response.ok) throw new Error(`WebKit: ${method} ${command}: ${value.error}: ${value.message}`);
    return value;
  }

  await until(() => send("GET", "/status").catch(() => false), "WebKitWebDriver to listen");
  return { send, stop };
}

export async function startWebKit(path) {
  const driver = await startDriver(path);
  let session;
  /** The session ends with its last window, so the first one stays open. */
  let home;
  let current;
  const send = (method, command, body) => driver.send(method, `/session/${session}${command}`, body);

  async function startSession() {
    // Shorter than the test timeout, at which Bun would kill the driver.
    const alwaysMatch = { timeouts: { script: 100_000 } };
    session = (await driver.send("POST", "/session", { capabilities: { alwaysMatch } })).sessionId;
    home = current = await send("GET", "/window");
  }

  /** WebDriver speaks to one window at a time. */
  async function sendTo(handle, method, command, body) {
    if (current !== handle) await send("POST", "/window", { handle });
    current = handle;
    return send(method, command, body);
  }

  async function newPage() {
    // A page crash ends the session. Start a new session, so that the next case does not fail too.
    await send("GET", "/window/handles").catch(startSession);
    // A new tab would stay hidden, and get no pointer input.
    const { handle } = await sendTo(home, "POST", "/window/new", { type: "window" });
    const post = (command, body = {}) => sendTo(handle, "POST", command, body);
    const point = (action) => post("/actions", { actions: [{ type: "pointer", id: "mouse", actions: [action] }] });
    async function keys(actions) {
      // A select ignores keys until it has been drawn.
      await evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
      await post("/actions", { actions: [{ type: "key", id: "keyboard", actions }] });
    }
    const down = (key) => ({ type: "keyDown", value: keyValue(key) });
    const up = (key) => ({ type: "keyUp", value: keyValue(key) });
    const evaluate = (run, argument) =>
      post("/execute/sync", { script: `return (${run})(arguments[0])`, args: [argument] });

    /** The driver may respond before the new document exists, so this marks the old document and waits for an unmarked one. */
    async function load(command, body) {
      await until(() => evaluate(() => (document.outgoing = document.readyState === "complete")));
      await post(command, body);
      await until(() => evaluate(() => !document.outgoing && document.readyState === "complete"));
    }

    return {
      goto: (url) => load("/url", { url }),
      reload: () => load("/refresh"),
      evaluate,
      close: () => sendTo(handle, "DELETE", "/window"),
      mouse: {
        move: (x, y) => point({ type: "pointerMove", x, y, duration: 0 }),
        down: () => point({ type: "pointerDown", button: 0 }),
        up: () => point({ type: "pointerUp", button: 0 }),
      },
      keyboard: {
        down: (key) => keys([down(key)]),
        up: (key) => keys([up(key)]),
        type: (text) => keys([...text].flatMap((character) => [down(character), up(character)])),
      },
    };
  }

  await startSession();
  return { newPage, close: () => send("DELETE", "").finally(driver.stop) };
}
