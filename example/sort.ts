// The order of the list. A search belongs in the URL, where it can be shared. The order is a personal habit, so the
// browser keeps it.

import { persisted } from "signalbox";
import { isKeyOf, SORTS, type Sort } from "./ticket.js";

export const sort = persisted<Sort>("tickets.sort", "newest", {
  parse: (data) => (isKeyOf(SORTS, data) ? data : undefined),
});
