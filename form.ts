// Form state: a draft, its validation messages, and its save.

import { checkOptions, expectFunction } from "./internal/base/errors.js";
import { isThenable } from "./internal/base/plain.js";
import { createFailures } from "./internal/data/failures.js";
import { createAction } from "./internal/data/fetching/action.js";
import {
  createValidator,
  FieldErrors,
  type FieldMessages,
  responseMessages,
  type StandardSchema,
  type ValidationResult,
} from "./internal/data/validation.js";
import { isDialogCancel, prepareDialogClose } from "./internal/form/dialog-submit.js";
import { copyValues, Draft } from "./internal/form/draft.js";
import { createElementReset } from "./internal/form/element-reset.js";
import { createAccessors } from "./internal/form/fields.js";
import { focusFirstInvalid, saveFocusIn, watchPresses } from "./internal/form/focus.js";
import { type DraftVersion, isUnchanged, Merge, valueIn } from "./internal/form/merge.js";
import { createMessages } from "./internal/form/messages.js";
import type { Form, FormOptions, ResetOptions, Validator } from "./internal/form/types.js";
import { loggedBatch } from "./internal/reactive/logged-batch.js";
import { batch, signal } from "./signals.js";

export { fieldErrors } from "./internal/data/validation.js";
export type { ArrayPath, FieldPath, FieldValue } from "./internal/form/paths.js";
export type { Form, FormArray, FormField, FormRow, RowField } from "./internal/form/types.js";
export type { FieldMessages, FormOptions, ResetOptions, StandardSchema };

/** A call of `submit` that has not finished. */
interface RunningSave {
  /** The draft that is being saved. */
  version: DraftVersion;
  /** The draft to find the user's later edits against. A reset replaces it, because a reset's changes are no edits. */
  baseline: DraftVersion;
  /** The user had made later edits by the time of a reset that kept them. */
  wasEdited?: boolean;
  finished?: Promise<unknown>;
  /** The call of `submit` that waits for this one. */
  followUp?: Promise<unknown>;
}

/**
 * Creates a draft that is validated by a schema and then saved. `submit` gets the schema's output.
 * @example
 * const card = form({ initial: { title: "" }, validate: schema, submit: (values) => saveCard(values) });
 * const title = card.field("title");
 * <form onsubmit={card.submit}><input bind:value={title} {...title.props} /> {title.error}</form>;
 */
