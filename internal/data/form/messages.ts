// A form's messages: which there are for the draft, which field each belongs to, and which of them show.

import { isThenable } from "../../base/plain.js";
import { batch } from "../../reactive/graph.js";
import { loggedBatch } from "../../reactive/logged-batch.js";
import { computed, onCleanup, signal } from "../../reactive/primitives.js";
import { currentRun, owner } from "../../reactive/scope.js";
import type { ReadonlySignal } from "../../reactive/types.js";
import { equal } from "../equal.js";
import { clone } from "../store/clone.js";
import { SignalSet } from "../store/collections.js";
import { enclosing, valueAt } from "./paths.js";
import { FieldErrors, type Message, type ValidationResult } from "./validation.js";

export interface Messages {
  /** Makes the signal of the first message that shows at a field. */
  at(path: string): ReadonlySignal<string | undefined>;
  /** The validator's failure, or an error with the messages that no field shows. */
  withoutField: ReadonlySignal<unknown>;
  /** There is a field at `path`, for as long as the current scope lasts. */
  addField(path: string): void;
  show(path: string): void;
  /** Validates the draft afresh. */
  showAll(): ValidationResult | Promise<ValidationResult>;
  /** Takes the server's verdict on `draft`. */
  setServerErrors(messages: Message[], draft: unknown): void;
  noteEdit(path: string): void;
  clear(): void;
}

/** A message from the server, and what its field held. */
interface ServerError {
  message: Message;
  held: unknown;
  isOver?: boolean;
}

interface Sourced {
  message: Message;
  isRefusal: boolean;
}

const NO_MESSAGES: ValidationResult = { messages: [] };

const heldAt = (values: unknown, path: string) => (path ? valueAt(values, path.split(".")) : values);

export function createMessages(
  values: object,
  validate: (draft: unknown) => ValidationResult | Promise<ValidationResult>,
): Messages {
  /** Counts submits and resets, each of which calls for a new verdict. */
  const rounds = signal(0);
  const isSubmitted = signal(false);
  const touched = new SignalSet<string>();
  const fields = new SignalSet<string>();
  const users = new Map<string, number>();
  const serverErrors = signal<ServerError[]>([]);
  /** The last verdict that had to be waited for. It stands until the next one comes. */
  const awaited = signal(NO_MESSAGES);
  let latest: ValidationResult | Promise<ValidationResult> | undefined;

  // Nothing reads it before a message may show, so a form that has not been touched is not validated.
  const check = computed(() => {
    rounds.get();
    const verdict = validate(clone(values, "plain"));
    latest = verdict;
    if (isThenable(verdict)) verdict.then((result) => latest === verdict && loggedBatch(() => awaited.set(result)));
    return verdict;
  });
  const verdict = computed(() => {
    const now = isSubmitted.get() || touched.size ? check.get() : NO_MESSAGES;
    return isThenable(now) ? awaited.get() : now;
  });

  /** The field at `path`, or the nearest one around it. */
  const fieldFor = (path: string) => enclosing(path).find((other) => fields.has(other));

  /** The server's messages that still stand, then the validator's. */
  const all = computed(() => {
    const standing = serverErrors.get().filter((refusal) => {
      refusal.isOver ||= !equal(refusal.held, heldAt(values, refusal.message[0]));
      return !refusal.isOver;
    });
    return [
      ...standing.map(({ message }) => ({ message, isRefusal: true })),
      ...verdict.get().messages.map((message) => ({ message, isRefusal: false })),
    ];
  });
  /** Each under its own path and all those around it, so that a field that comes or goes concerns only its neighbours. */
  const byPath = computed(() => {
    const groups = new Map<string, Sourced[]>();
    for (const found of all.get()) {
      for (const path of enclosing(found.message[0])) groups.get(path)?.push(found) ?? groups.set(path, [found]);
    }
    return groups;
  });
  const mayShow = ({ isRefusal }: Sourced, field: string | undefined) =>
    isRefusal || isSubmitted.get() || touched.has(field!);

  /** The fields whose message something is following. Nothing while the form has never been on a page. */
  let followed: Set<string> | undefined;
  const followings = signal(0);
  let isFollowingDue = false;
  function noteFollowing(path: string, isFollowed: boolean): void {
    followed ??= new Set();
    if (isFollowed) followed.add(path);
    else followed.delete(path);
    // Later, since the graph is in the middle of a change.
    if (isFollowingDue) return;
    isFollowingDue = true;
    queueMicrotask(() => {
      isFollowingDue = false;
      loggedBatch(() => followings.update((count) => count + 1));
    });
  }

  return {
    at(path) {
      const isOwn = (found: Sourced) => fieldFor(found.message[0]) === path && mayShow(found, path);
      const first = computed(() => byPath.get().get(path)?.find(isOwn)?.message[1]);
      return Object.assign(first, { watch: (isFollowed: boolean) => noteFollowing(path, isFollowed) });
    },
    withoutField: computed(
      () => {
        followings.get();
        const lost = all.get().filter((found) => {
          const field = fieldFor(found.message[0]);
          return (field === undefined || followed?.has(field) === false) && mayShow(found, undefined);
        });
        return verdict.get().failure ?? (lost.length ? new FieldErrors(lost.map(({ message }) => message)) : undefined);
      },
      {
        equals: (a, b) => a === b || (a instanceof FieldErrors && b instanceof FieldErrors && a.message === b.message),
      },
    ),
    addField(path) {
      users.set(path, (users.get(path) ?? 0) + 1);
      fields.add(path);
      // A live function that asks for its field again on each run must not take it away in between.
      if (!owner || currentRun > 0) return;
      onCleanup(() => {
        users.set(path, users.get(path)! - 1);
        if (!users.get(path)) fields.delete(path);
      });
    },
    show: (path) => void touched.add(path),
    showAll() {
      loggedBatch(() => [rounds.update((count) => count + 1), isSubmitted.set(true)]);
      return check.peek();
    },
    setServerErrors: (messages, draft) =>
      serverErrors.set(messages.map((message) => ({ message, held: heldAt(draft, message[0]) }))),
    noteEdit(path) {
      const isEdited = ({ message }: ServerError) => enclosing(message[0]).includes(path);
      if (serverErrors.peek().some(isEdited)) serverErrors.update((all) => all.filter((refusal) => !isEdited(refusal)));
    },
    clear() {
      latest = undefined;
      batch(() => [
        rounds.update((count) => count + 1),
        isSubmitted.set(false),
        touched.clear(),
        serverErrors.set([]),
        awaited.set(NO_MESSAGES),
      ]);
    },
  };
}
