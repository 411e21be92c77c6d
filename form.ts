// Form state: a draft, its validation messages, and its save.

import { reportCaught } from "./internal/base/caught.js";
import { expectFunction, expectOptions } from "./internal/base/errors.js";
import { isThenable } from "./internal/base/plain.js";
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
import { copyValues, Draft, type DraftVersion } from "./internal/form/draft.js";
import { createElementReset } from "./internal/form/element-reset.js";
import { createAccessors } from "./internal/form/fields.js";
import { focusFirstInvalid, saveFocusIn, watchPresses } from "./internal/form/focus.js";
import { createMessages } from "./internal/form/messages.js";
import type { FormOptions, FullForm, ResetOptions, Validator } from "./internal/form/types.js";
import { loggedBatch } from "./internal/reactive/logged-batch.js";
import { batch, computed, signal } from "./signals.js";

export { fieldErrors } from "./internal/data/validation.js";
export type { ArrayPath, FieldPath, FieldValue } from "./internal/form/paths.js";
export type { Form, FormArray, FormField, FormRow, RowField } from "./internal/form/types.js";
export type { FieldMessages, FormOptions, FullForm, ResetOptions, StandardSchema };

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
}): FullForm<T, Awaited<Result>>;
/** Creates a draft that is saved once its `validate` function, if it has one, returns no messages. */
export function form<T extends object, Result>(options: {
  initial: T;
  validate?: Validator<NoInfer<T>> | undefined;
  submit: (values: NoInfer<T>) => Result;
}): FullForm<T, Awaited<Result>>;
export function form(options: FormOptions<object, unknown>): unknown {
  expectOptions("form", options, ["initial", "validate", "submit"]);
  expectFunction("form", options.submit);
  const validate = createValidator(options.validate, (failure) => reportCaught?.(failure, "form"));
  const draft = new Draft(copyValues("form", options.initial));
  const messages = createMessages(draft.root, validate);
  /** Where to look for controls to focus: the `<form>` that was submitted, or the control that last lost focus. */
  let lastElement: Element | undefined;
  /** Counts resets. A reset during a save overrides what the save would have changed. */
  let resets = 0;
  /** Hides the error of the last save, after a reset or a submit that did not get as far as saving. */
  const isSaveErrorOld = signal(false);
  watchPresses();

  /** Resolves to a box with the result if the draft was saved, and otherwise to `undefined`. */
  const save = createAction(async (version: DraftVersion, validation: ValidationResult | Promise<ValidationResult>) => {
    const resetsAtStart = resets;
    const { messages: found, output, failure } = isThenable(validation) ? await validation : validation;
    if (failure || found.length || resets !== resetsAtStart) return undefined;
    const finish = (serverErrors: FieldErrors["messages"]) =>
      loggedBatch(() => {
        if (resets !== resetsAtStart) return;
        if (!serverErrors.length) draft.saved.set(version);
        messages.setServerErrors(serverErrors, version.values, version.layout);
      });
    try {
      const result = await options.submit(output);
      finish([]);
      return { result };
    } catch (error) {
      const serverErrors = error instanceof FieldErrors ? error.messages : responseMessages.get(error as object);
      if (!serverErrors?.length) throw error;
      finish(serverErrors);
      return undefined;
    }
  }, "form");

  async function submit(event?: Event): Promise<unknown> {
    if (isDialogCancel(event)) return undefined;
    event?.preventDefault?.();
    if (save.pending.peek()) return undefined;
    if ((event?.target as Element | null)?.closest) lastElement = event!.target as Element;
    const closeDialog = prepareDialogClose(event);
    const restoreFocus = saveFocusIn(lastElement);
    const [resetsAtStart, version] = [resets, draft.capture()];
    const validation = messages.validateAll(version.layout);
    // A draft that is known to be invalid is never pending.
    const isInvalid = !isThenable(validation) && !!(validation.failure || validation.messages.length);
    let saving: ReturnType<typeof save> | undefined;
    loggedBatch(() => {
      isSaveErrorOld.set(isInvalid);
      if (!isInvalid) saving = save(version, validation);
    });
    const saved = saving && (await saving);
    closeDialog?.(!!saved);
    // Focus only now, because the controls may be disabled while the save is pending.
    if (!saved && resets === resetsAtStart) {
      focusFirstInvalid(messages.invalidNames(), lastElement);
      restoreFocus();
    }
    return saved?.result;
  }

  function resetTo(values: object, editedSince?: DraftVersion): void {
    resets++;
    batch(() => {
      draft.reset(values, editedSince);
      isSaveErrorOld.set(true);
      messages.clear(editedSince && values);
    });
  }

  function reset(given?: unknown, resetOptions?: ResetOptions): void {
    // As an event handler it is passed the event, and as a callback of `forEach` an index.
    const hasValues = given !== undefined && !(given as Partial<Event>)?.preventDefault;
    if (resetOptions !== undefined && typeof resetOptions !== "number")
      expectOptions("reset", resetOptions, ["keepDirty"]);
    const values = hasValues ? copyValues("reset", given) : draft.initial.values;
    resetTo(values, resetOptions?.keepDirty ? draft.saved.peek() : undefined);
  }

  const resetGroupFor = createElementReset({
    draft,
    messages,
    resetAll: (version) => resetTo(draft.initial.values, version),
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
    error: computed(() => (isSaveErrorOld.get() ? undefined : save.error.get()) ?? messages.formError.get()),
    dirty: draft.dirty,
    reset,
  };
}
