// What the reset of a `<form>` element does to a form's draft.
//
// If all the bound controls are in that element, the reset does what the form's `reset()` does. If the controls are
// spread over several `<form>` elements, as in a wizard, only the fields of that element are reset. An array counts as
// one field, so its removed rows are restored too, unless the rows themselves are spread over several elements.
//
// The "draft" is the values being edited (see `draft.ts`). A "slot" is one position in the draft, and a "row" is the
// slot of one array item (see `slots.ts`). A "unit" is a slot that is reset as a whole: see `unitOf`.

import { clone } from "../data/store/clone.js";
import { formOf } from "../dom/forms/controls.js";
import { addResetGroup } from "../dom/forms/reset.js";
import type { ResetGroup } from "../reactive/lens.js";
import { onCleanup, untrack } from "../reactive/primitives.js";
import { owner } from "../reactive/scope.js";
import type { Draft } from "./draft.js";
import { type DraftVersion, Merge, valueIn } from "./merge.js";
import type { Messages } from "./messages.js";
import { keysOf, valueAt } from "./paths.js";
import { type FieldAddress, slotAt } from "./registry.js";
import { type DraftSlot, RowSlot } from "./slots.js";

interface FieldControl {
  control: Element;
  address: FieldAddress;
  /** The field's value when the control was created. A field of a row that `initial` lacks is reset to this. */
  firstValue: unknown;
}

/** The parts of a `form()` that the reset uses. */
interface ResetHost {
  draft: Draft;
  messages: Messages;
  /** Does what `reset()` does, but keeps the edits since `version`. */
  resetAll(version: DraftVersion): void;
}

/** The part of the draft that is reset as one: the outermost array around `slot`, or else `slot` itself. */
const unitOf = (slot: DraftSlot) =>
  slot.withAncestors().findLast((around) => around instanceof RowSlot)?.parent ?? slot;

/** Returns a function that creates the `ResetGroup` of a field. */
export function createElementReset({ draft, messages, resetAll }: ResetHost): (address: FieldAddress) => ResetGroup {
  const controls = new Set<FieldControl>();
  /** For each unit, the `<form>` that held its most recently removed control. */
  const lastForms = new Map<DraftSlot, Element>();

  function addControl(address: FieldAddress, control: Element): void {
    const entry = { control, address, firstValue: clone(slotAt(address).value(), "plain") };
    controls.add(entry);
    if (!owner) return;
    // For a field of a row, the path may lead elsewhere by the time the control is removed.
    const unit = unitOf(slotAt(address));
    onCleanup(() => {
      controls.delete(entry);
      const form = formOf(control);
      if (!form) return;
      lastForms.set(unit, form);
      // A reset finds the draft through the element's controls. The element may be left with none, as when every row
      // is removed, so register with the element directly.
      addResetGroup(form, prepareReset);
    });
  }

  /**
   * Sorts the controls by location. `own` is the controls of `form`. `here` is the units with a control in `form`, and
   * `elsewhere` is the units with a control outside it. `isSpread` is whether resetting the whole draft would also
   * reset something that belongs elsewhere.
   */
  function locateControls(form: Element) {
    const own: FieldControl[] = [];
    const [here, elsewhere] = [new Set<DraftSlot>(), new Set<DraftSlot>()];
    for (const entry of controls) {
      const [ownForm, unit] = [formOf(entry.control), unitOf(slotAt(entry.address))];
      if (ownForm === form) own.push(entry);
      if (ownForm || entry.control.isConnected) (ownForm === form ? here : elsewhere).add(unit);
    }
    for (const [unit, last] of lastForms) {
      if (!here.has(unit) && !elsewhere.has(unit)) (last === form ? here : elsewhere).add(unit);
    }
    // A second control for a field of `form` does not count. For an array it does, as it may belong to another row.
    const isShared = (unit: DraftSlot) => here.has(unit) && !Array.isArray(unit.value());
    return { own, here, elsewhere, isSpread: [...elsewhere].some((unit) => !isShared(unit)) };
  }

  /** Resets only the fields of one `<form>`. `before` is the draft as the event began. Later edits are kept. */
  function resetPart({ own, here, elsewhere }: ReturnType<typeof locateControls>, before: DraftVersion): void {
    const targets = new Map(
      [...here].filter((unit) => !elsewhere.has(unit)).map((unit) => [unit, valueIn(draft.initial, unit)]),
    );
    // A unit that also has controls elsewhere is not reset as a whole. Reset just its fields that are in this element.
    for (const { address, firstValue } of own) {
      const slot = slotAt(address);
      if (slot !== unitOf(slot) && !elsewhere.has(unitOf(slot))) continue;
      const value = valueIn(draft.initial, slot);
      targets.set(slot, value === undefined ? firstValue : value);
    }
    const values = clone(before.values, "plain");
    for (const [slot, value] of targets) {
      const holder = valueAt(values, keysOf(slot.parent!.path()));
      if (holder && typeof holder === "object") Reflect.set(holder, slot.key(), value);
      messages.clearUnder(slot);
    }
    draft.assign(values, new Merge(before));
  }

  /** Called as the `reset` event begins. Returns the reset itself, to run after the app's listeners. */
  function prepareReset(form: Element): () => void {
    const [before, resets] = [draft.capture(), draft.root.resets.peek()];
    return () =>
      untrack(() => {
        // A listener has called `reset`, and so has already decided what the draft should be.
        if (draft.root.resets.peek() !== resets) return;
        const parts = locateControls(form);
        if (parts.isSpread) resetPart(parts, before);
        else if (parts.here.size) resetAll(before);
      });
  }

  return (address) => ({ prepareReset, addControl: (control) => untrack(() => addControl(address, control)) });
}
