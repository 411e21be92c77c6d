// The driver's side of `user(action, argument)`: sends real mouse and keyboard input to a tab, in any engine.

const DRAG_STEPS = 8;
// Drag libraries poll the pointer's position, SortableJS every 50 ms.
const DRAG_REST = 120;

export const ACTIONS = {
  async click({ mouse }, { x, y }) {
    await mouse.move(x, y);
    await mouse.down();
    await mouse.up();
  },

  async drag(tab, [from, middle]) {
    const { mouse } = tab;
    // A little past the middle, since drag libraries decide by which half of the target the pointer is in.
    const past = (axis) => middle[axis] + 2 * Math.sign(middle[axis] - from[axis]);
    const to = { x: past("x"), y: past("y") };
    await mouse.move(from.x, from.y);
    await mouse.down();
    for (let step = 1; step <= DRAG_STEPS; step++) {
      const along = (axis) => Math.round(from[axis] + ((to[axis] - from[axis]) * step) / DRAG_STEPS);
      await mouse.move(along("x"), along("y"));
    }
    // The page runs its timers in order, so the library polls before this timer fires, however busy the machine is.
    await tab.evaluate((ms) => new Promise((resolve) => setTimeout(resolve, ms)), DRAG_REST);
    await mouse.up();
  },

  type: ({ keyboard }, text) => keyboard.type(text),

  /** One key, or a chord such as "Control+a". */
  async press({ keyboard }, chord) {
    const keys = chord.split(/\+(?=.)/);
    for (const key of keys) await keyboard.down(key);
    for (const key of keys.toReversed()) await keyboard.up(key);
  },
};
