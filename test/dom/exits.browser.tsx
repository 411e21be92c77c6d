import { animateExit, list, navigate, onCleanup, onMount, portal, routes, signal, when } from "signalbox";
import { equal, eventually, nextFrame, show } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'";

function addStyles() {
  show(
    <style>
      {`.fade { transition: opacity 100s } .fade[data-leaving] { opacity: 0 }
      .slide[data-leaving] b { animation: slide 100s } .spin, .endless[data-leaving] { animation: slide 1s infinite }
      @keyframes slide { to { margin-left: 9px } }`}
    </style>,
  );
}

const Fade = (props) => <p class="fade" ref={animateExit} {...props} />;
const texts = (view) =>
  [...view.querySelectorAll("p")].map((node) => node.textContent + (node.inert ? "-" : "")).join(" ");

function finish(root = document.body) {
  for (const animation of root.getAnimations({ subtree: true })) {
    if (animation.effect.getComputedTiming().endTime < Infinity) animation.finish();
  }
}

export const cases = {
  async "a branch's element stays, inert and no longer live, until its animations end"() {
    addStyles();
    for (const name of ["fade", "slide", "fade spin"]) {
      const [open, count, log] = [signal(true), signal(1), []];
      const branch = () => (
        <p class={name} ref={animateExit}>
          <b>{count}</b>
          <input onblur={() => log.push("blur")} />
          {onCleanup(() => log.push("ended"))}
        </p>
      );
      const view = show(when(open, branch, () => <p>next</p>));
      view.querySelector("input").focus();
      open.set(false);
      count.set(2);
      equal([texts(view), view.firstElementChild.hasAttribute("data-leaving")], ["1- next", true]);
      open.set(true);
      equal(texts(view), "1- 2");
      finish();
      await eventually(() => [texts(view), log], ["2", ["ended"]]);
    }
  },

  "with nothing to wait for, it goes at once"() {
    addStyles();
    const open = signal(true);
    const view = show(when(open, () => ["", "spin", "endless"].map((name) => <p class={name} ref={animateExit} />)));
    open.set(false);
    equal(view.innerHTML, "");
  },

  async "a row keeps its place while others come, go and move"() {
    addStyles();
    const ids = signal([1, 2, 3]);
    const view = show(
      <div>
        {list(ids, String, (id$) => (
          <Fade>{id$}</Fade>
        ))}
      </div>,
    );
    const seen = [[1, 3], [1, 4, 3], [1, 4], [1, 4, 5], [], [2]].map((next) => ids.set(next) ?? texts(view));
    equal(seen, ["1 2- 3", "1 2- 4 3", "1 2- 4 3-", "1 2- 4 3- 5", "1- 2- 4- 3- 5-", "1- 2- 4- 3- 5- 2"]);
    finish();
    await eventually(() => texts(view), "2");
  },

  async "a view, a portal and an element inside its branch stay for their exits; a row does not hold up its page"() {
    addStyles();
    const [app, layer] = [show(null), show(null)];
    routes(app, {
      "/": () => [
        <Fade>view</Fade>,
        "text",
        <section>
          <Fade>inner</Fade>
        </section>,
        portal(() => <Fade>portal</Fade>, layer),
      ],
      "/rows": () => (
        <div>
          {list([1], (id) => (
            <Fade>{id}</Fade>
          ))}
        </div>
      ),
      "/none": () => null,
    });
    await navigate("/rows");
    equal(
      [texts(app), app.textContent, app.querySelector("section").inert, texts(layer)],
      ["view- inner- 1", "viewinner1", true, "portal-"],
    );
    await navigate("/none");
    equal(texts(app), "view- inner-");
    finish();
    await eventually(() => app.innerHTML + layer.innerHTML, "");
  },

  async "a modal releases the page and restores focus when it has gone, and runs no handler"() {
    addStyles();
    const [open, log] = [signal(false), []];
    const ref = (dialog) => [animateExit(dialog), onMount(() => dialog.showModal())];
    const view = show([
      <button />,
      when(open, () => (
        <dialog class="fade" ref={ref} onclose={() => log.push("close")}>
          <input />
        </dialog>
      )),
    ]);
    view.firstChild.focus();
    open.set(true);
    open.set(false);
    equal(view.childElementCount, 2);
    finish();
    await eventually(() => [view.childElementCount, document.activeElement.localName], [1, "button"]);
    await nextFrame();
    equal(log, []);
  },

  async "many exits at once ask for the page's animations a few times only, and each row goes with its own"() {
    addStyles();
    const rows = signal(Array.from({ length: 200 }, (_, index) => index));
    const view = show(list(rows, String, (row) => <Fade class={row.peek() % 2 ? "fade" : "plain"} />));
    let looks = 0;
    document.getAnimations = () => ++looks && Document.prototype.getAnimations.call(document);
    rows.set([]);
    await eventually(() => view.querySelectorAll(".fade[data-leaving]").length, 100);
    equal([view.children.length, looks < 30], [100, true]);
    finish();
    await eventually(() => view.children.length, 0);
  },

  "a control that is leaving is no longer part of its form"() {
    addStyles();
    const on = signal(true);
    const branch = (value) => () => (
      <Fade>
        <input name="a" required value={value} />
      </Fade>
    );
    const form = show(<form>{when(on, branch(""), branch("new"))}</form>).firstChild;
    on.set(false);
    equal([form.children.length, form.checkValidity(), new FormData(form).getAll("a")], [2, true, ["new"]]);
  },

  async "a control that is shown again is back in its form, during the exit or after it"() {
    addStyles();
    const [on, input] = [signal(true), <input name="a" value="kept" />];
    const form = show(
      <form>
        {when(on, () => (
          <Fade>{input}</Fade>
        ))}
      </form>,
    ).firstChild;
    for (const isOver of [true, false]) {
      on.set(false);
      if (isOver) finish();
      await eventually(() => form.children.length, isOver ? 0 : 1);
      on.set(true);
      await eventually(() => [new FormData(form).get("a"), input.hasAttribute("form")], ["kept", false]);
    }
  },
};
