// The warning about fields that someone else has changed, with that person's version of each.

import { list, type ReadonlySignal } from "signalbox";
import { Checklist } from "../parts.js";
import { type Draft, type Field, PRIORITIES, STATUSES } from "../ticket.js";

interface ConflictsProps {
  fields: ReadonlySignal<Field[]>;
  theirs: ReadonlySignal<Partial<Draft>>;
  onTake: (field: Field) => void;
}

function describe(field: Field, { title, description, status, priority, checklist = [] }: Partial<Draft>) {
  if (field === "checklist") return checklist.length ? [":", <Checklist steps={() => checklist} />] : " no steps.";
  const texts = { title, description, status: status && STATUSES[status], priority: priority && PRIORITIES[priority] };
  return ` “${texts[field]}”.`;
}

export function Conflicts({ fields, theirs, onTake }: ConflictsProps) {
  return (
    <div class="conflicts" role="alert">
      {list(fields, (field) => (
        <div>
          <div class="description">
            Someone else has changed the {field} to{() => describe(field, theirs.get())}
          </div>
          <button type="button" onclick={() => onTake(field)}>
            Use their {field}
          </button>
        </div>
      ))}
    </div>
  );
}