export function form<T extends object, Output, Result>(options: {
  initial: T;
  validate: StandardSchema<Output>;
  submit: (values: NoInfer<Output>) => Result;
}): Form<T, Awaited<Result>>;
/** Creates a draft that is saved once its `validate` function, if it has one, returns no messages. */
export function form<T extends object, Result>(options: {
  initial: T;
  validate?: Validator<NoInfer<T>> | undefined;
  submit: (values: NoInfer<T>) => Result;
}): Form<T, Awaited<Result>>;
export function form(options: FormOptions<object, unknown>): unknown {
  checkOptions("form", options);
  expectFunction("form", options.submit);
  const validate = createValidator(options.validate, (failure) => failures.report(failure));
  const draft = new Draft(copyValues("form", options.initial));
  const messages = createMessages(draft.root, validate);
  /** Where to look for controls to focus: the `<form>` that was submitted, or the control that last lost focus. */
  let lastElement: Element | undefined;
  /** Counts the resets that discard the user's edits. Such a reset overrides what a save in progress would change. */
  let discards = 0;
  let running: RunningSave | undefined;
  /** The saves that a follow-up waits for. Such a save may have finished a moment ago. */
  const awaited = new Set<RunningSave>();
  const saveError = signal<unknown>();
  const failures = createFailures("form", () => saveError.get() ?? messages.formError.get());
  watchPresses();

  /** Resolves to a box with the result if the draft was saved, and otherwise to `undefined`. */
  async function validateAndSave(version: DraftVersion, validation: ValidationResult | Promise<ValidationResult>) {
    const [discardsAtStart, initial] = [discards, draft.initial];
    const { messages: found, output, failure } = isThenable(validation) ? await validation : validation;
    if (failure || found.length || discards !== discardsAtStart) return undefined;
    try {
      version.isSent = true;
      const result = await options.submit(output);
      loggedBatch(() => {
        // A reset during the save has already said what the saved values are.
        if (draft.initial === initial) draft.saved.set(version);
        messages.setServerErrors([], version.values, version.layout);
      });
      return { result };
    } catch (error) {
      const serverErrors = error instanceof FieldErrors ? error.messages : responseMessages.get(error as object);
      if (!serverErrors?.length) throw error;
      const isDiscarded = discards !== discardsAtStart;
      if (!isDiscarded) loggedBatch(() => messages.setServerErrors(serverErrors, version.values, version.layout));
      // No field shows these messages, so the user would think that the draft was saved.
      if (isDiscarded) console.error(error);
      else if (failures.isDisposed || messages.formError.peek()) failures.logIfUnread(error);
      return undefined;
    }
  }
  const save = createAction(validateAndSave, saveError, failures);

  function submit(event?: Event): Promise<unknown> {
    if (isDialogCancel(event)) return Promise.resolve(undefined);
    event?.preventDefault?.();
    if (running) return submitAgain(running, event);
    const version = draft.capture();
    const own: RunningSave = { version, baseline: version };
    running = own;
    own.finished = run(version, event);
    return own.finished;
  }

  const isEditedSince = ({ baseline, wasEdited }: RunningSave) => wasEdited || draft.differsFrom(baseline);

  /** Handles a call of `submit` during a save. An edit since the save began is saved next. A double click is ignored. */
  function submitAgain(current: RunningSave, event: Event | undefined): Promise<unknown> {
    if (/^(submit|click)$/.test(event?.type ?? "") || !isEditedSince(current)) return Promise.resolve(undefined);
    // The first caller resumes before this does, so it can pass the server's response to `reset` first.
    current.followUp ??= Promise.resolve()
      .then(() => current.finished)
      .then(() => {
        const isWanted = isEditedSince(current);
        awaited.delete(current);
        return isWanted ? submit() : undefined;
      });
    awaited.add(current);
    return current.followUp;
  }

  async function run(version: DraftVersion, event: Event | undefined): Promise<unknown> {
    if ((event?.target as Element | null)?.closest) lastElement = event!.target as Element;
    const closeDialog = prepareDialogClose(event);
    const restoreFocus = saveFocusIn(lastElement);
    const discardsAtStart = discards;
    const validation = messages.validateAll(version.layout);
    // A draft that is known to be invalid is never pending.
    const isInvalid = !isThenable(validation) && !!(validation.failure || validation.messages.length);
    let saving: ReturnType<typeof save> | undefined;
    loggedBatch(() => {
      saveError.set(undefined);
      if (!isInvalid) saving = save(version, validation);
    });
    const saved = saving && (await saving);
    running = undefined;
    closeDialog?.(!!saved);
    // Focus only now, because the controls may be disabled while the save is pending.
    if (!saved && discards === discardsAtStart) {
      focusFirstInvalid(messages.invalidNames(), lastElement);
      restoreFocus();
    }
    return saved?.result;
  }

  function resetTo(values: object, merge: Merge | undefined, keepsEdits: boolean): void {
    const saves = running ? [running, ...awaited] : [...awaited];
    if (!keepsEdits) discards++;
    batch(() => {
      for (const save of saves) save.wasEdited = keepsEdits && isEditedSince(save);
      draft.reset(values, merge);
      for (const save of saves) save.baseline = draft.capture();
      saveError.set(undefined);
      messages.clear(merge && ((slot) => !isUnchanged(slot.value(), valueIn(draft.initial, slot))));
    });
  }

  function reset(given?: unknown, resetOptions?: ResetOptions): void {
    // As an event handler it is passed the event.
    const hasValues = given !== undefined && !(given as Partial<Event>)?.preventDefault;
    if (resetOptions !== undefined) checkOptions("reset", resetOptions);
    const values = hasValues ? copyValues("reset", given) : draft.initial.values;
    const keepsEdits = !!resetOptions?.keepDirty;
    const versions = { sent: running?.version, initial: draft.initial };
    resetTo(values, keepsEdits ? new Merge(draft.saved.peek(), versions) : undefined, keepsEdits);
  }

  const resetGroupFor = createElementReset({
    draft,
    messages,
    resetAll: (version) => resetTo(draft.initial.values, new Merge(version), /* keepsEdits */ false),
  });
  const onBlur = (control: Element) => {
    lastElement = control;
  };

  return {
    ...createAccessors({ messages, resetGroupFor, onBlur }, draft.root),
    values: draft.root.values,
    submit,
    pending: save.pending,
    validating: messages.validating,
    error: failures.error,
    dirty: draft.dirty,
    reset,
  };
}
