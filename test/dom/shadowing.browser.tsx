// A form exposes its controls as properties, which hide the DOM's members of the same names.

import { animateExit, defineElement, form, list, mount, navigate, portal, routes, signal, when } from "signalbox";
import { equal, eventually, pause, show } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'";

const NAMES = `contains closest matches remove querySelectorAll getRootNode getAnimations toggleAttribute isConnected
  ownerDocument parentElement moveBefore focus blur tabIndex scrollTo scrollTop scrollHeight scrollIntoView slot host
  assignedSlot shadowRoot style form id name elements action method target reset submit children`.split(/\s+/);

const controls = () => NAMES.map((name) => <input type="hidden" name={name} />);
const same = (item) => item;

export const cases = {
  "rows that are forms, and rows inside a form, can be reordered"() {
    const ids = signal([1, 2, 3]);
    const view = show([
      list(ids, same, (id) => [
        <form style={{ top: "1px" }}>
          {controls()}
          {id}
        </form>,
      ]),
      <form>
        {controls()}
        {list(ids, same, (id) => (
          <p>{id}</p>
        ))}
      </form>,
    ]);
    ids.set([3, 2, 1]);
    equal(view.textContent, "321321");
  },

  async "a form can leave with an animation"() {
    show(<style>{"form { transition: opacity 20ms } form[data-leaving] { opacity: 0 }"}</style>);
    const isOpen = signal(true);
    const view = show(when(isOpen, () => <form ref={animateExit}>{[controls(), <input class="own" />]}</form>));
    view.querySelector(".own").focus();
    isOpen.set(false);
    equal(view.childElementCount, 1);
    await eventually(() => view.childElementCount, 0);
  },

  async "a form submits, focuses its invalid control, and resets"() {
    const card = form({
      initial: { title: "" },
      validate: ({ title }) => ({ title: title !== "ok" && "No" }),
      submit() {},
    });
    const title = card.field("title");
    const view = show(
      <form onsubmit={card.submit}>
        {controls()}
        <input class="own" bind:value={title} {...title.props} />
        <button class="save">Save</button>
        <input type="reset" />
      </form>,
    );
    await user("click", ".save");
    await eventually(() => document.activeElement.className, "own");
    await user("type", "a");
    await user("click", "[type=reset]");
    await eventually(() => [title.get(), view.querySelector(".own").value], ["", ""]);
  },

  async "a form can be a view, a target and a slotted child"() {
    const logged = [];
    console.error = (error) => logged.push(String(error));
    const app = show(null);
    routes(app, { "/": () => "home", "/edit": () => <form id="edit">{[controls(), "edit"]}</form> });
    equal([await navigate("/edit"), document.activeElement === app.firstElementChild], [true, true]);
    equal([await navigate("#edit"), await navigate("/")], [true, true]);

    const target = show(<form class="target">{controls()}</form>).firstChild;
    mount(show(null), () => portal(() => <b>sent</b>, ".target"));
    equal(target.textContent, "sent");

    defineElement("x-panel", (_, { slot }) => <main>{slot()}</main>);
    const panel = show(<x-panel>{<form>{controls()}</form>}</x-panel>);
    await pause(0);
    equal([!!panel.querySelector("main > form"), logged], [true, []]);
  },
};
