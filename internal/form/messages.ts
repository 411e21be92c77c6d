// A form's error messages, from its validator and from the server: which field each belongs to, and when it is shown.
//
// The "draft" is the values being edited. A message is attached to a "slot", which is one position in the draft. A
// "row" is the slot of an array item, and follows the item when it moves. A "layout" records which rows each array had
// at one moment, so that a path such as "items.0.count" from that moment still finds its row. See `slots.ts`.

import { isThenable } from "../base/plain.js";
import { equal } from "../data/equal.js";
import { clone } from "../data/store/clone.js";
import { FieldErrors, type Message, type ValidationResult } from "../data/validation.js";
import { batch } from "../reactive/graph.js";
import { loggedBatch } from "../reactive/logged-batch.js";
import { computed, signal, untrack } from "../reactive/primitives.js";
import type { ReadonlySignal } from "../reactive/types.js";
import { keysOf, valueAt } from "./paths.js";
import { createRegistry, type FieldAddress, slotAt } from "./registry.js";
import { SlotSet } from "./slot-set.js";
import { type DraftSlot, type RootSlot, type RowLayout, unownedComputed } from "./slots.js";

type Validation = ValidationResult | Promise<ValidationResult>;

export interface Messages {
  /** Creates the signal of the first message that the field or array at `address` shows. */
  createError(address: FieldAddress): ReadonlySignal<string | undefined>;
  /** Registers a field or array for as long as the current scope lasts, so that messages can go to it. */
  register(address: FieldAddress): void;
  /** What the validator threw, or an error with the messages that no field shows. */
  formError: ReadonlySignal<unknown>;
  validating: ReadonlySignal<boolean>;
  /** Returns the names of the fields that are showing a message. */
  invalidNames(): Set<string>;
  /** Marks a slot as touched, so that its messages show. */
  touch(slot: DraftSlot): void;
  /** For a submit: validates the draft again, and shows the messages of all the rows in `layout` and all other fields. */
  validateAll(layout: RowLayout): Validation;
  /** Sets the server's messages about `draft`, which had the rows in `layout` when it was sent. */
  setServerErrors(messages: Message[], draft: unknown, layout: RowLayout): void;
  /** Drops the server's messages at or under `slot`, which the user has edited. */
  noteEdit(slot: DraftSlot): void;
  /** Makes the fields at or under `slot` untouched again, with no messages. */
  clearUnder(slot: DraftSlot): void;
  /** Makes every field untouched again, with no messages. A slot that `isEdited` accepts keeps its state. */
  clear(isEdited?: (slot: DraftSlot) => boolean): void;
}

/** A message and the slot that it is about. */
interface SlotMessage {
  slot: DraftSlot;
  text: string;
  isFromServer?: boolean;
}

interface ServerError extends SlotMessage {
  /** The value that the server rejected. The message is dropped once the slot holds another. */
  rejected: unknown;
  isOutdated?: boolean;
}

interface SettledValidation {
  /** The asynchronous validation that produced this result. */
  promise?: Validation;
  messages: SlotMessage[];
  failure?: unknown;
}

const NOT_VALIDATED: SettledValidation = { messages: [] };

const isSameMessage = (a: SlotMessage, b: SlotMessage | undefined) =>
  a.slot === b?.slot && a.text === b.text && a.isFromServer === b.isFromServer;

const isUnder = (slot: DraftSlot, ancestor: DraftSlot) => slot.withAncestors().includes(ancestor);

