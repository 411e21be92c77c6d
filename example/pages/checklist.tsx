// A ticket's checklist, edited as the rows of a form.

import { type FormArray, type FormRow, onMount, uniqueId } from "signalbox";
import type { Step } from "../ticket.js";

export function ChecklistFields({ steps }: { steps: FormArray<Step> }) {
  /** True while the button adds a row, whose text box then takes the focus. */
  let isAdding = false;
  let addButton: HTMLElement;

  function add() {
    isAdding = true;
    steps.push({ text: "", done: false });
    isAdding = false;
  }

  function StepRow(row: FormRow<Step>) {
    const [text, done, errorId] = [row.field("text"), row.field("done"), uniqueId()];
    const name = () => `step ${row.index.get() + 1}`;
    function remove({ currentTarget }: MouseEvent) {
      const item = (currentTarget as Element).closest("li")!;
      const neighbour = item.nextElementSibling ?? item.previousElementSibling;
      row.remove();
      (neighbour?.querySelector<HTMLElement>("button:last-of-type") ?? addButton).focus({ preventScroll: true });
    }
    const moveUp = () => row.index.get() > 0 && steps.move(row.index.get(), row.index.get() - 1);
    return (
      <li>
        <input type="checkbox" aria-label={() => `Done, ${name()}`} bind:checked={done} {...done.props} />
        <input
          autocomplete="off"
          aria-label={() => `Text of ${name()}`}
          aria-describedby={errorId}
          bind:value={text}
          {...text.props}
          ref={isAdding && ((input) => onMount(() => input.focus()))}
        />
        <button
          type="button"
          aria-label={() => `Move ${name()} up`}
          aria-disabled={() => !row.index.get()}
          onclick={moveUp}
        >
          ↑
        </button>
        <button type="button" aria-label={() => `Remove ${name()}`} onclick={remove}>
          ✕
        </button>
        <p id={errorId} class="problem" role="alert">
          {text.error}
        </p>
      </li>
    );
  }

  return (
    // With the array's path as its name, it takes the focus for a message about the whole checklist.
    <fieldset class="steps" name="checklist" tabindex={-1}>
      <legend>Checklist</legend>
      <p class="problem" role="alert">
        {steps.error}
      </p>
      <ul class="checklist">{steps.list(StepRow)}</ul>
      <button type="button" onclick={add} ref={(button) => (addButton = button)}>
        Add a step
      </button>
    </fieldset>
  );
}
