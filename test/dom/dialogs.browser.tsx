// Modal dialogs that are removed, animated or routed, and where the focus ends up.

import { animateExit, beforeLeave, closeModal, Link, list, navigate, onMount, routes, signal, when } from "signalbox";
import { equal, eventually, nextFrame, show } from "../support/kit.js";

export const policy = "default-src 'none'; script-src 'self'; style-src 'unsafe-inline'";

const STYLES = `.fade { transition: opacity 100s } .fade[data-leaving] { opacity: 0 }
  .paused[data-leaving] { animation: slide 1s paused }
  .scrolled[data-leaving] { animation: slide 1s; animation-timeline: scroll() }
  .short[data-leaving] { animation: slide 50ms }
  @keyframes slide { to { margin-left: 9px } }`;

const focus = () => document.activeElement.id || document.activeElement.localName;
const isLeaving = () => !!document.querySelector("[data-leaving]");

function finish() {
  for (const animation of document.getAnimations()) animation.finish();
}

function Dialog({ isAnimated, ...props }) {
  const ref = (dialog) => [isAnimated && animateExit(dialog), onMount(() => dialog.showModal())];
  return <dialog class="fade" ref={ref} {...props} />;
}

/** The manual's modal. */
function modal(isAnimated, content = () => <input />) {
  const open = signal(false);
  show([
    <style>{STYLES}</style>,
    when(open, () => (
      <Dialog isAnimated={isAnimated} onclose={() => open.set(false)}>
        {content()}
      </Dialog>
    )),
  ]);
  return open;
}

function focusOpener() {
  show([<button id="opener" />, <button id="other" />]).firstChild.focus();
}

function board(card) {
  const app = show([<style>{STYLES}</style>, <main />]).lastChild;
  const links = [1, 2].map((id) => (
    <Link id={`open${id}`} href={`/boards/7/${id}?q=a`}>
      open
    </Link>
  ));
  routes(app, {
    "/": () => <h1 id="home">home</h1>,
    "/boards/:board": {
      view: (_params, _params$, { outlet }) => [links, <div style={{ height: "5000px" }} />, outlet],
      children: { "/:card": { modal: true, view: () => <Dialog onclose={closeModal}>{<input />}</Dialog>, ...card } },
    },
  });
}

const atHash = (hash) => eventually(() => location.hash, hash);

