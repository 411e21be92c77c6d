// The page's side of the browser tests.
//
// WebDriver runs one command at a time, so the page cannot call the driver while the driver waits for a case. They take
// turns instead: `startCase` and `resumeCase` each return the case's next `user()` action, or its errors once it ends.

import { pause } from "./kit.js";

/** Scrolls an element into view, and returns its centre in the top window's coordinates. */
function pointOf(target) {
  const element = typeof target === "string" ? document.querySelector(target) : target;
  if (!element?.getClientRects().length) throw new Error(`user(): ${target} is not on the page, or is hidden`);
  element.scrollIntoView({ block: "nearest", inline: "nearest", behavior: "instant" });
  // The first box, since the middle of a link that wraps may be outside it.
  const [{ left, top, width, height }] = element.getClientRects();
  let [x, y] = [left + width / 2, top + height / 2];
  for (let frame = frameOf(element); frame; frame = frameOf(frame)) {
    const box = frame.getBoundingClientRect();
    x += box.left + frame.clientLeft;
    y += box.top + frame.clientTop;
  }
  return { x: Math.round(x), y: Math.round(y) };
}

const frameOf = (element) => element.ownerDocument.defaultView.frameElement;

/**
 * Runs cases for the driver, and defines the global `user` for them:
 *
 * - `user("click", target)` and `user("drag", [from, to])`, where a target is a selector or an element
 * - `user("type", text)` and `user("press", key)`, where a key is "a", "ArrowDown" or "Control+a"
 */
export function expose(cases) {
  // A case may go on without awaiting an action, so messages can pile up while the driver is busy.
  const messages = [];
  let wake;
  let current;
  const tell = (message) => {
    messages.push(message);
    wake?.();
  };

  async function nextMessage() {
    if (messages.length === 0) await new Promise((resolve) => (wake = resolve));
    current = messages.shift();
    return current.data;
  }

  globalThis.user = (action, argument) =>
    new Promise((done) => {
      if (action === "click") argument = pointOf(argument);
      if (action === "drag") argument = argument.map(pointOf);
      tell({ data: { action, argument }, done });
    });

  globalThis.startCase = (title, part) => {
    problemsOf([cases[title]].flat()[part]).then((problems) => tell({ data: { problems } }));
    return nextMessage();
  };

  globalThis.resumeCase = () => {
    current.done();
    return nextMessage();
  };
}

/** Runs one part of a case, and returns its failure, uncaught errors and Content-Security-Policy violations. */
async function problemsOf(run) {
  const problems = [];
  addEventListener("error", ({ message }) => problems.push(message));
  addEventListener("unhandledrejection", ({ reason }) => problems.push(`unhandled: ${reason}`));
  addEventListener("securitypolicyviolation", ({ violatedDirective, blockedURI, sample }) => {
    // WebKit reports its own request for an icon.
    if (!blockedURI.endsWith("/favicon.ico")) problems.push(`${violatedDirective} ${blockedURI} ${sample}`);
  });
  // Start in a new task. Inside a script that the driver evaluates, WebKit runs microtasks after every callback.
  await pause(0);
  try {
    await run();
  } catch (error) {
    problems.push(`${error}\n${error.stack}`);
  }
  await pause(0);
  return problems;
}