export function createMessages(root: RootSlot, validate: (draft: unknown) => Validation): Messages {
  const registry = createRegistry();
  /** Counts submits and resets, each of which calls for a new validation. */
  const attempts = signal(0);
  /** After a submit: the root and the rows that the draft had then. A row that was added since is still untouched. */
  const submitted = signal<WeakSet<DraftSlot>>();
  /** The slots that have been reset on their own since the last submit. */
  const resetSinceSubmit = new SlotSet();
  const touched = new SlotSet();
  const serverErrors = signal<ServerError[]>([]);
  /** The server's messages about fields that were edited, or rows that were removed, during the save. */
  const orphans = signal<Message[]>([]);
  /** The result of the last asynchronous validation. It stands until the next one ends. */
  const settled = signal(NOT_VALIDATED);
  /** The most recent validation. The result of any earlier one is ignored. */
  let latest: Validation | undefined;

  /** Replaces the path of each message with the slot that the path leads to. */
  const attachToSlots = (messages: Message[], layout?: RowLayout): SlotMessage[] =>
    messages.map(([path, text]) => ({ slot: root.resolve(keysOf(path), layout), text }));

  const validation = computed(() => {
    attempts.get();
    const result = validate(clone(root.values, "plain"));
    latest = result;
    if (!isThenable(result)) return result;
    // Rows may move before the result arrives, so record where they are now. The result's paths refer to this order.
    const layout = root.captureLayout();
    result.then(({ messages, failure }) => {
      if (latest !== result) return;
      loggedBatch(() => settled.set({ promise: result, messages: attachToSlots(messages, layout), failure }));
    });
    return result;
  });
  /** `undefined` until a field is touched or the form is submitted. Before that, the validator is not run. */
  const currentValidation = computed(() => (submitted.get() || touched.wasUsed.get() ? validation.get() : undefined));
  const result = computed((): SettledValidation => {
    const current = currentValidation.get();
    if (!current) return NOT_VALIDATED;
    return isThenable(current)
      ? settled.get()
      : { messages: attachToSlots(current.messages), failure: current.failure };
  });

  /** Whether the slot has held the rejected value ever since. Restoring that value does not restore the message. */
  function stillApplies(error: ServerError): boolean {
    error.isOutdated ||= error.slot.isInDraft() && !equal(error.rejected, error.slot.value());
    return !error.isOutdated;
  }

  /** The server's messages, then the validator's. An edit that changes no message notifies no field. */
  const allMessages = computed(
    (): SlotMessage[] =>
      [...serverErrors.get().filter(stillApplies), ...result.get().messages].filter(({ slot }) => slot.isInDraft()),
    { equals: (a, b) => a.length === b.length && a.every((message, index) => isSameMessage(message, b[index])) },
  );
  /** Lists each message under its slot and that slot's ancestors, so that a field need not search `allMessages`. */
  const bySlot = computed(() => {
    const groups = new Map<DraftSlot, SlotMessage[]>();
    for (const message of allMessages.get()) {
      for (const slot of message.slot.withAncestors()) groups.get(slot)?.push(message) ?? groups.set(slot, [message]);
    }
    return groups;
  });

  /** Whether a submit has revealed the messages at `slot`, for the fields of `base`. */
  const isSubmitted = (slot: DraftSlot, base: DraftSlot = root) =>
    !!submitted.get()?.has(base) && !slot.withAncestors().some((around) => resetSinceSubmit.has(around));

  const formError = computed(
    () => {
      const unclaimed = allMessages
        .get()
        .filter(({ slot, isFromServer }) => (isFromServer || isSubmitted(slot)) && !registry.isRendered(slot))
        .map(({ slot, text }): Message => [slot.path(), text]);
      const messages = [...orphans.get(), ...unclaimed];
      return result.get().failure ?? (messages.length ? new FieldErrors(messages) : undefined);
    },
    { equals: (a, b) => a === b || (a instanceof FieldErrors && b instanceof FieldErrors && a.message === b.message) },
  );

  function dropServerErrors(slot: DraftSlot): void {
    const kept = serverErrors.peek().filter((error) => !isUnder(error.slot, slot));
    if (kept.length < serverErrors.peek().length) serverErrors.set(kept);
  }

  return {
    createError(address) {
      const ownSlot = unownedComputed(() => slotAt(address));
      const error = unownedComputed(() => {
        const slot = ownSlot.get();
        const showsAll = touched.has(slot) || isSubmitted(slot, address.base);
        // A field that can show no message does not track the validation, so an edit elsewhere costs it nothing.
        if (!showsAll && !serverErrors.get().length) return undefined;
        const isOwn = (message: SlotMessage) =>
          address.isArray ? message.slot === slot : registry.messageOwnerOf(message.slot)?.slot === slot;
        return bySlot
          .get()
          .get(slot)
          ?.find((message) => isOwn(message) && (showsAll || message.isFromServer))?.text;
      });
      // The graph calls `watch` when `error` gains its first subscriber or loses its last. The registry takes that as
      // the sign of whether the field is rendered. A message that no rendered field shows goes to `formError`.
      return Object.assign(error, { watch: (isObserved: boolean) => registry.setObserved(address, isObserved) });
    },
    register: registry.register,
    formError,
    validating: computed(() => isThenable(currentValidation.get()) && settled.get().promise !== validation.get()),
    invalidNames: () =>
      untrack(() => new Set(allMessages.get().flatMap(({ slot }) => registry.messageOwnerOf(slot)?.slot.path() ?? []))),
    touch: (slot) => void touched.add(slot),
    validateAll(layout) {
      loggedBatch(() => {
        attempts.update((count) => count + 1);
        submitted.set(new WeakSet([root, ...[...layout.values()].flat()]));
        resetSinceSubmit.clear();
      });
      return validation.peek();
    },
    setServerErrors(messages, draft, layout) {
      const errors = attachToSlots(messages, layout).map((message, index) => ({
        ...message,
        isFromServer: true,
        rejected: valueAt(draft, keysOf(messages[index]![0])),
      }));
      const hasField = (error: ServerError) => error.slot.isInDraft() && stillApplies(error);
      serverErrors.set(errors.filter(hasField));
      orphans.set(messages.filter((_, index) => !hasField(errors[index]!)));
    },
    noteEdit: dropServerErrors,
    clearUnder(slot) {
      dropServerErrors(slot);
      resetSinceSubmit.add(slot);
      for (const other of slot.withDescendants()) touched.delete(other);
    },
    clear(isEdited) {
      const isRevealed = (slot: DraftSlot) =>
        touched.has(slot) ||
        isSubmitted(
          slot,
          slot.withAncestors().find(({ canHaveFields }) => canHaveFields),
        );
      const [edited, kept] = untrack(() => [
        isEdited ? [...root.withDescendants()].filter((slot) => isRevealed(slot) && isEdited(slot)) : [],
        serverErrors.get().filter(({ slot }) => slot.isInDraft() && isEdited?.(slot)),
      ]);
      latest = undefined;
      batch(() => {
        attempts.update((count) => count + 1);
        submitted.set(undefined);
        touched.clear();
        for (const slot of edited) touched.add(slot);
        resetSinceSubmit.clear();
        serverErrors.set(kept);
        orphans.set([]);
        settled.set(NOT_VALIDATED);
      });
    },
  };
}