export const cases = {
  async "a modal that is removed returns the focus, unless the app has moved it"() {
    const open = modal(false);
    for (const moved of [undefined, "other"]) {
      focusOpener();
      open.set(true);
      open.set(false);
      document.getElementById(moved)?.focus();
      await nextFrame();
      equal(focus(), moved ?? "opener");
    }
  },

  async "a modal that takes the place of another returns the focus to what opened the first"() {
    for (const isAnimated of [false, true]) {
      for (const opensFirst of [false, true]) {
        const [first, second] = [modal(isAnimated), modal(false)];
        focusOpener();
        first.set(true);
        if (opensFirst) second.set(true);
        first.set(false);
        second.set(true);
        finish();
        await eventually(() => [document.querySelectorAll("dialog").length, focus()], [1, "input"]);
        await (opensFirst ? user("press", "Escape") : second.set(false));
        await eventually(() => [document.querySelectorAll("dialog").length, focus()], [0, "opener"]);
      }
    }
  },

  async "a modal over another returns the focus to it, and Escape closes one at a time"() {
    const [outer, inner] = [modal(false, () => <button id="inside" onclick={() => inner.set(true)} />), modal(true)];
    await user("click", show(<button id="opener" onclick={() => outer.set(true)} />).firstChild);
    await user("press", "Enter");
    await user("press", "Escape");
    await eventually(isLeaving, true);
    finish();
    await eventually(() => [focus(), outer.get(), inner.get()], ["inside", true, false]);
  },

  async "a modal that the user closes animates too"() {
    const open = modal(true, () => <form method="dialog">{<button id="close" />}</form>);
    for (const close of [() => user("press", "Escape"), () => user("click", "#close")]) {
      focusOpener();
      open.set(true);
      await close();
      await eventually(() => document.querySelector("dialog")?.matches(":modal[data-leaving]"), true);
      finish();
      await eventually(() => [document.querySelector("dialog"), focus(), open.get()], [null, "opener", false]);
    }
  },

  async "with bind:open, the exit does not open the signal again"() {
    const open = signal(true);
    const ref = (dialog) => [animateExit(dialog), onMount(() => [dialog.close(), dialog.showModal()])];
    show([
      <style>{STYLES}</style>,
      when(open, () => (
        <dialog class="fade" bind:open={open} ref={ref}>
          {<input />}
        </dialog>
      )),
    ]);
    await nextFrame();
    await user("press", "Escape");
    await eventually(isLeaving, true);
    await nextFrame();
    finish();
    await eventually(() => [document.querySelectorAll("dialog").length, open.get()], [0, false]);
  },

  async "a modal inside a leaving element is inert"() {
    const [isShown, log] = [signal(true), []];
    const remove = () => log.push("delete") && isShown.set(false);
    show([
      <style>{STYLES}</style>,
      when(isShown, () => (
        <div class="fade" ref={animateExit}>
          <Dialog onclose={() => log.push("close")}>
            <button onclick={remove}>Delete</button>
          </Dialog>
        </div>
      )),
    ]);
    await nextFrame();
    for (const _ of [1, 2]) await user("click", "button");
    await user("press", "Enter");
    await user("press", "Escape");
    await nextFrame();
    equal(log, ["delete"]);
  },

  async "an element goes although its animation is paused or driven by scrolling"() {
    show([<style>{STYLES}</style>, <div style={{ height: "5000px" }} />]);
    for (const name of ["paused", "scrolled", "fade"]) {
      const isShown = signal(true);
      const view = show(when(isShown, () => <p class={name} ref={animateExit} />));
      isShown.set(false);
      if (name === "fade") view.firstElementChild.getAnimations()[0].pause();
      await eventually(() => view.childElementCount, 0);
    }
  },

  async "while many rows are leaving, more leave without a look at the page's animations"() {
    show(<style>{STYLES}</style>);
    const kinds = ["fade", "short", "paused", "plain"];
    const ids = signal([...Array(400).keys(), ...kinds]);
    const view = show(
      list(ids, String, (id) => (
        <p class={kinds.includes(id.peek()) ? id.peek() : "fade"} id={id.peek()} ref={animateExit} />
      )),
    );
    ids.set(kinds);
    await nextFrame();
    const { getAnimations } = Document.prototype;
    let looks = 0;
    for (const { prototype } of [Document, Element]) prototype.getAnimations = () => ++looks && [];
    ids.set([]);
    const left = () => kinds.filter((kind) => document.getElementById(kind));
    equal(left(), ["fade", "short"]);
    await eventually(left, ["fade"]);
    await nextFrame();
    equal(looks, 0);
    for (const animation of getAnimations.call(document)) animation.finish();
    await eventually(() => [...view.children].map(({ id }) => id), []);
  },

  "an exit elsewhere does not stop a list from being cleared in one call"() {
    show(<p ref={animateExit} />);
    const ids = signal([1, 2, 3]);
    const element = show(
      <div>
        {list(ids, (id) => (
          <p>{id}</p>
        ))}
      </div>,
    ).firstChild;
    const observer = new MutationObserver(() => {});
    observer.observe(element, { childList: true });
    ids.set([]);
    const removals = observer
      .takeRecords()
      .map(({ removedNodes }) => [...removedNodes].filter((node) => node.localName).length);
    equal(Math.max(...removals), 3);
  },

  async "a link in an animated modal route takes the focus to the new page"() {
    board({
      view: () => (
        <Dialog isAnimated>
          {
            <Link id="away" href="/">
              away
            </Link>
          }
        </Dialog>
      ),
    });
    await navigate("/boards/7/1");
    await user("click", "#away");
    await eventually(isLeaving, true);
    await nextFrame();
    finish();
    await eventually(focus, "home");
  },

  async "a modal route's error view is scrolled to and focused, and closing it scrolls back"() {
    board({ load: () => Promise.reject(new Error("down")), error: () => <p id="failed">failed</p> });
    await navigate("/boards/7");
    await user("click", "#open1");
    await eventually(focus, "failed");
    equal(document.activeElement.getBoundingClientRect().bottom <= innerHeight, true);
    await closeModal();
    equal([focus(), scrollY], ["open1", 0]);
  },

  async "closeModal goes Back past every modal entry, once, and Forward opens the modal again"() {
    board();
    await navigate("/boards/7?q=a");
    await user("click", "#open1");
    await navigate("/boards/7/2?q=a");
    const { length } = history;
    equal(await Promise.all([closeModal(), closeModal()]), [true, true]);
    equal([location.hash, history.length, focus(), await closeModal()], ["#/boards/7?q=a", length, "open1", false]);
    history.forward();
    await atHash("#/boards/7/1?q=a");
    await eventually(focus, "input");
    await user("press", "Escape");
    await atHash("#/boards/7?q=a");
    history.back();
    await eventually(focus, "home");
  },

  async "closeModal replaces the entry of a modal that the page was opened at, and can be refused"() {
    history.replaceState(null, "", "#/boards/a%20b/1?q=a#part");
    board();
    const { length } = history;
    equal([await closeModal(), location.hash, history.length], [true, "#/boards/a%20b?q=a", length]);
    await navigate("/boards/7/1");
    const stopRefusing = beforeLeave(() => false);
    equal(await closeModal(), false);
    stopRefusing();
    equal([await closeModal(), location.hash], [true, "#/boards/a%20b?q=a"]);
  },
};
