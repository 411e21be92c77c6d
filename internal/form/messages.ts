// A form's messages: which ones the draft has, which field each belongs to, and which of them are shown.

import { isThenable } from "../base/plain.js";
import { equal } from "../data/equal.js";
import { clone } from "../data/store/clone.js";
import { SignalSet } from "../data/store/collections.js";
import { FieldErrors, type Message, type ValidationResult } from "../data/validation.js";
import { batch } from "../reactive/graph.js";
import { loggedBatch } from "../reactive/logged-batch.js";
import { computed, signal, untrack } from "../reactive/primitives.js";
import type { ReadonlySignal } from "../reactive/types.js";
import { keysOf, valueAt } from "./paths.js";
import { createRegistry, type FieldAddress } from "./registry.js";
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
  clear(): void;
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
  const submitted = signal<Set<DraftSlot>>();
  /** The slots that have been reset on their own since the last submit. */
  const resetSinceSubmit = new SignalSet<DraftSlot>();
  const touched = new SignalSet<DraftSlot>();
  const serverErrors = signal<ServerError[]>([]);
  /** The server's messages about rows that were removed while the save was in progress. */
  const orphans = signal<Message[]>([]);
  /** The result of the last asynchronous validation. It stands until the next one ends. */
  const settled = signal(NOT_VALIDATED);
  let latest: Validation | undefined;

  const locate = (messages: Message[], layout?: RowLayout): SlotMessage[] =>
    messages.map(([path, text]) => ({ slot: root.resolve(keysOf(path), layout), text }));

  const validation = computed(() => {
    attempts.get();
    const result = validate(clone(root.values, "plain"));
    latest = result;
    if (!isThenable(result)) return result;
    // Rows may move before the result comes.
    const layout = root.captureLayout();
    result.then(({ messages, failure }) => {
      if (latest !== result) return;
      loggedBatch(() => settled.set({ promise: result, messages: locate(messages, layout), failure }));
    });
    return result;
  });
  /** A form is not validated before any message could show. */
  const currentValidation = computed(() => (submitted.get() || touched.size ? validation.get() : undefined));
  const result = computed((): SettledValidation => {
    const current = currentValidation.get();
    if (!current) return NOT_VALIDATED;
    return isThenable(current) ? settled.get() : { messages: locate(current.messages), failure: current.failure };
  });

  function isCurrent(error: ServerError): boolean {
    error.isOutdated ||= error.slot.isInDraft() && !equal(error.rejected, error.slot.value());
    return !error.isOutdated;
  }

  /** The server's messages, then the validator's. An edit that changes no message wakes no field. */
  const all = computed(
    (): SlotMessage[] =>
      [...serverErrors.get().filter(isCurrent), ...result.get().messages].filter(({ slot }) => slot.isInDraft()),
    { equals: (a, b) => a.length === b.length && a.every((message, index) => isSameMessage(message, b[index])) },
  );
  /** Each message under its own slot and all those around it, so that a field looks only at the messages near it. */
  const bySlot = computed(() => {
    const groups = new Map<DraftSlot, SlotMessage[]>();
    for (const message of all.get()) {
      for (const slot of message.slot.withAncestors()) groups.get(slot)?.push(message) ?? groups.set(slot, [message]);
    }
    return groups;
  });

  /** Whether a submit has revealed the messages at `slot`, for the fields of `base`. */
  const isSubmitted = (slot: DraftSlot, base: DraftSlot = root) =>
    !!submitted.get()?.has(base) && !slot.withAncestors().some((around) => resetSinceSubmit.has(around));

  const formError = computed(
    () => {
      const unclaimed = all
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
      const ownSlot = unownedComputed(() => address.base.resolve(keysOf(address.path)));
      const error = unownedComputed(() => {
        const slot = ownSlot.get();
        const isOwn = (message: SlotMessage) =>
          address.isArray ? message.slot === slot : registry.messageOwnerOf(message.slot)?.slot === slot;
        const isShown = ({ isFromServer }: SlotMessage) =>
          isFromServer || touched.has(slot) || isSubmitted(slot, address.base);
        return bySlot
          .get()
          .get(slot)
          ?.find((message) => isOwn(message) && isShown(message))?.text;
      });
      return Object.assign(error, { watch: (isObserved: boolean) => registry.setObserved(address, isObserved) });
    },
    register: registry.register,
    formError,
    validating: computed(() => isThenable(currentValidation.get()) && settled.get().promise !== validation.get()),
    invalidNames: () =>
      untrack(() => new Set(all.get().flatMap(({ slot }) => registry.messageOwnerOf(slot)?.slot.path() ?? []))),
    touch: (slot) => void touched.add(slot),
    validateAll(layout) {
      loggedBatch(() => {
        attempts.update((count) => count + 1);
        submitted.set(new Set([root, ...[...layout.values()].flat()]));
        resetSinceSubmit.clear();
      });
      return validation.peek();
    },
    setServerErrors(messages, draft, layout) {
      const errors = locate(messages, layout).map((message, index) => ({
        ...message,
        isFromServer: true,
        rejected: valueAt(draft, keysOf(messages[index]![0])),
      }));
      serverErrors.set(errors.filter(({ slot }) => slot.isInDraft()));
      orphans.set(messages.filter((_, index) => !errors[index]!.slot.isInDraft()));
    },
    noteEdit: dropServerErrors,
    clearUnder(slot) {
      dropServerErrors(slot);
      resetSinceSubmit.add(slot);
      for (const other of touched) if (isUnder(other, slot)) touched.delete(other);
    },
    clear() {
      latest = undefined;
      batch(() => {
        attempts.update((count) => count + 1);
        submitted.set(undefined);
        touched.clear();
        resetSinceSubmit.clear();
        serverErrors.set([]);
        orphans.set([]);
        settled.set(NOT_VALIDATED);
      });
    },
  };
}
