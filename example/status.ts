// Changes of a ticket's status. They are kept here, so that a failure shows even after the user has moved on.

import { optimistic, type Signal, SignalMap } from "signalbox";
import type { client } from "./client.js";
import type { Status, TicketPage } from "./ticket.js";

interface StatusChange {
  status: Status;
  /** Set if the save has failed. */
  error?: unknown;
}

/** By ticket id, each change that is being saved or has failed. */
export const statusChanges = new SignalMap<number, StatusChange>();

export const isSaving = (id: number) => statusChanges.has(id) && !statusChanges.get(id)?.error;

export async function changeStatus(api: typeof client, page: Signal<TicketPage>, status: Status): Promise<void> {
  const { id } = page.peek().ticket;
  if (isSaving(id)) return;
  statusChanges.set(id, { status });
  try {
    await optimistic(
      page,
      (shown) => ({ ...shown, ticket: { ...shown.ticket, status } }),
      () => api("PATCH /api/tickets/:id", { params: { id }, body: { status } }),
    );
    statusChanges.delete(id);
  } catch (error) {
    statusChanges.set(id, { status, error });
  }
}
