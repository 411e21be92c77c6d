// The messages that concern more than one page. They stay in view at the top.

import { beforeLeave, href, list, loadError, reload, route, when } from "signalbox";
import { MessageButton } from "./parts.js";
import { isSaving, statusChanges } from "./status.js";

export function Banners() {
  const details = route("/tickets/:id");
  // A ticket's own page shows its failure, with a button that also reloads.
  const failedIds = () => [...statusChanges.keys()].filter((id) => !isSaving(id) && `${id}` !== details.get()?.id);
  // An empty path means that the user is leaving the app, where no failure could show.
  beforeLeave(({ path }) => path !== "" || ![...statusChanges.keys()].some(isSaving));

  return (
    <div class="banners" role="alert">
      {when(loadError, () => (
        <p class="card banner">
          This page may be out of date.
          {when(
            () => !statusChanges.has(Number(details.get()?.id)),
            () => (
              <MessageButton onclick={reload}>Try again</MessageButton>
            ),
          )}
        </p>
      ))}
      {list(failedIds, (id) => (
        <p class="card banner">
          <span>
            The status of <a href={href("/tickets/:id", { id })}>ticket {id}</a> may be unchanged: the server did not
            confirm it.
          </span>
          <MessageButton onclick={() => statusChanges.delete(id)}>Dismiss</MessageButton>
        </p>
      ))}
    </div>
  );
}
