// Form state: a draft, its messages, and its save.

import { expectFunction, expectOptions, invalidArgument } from "./internal/base/errors.js";
import { constructorOf, isThenable } from "./internal/base/plain.js";
import { equal } from "./internal/data/equal.js";
import { afterPress, focusFirst, watchPresses } from "./internal/data/form/focus.js";
import { createMessages } from "./internal/data/form/messages.js";
import { type FieldPath, type FieldValue, valueAt } from "./internal/data/form/paths.js";
import {
  createValidator,
  FieldErrors,
  type FieldMessages,
  type StandardSchema,
  type ValidationResult,
} from "./internal/data/form/validation.js";
import { clone } from "./internal/data/store/clone.js";
import { reconcile } from "./internal/data/store/reconcile.js";
import { lens } from "./internal/reactive/lens.js";
import { loggedBatch } from "./internal/reactive/logged-batch.js";
import { runWithOwner } from "./internal/reactive/scope.js";
import { action } from "./resource.js";
import { batch, computed, type ReadonlySignal, type Signal, signal, untrack } from "./signals.js";
import { field, store } from "./store.js";

export { fieldErrors } from "./internal/data/form/validation.js";
export type { FieldMessages, FieldPath, FieldValue, StandardSchema };

export interface FormField<T> extends Signal<T> {
  /** Its first message, once it has lost focus or the form has been submitted. */
  error: ReadonlySignal<string | undefined>;
  /** To spread on its control. */
  props: { name: string; "aria-invalid": ReadonlySignal<boolean>; "on:blur": (event: Event) => void };
}

export interface Form<T, Result = unknown> {
  /** The draft, as a store. */
  values: T;
  field: <Path extends FieldPath<T>>(path: Path) => FormField<FieldValue<T, Path>>;
  /** Validates, then saves. Resolves to the save's result, or to `undefined` if there was none. It never rejects. */
  submit: (event?: Event) => Promise<Result | undefined>;
  pending: ReadonlySignal<boolean>;
  /** What the save or the validator threw, or an Error with the messages that have no field. */
  error: ReadonlySignal<unknown>;
  /** Whether the draft differs from `initial`, or from the draft that was last saved. */
  dirty: ReadonlySignal<boolean>;
  /** Starts again with no messages: from `values`, which then take the place of `initial`, else from `initial`. */
  reset: (values?: T | Event) => void;
}

type Validator<T> = (values: T) => FieldMessages | null | undefined | PromiseLike<FieldMessages | null | undefined>;

export interface FormOptions<T, Output = T, Result = unknown> {
  initial: T;
  validate?: StandardSchema<Output> | Validator<T> | undefined;
  submit: (values: Output) => Result;
}

/**
 * A draft that is validated and saved. `submit` gets the schema's output.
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
/** A draft that is saved, after any `validate` function has given no messages. */
export function form<T extends object, Result>(options: {
  initial: T;
  validate?: Validator<NoInfer<T>> | undefined;
  submit: (values: NoInfer<T>) => Result;
}): Form<T, Awaited<Result>>;
export function form<T extends object>(options: FormOptions<T, unknown>): Form<T> {
  expectOptions("form", options, ["initial", "validate", "submit"]);
  expectFunction("form", options.submit);
  const validate = createValidator(options.validate);
  let initial = copyValues("form", options.initial);
  const values = store(clone(initial, "live"));
  /** What `dirty` compares the draft with. */
  const saved = signal(initial);
  const messages = createMessages(values, validate);
  const fields = new Map<string, FormField<unknown>>();
  /** Where to look for controls: the form that was submitted, or the control that was last left. */
  let near: Element | undefined;
  /** Counts resets, since one during a save has the last word. */
  let resets = 0;
  const isFailureOld = signal(false);
  watchPresses();

  const save = action(async (draft: T, verdict: ValidationResult | Promise<ValidationResult>) => {
    const began = resets;
    const { messages: found, output, failure } = isThenable(verdict) ? await verdict : verdict;
    if (failure || found.length || began !== resets) return undefined;
    try {
      const result = await options.submit(output);
      if (began === resets) loggedBatch(() => [saved.set(draft), messages.setServerErrors([], draft)]);
      return result;
    } catch (error) {
      if (!(error instanceof FieldErrors && error.messages.length)) throw error;
      if (began === resets) loggedBatch(() => messages.setServerErrors(error.messages, draft));
      return undefined;
    }
  });

  async function submit(event?: Event): Promise<unknown> {
    event?.preventDefault?.();
    if (save.pending.peek()) return undefined;
    if ((event?.target as Element | null)?.closest) near = event!.target as Element;
    const [began, draft] = [resets, copyValues("submit", values)];
    const verdict = messages.showAll();
    // A draft that is known to be wrong is never pending.
    const isWrong = !isThenable(verdict) && !!(verdict.failure || verdict.messages.length);
    let saving: Promise<unknown> | undefined;
    loggedBatch(() => {
      isFailureOld.set(isWrong);
      if (!isWrong) saving = save(draft, verdict);
    });
    const result = saving && (await saving);
    // Only now, since controls may be disabled while it is pending.
    if (began === resets && saved.peek() !== draft) focusFirst((name) => !!fields.get(name)?.error.peek(), near);
    return result;
  }

  function createField(path: string): FormField<unknown> {
    const keys = path.split(".");
    const key = keys.pop()!;
    const holder = computed(() => valueAt(values, keys));
    const own = computed(() => (holder.get() ? field(holder.get() as Record<string, unknown>, key) : undefined));
    const write = (value: unknown) => {
      const target = own.peek();
      if (!target) throw invalidArgument("set", holder.peek(), `an object at ${keys.join(".")}, to hold ${key}`);
      if (!Object.is(target.peek(), value)) batch(() => [target.set(value), messages.noteEdit(path)]);
    };
    const error = messages.at(path);
    const onBlur = ({ target }: Event) => {
      near = target as Element;
      afterPress(() => messages.show(path));
    };
    const props = { name: path, "aria-invalid": error.map(Boolean), "on:blur": onBlur };
    return Object.assign(
      lens(
        computed(() => own.get()?.get(), { equals: false }),
        write,
      ),
      { error, props, initial: () => clone(valueAt(initial, path.split(".")), "live") },
    );
  }

  return {
    values,
    submit,
    pending: save.pending,
    error: computed(() => (isFailureOld.get() ? undefined : save.error.get()) ?? messages.withoutField.get()),
    dirty: computed(() => !equal(values, saved.get())),
    field(path) {
      if (typeof path !== "string" || !path) throw invalidArgument("field", path, 'a path such as "at.city"');
      if (!fields.has(path)) fields.set(path, runWithOwner(undefined, createField, path));
      messages.addField(path);
      return fields.get(path) as never;
    },
    reset(given) {
      // As a handler, it is given the event.
      if (given !== undefined && !(given as Partial<Event>)?.preventDefault) initial = copyValues("reset", given as T);
      resets++;
      batch(() => {
        untrack(() => reconcile(values, clone(initial, "live")));
        saved.set(initial);
        isFailureOld.set(true);
        messages.clear();
      });
    },
  };
}

function copyValues<T>(caller: string, values: T): T {
  if (constructorOf(values) !== Object) throw invalidArgument(caller, values, "a plain object of values");
  return untrack(() => clone(values, "plain"));
}
