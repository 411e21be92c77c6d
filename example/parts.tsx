// Small pieces that several pages show.

import { type Child, type FormField, list, onCleanup, type ReadonlySignal, uniqueId } from "signalbox";
import { PRIORITIES, STATUSES, type Step, type Summary } from "./ticket.js";

export function Badges({ ticket }: { ticket: ReadonlySignal<Summary> }) {
  return (
    <span class="badges">
      <span class={["badge", () => ticket.get().priority]}>{() => PRIORITIES[ticket.get().priority]} priority</span>
      <span class={["badge", () => ticket.get().status]}>{() => STATUSES[ticket.get().status]}</span>
    </span>
  );
}

export function Description({ ticket }: { ticket: ReadonlySignal<Summary> }) {
  return <p class="description">{() => ticket.get().description || <span class="muted">No description.</span>}</p>;
}

export function Checklist({ steps }: { steps: () => Step[] }) {
  return (
    <ul class="checklist">
      {list(steps, ({ text, done }) => (
        <li class={{ muted: done }}>
          <span role="img" aria-label={done ? "Done:" : "To do:"}>
            {done ? "☑" : "☐"}
          </span>
          {text}
        </li>
      ))}
    </ul>
  );
}

/** A button that goes away with its message. If it has the focus then, the page's heading takes that over. */
export function MessageButton({ onclick, children }: { onclick: () => unknown; children: Child }) {
  const button = (
    <button type="button" onclick={onclick}>
      {children}
    </button>
  );
  onCleanup(() => {
    const heading = document.querySelector("h1");
    if (heading && document.activeElement === button)
      Object.assign(heading, { tabIndex: -1 }).focus({ preventScroll: true });
  });
  return button;
}

export function Options({ of }: { of: Record<string, string> }) {
  return Object.entries(of).map(([value, label]) => <option value={value}>{label}</option>);
}

/** One line, or with `rows` several. */
export function TextField({
  label,
  field,
  ...rest
}: {
  label: string;
  field: FormField<string>;
  autofocus?: boolean;
  rows?: number;
}) {
  const [id, errorId] = [uniqueId(), uniqueId()];
  const props = { ...rest, ...field.props, id, "aria-describedby": errorId, "bind:value": field };
  return (
    <div class="field">
      <label for={id}>{label}</label>
      {rest.rows ? <textarea {...props} /> : <input autocomplete="off" {...props} />}
      <p id={errorId} class="problem" role="alert">
        {field.error}
      </p>
    </div>
  );
}
