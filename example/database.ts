// The tickets, in SQLite. `user_version` is the format's version: a new format must migrate the ones before it.

import { Database } from "bun:sqlite";
import type { Draft, Sort, Status, Ticket, TicketPage } from "./ticket.js";

const FORMAT = 1;

const SAMPLES: Draft[] = [
  {
    title: "Platform 2 clock runs four minutes fast",
    description: "Passengers are sprinting for trains that have not arrived yet.",
    status: "done",
    priority: "low",
  },
  {
    title: "Signal 14 sticks at caution in the rain",
    description: "Seen three times this week, always after heavy rain.\nThe relay cabinet may be letting water in.",
    status: "doing",
    priority: "high",
  },
  {
    title: "Order lamp oil for the winter",
    description: "Two drums should see us through to March.",
    status: "open",
    priority: "normal",
  },
  {
    title: "Repaint the footbridge handrail",
    description: "The north side is down to bare metal.",
    status: "open",
    priority: "low",
  },
  {
    title: "Level crossing bell is too quiet",
    description: "It cannot be heard from the far side of the lane when the mill is running.",
    status: "open",
    priority: "high",
  },
];

const ORDERS: Record<Sort, string> = {
  newest: "id DESC",
  oldest: "id",
  priority: "CASE priority WHEN 'high' THEN 0 WHEN 'normal' THEN 1 ELSE 2 END, id DESC",
};

export type Tickets = ReturnType<typeof openTickets>;

export function openTickets(file: string) {
  const db = new Database(file, { create: true, strict: true });
  const fields = ({ title, description, status, priority }: Draft) => ({
    title: title.trim(),
    description,
    status,
    priority,
    now: new Date().toISOString(),
  });

  const tickets = {
    list: (search: string, status: Status | null, sort: Sort) =>
      db
        .query<Ticket, { search: string; status: string | null }>(
          `SELECT * FROM tickets
           WHERE instr(lower(title || ' ' || description), lower($search)) AND ($status IS NULL OR status = $status)
           ORDER BY ${ORDERS[sort]}`,
        )
        .all({ search, status }),

    counts: () =>
      db
        .query<{ status: Status; count: number }, []>("SELECT status, count(*) AS count FROM tickets GROUP BY status")
        .all(),

    find(id: number): TicketPage | undefined {
      const ticket = db.query<Ticket, [number]>("SELECT * FROM tickets WHERE id = ?").get(id);
      const neighbours = db.query<Omit<TicketPage, "ticket">, { id: number }>(
        "SELECT (SELECT max(id) FROM tickets WHERE id < $id) AS previous, (SELECT min(id) FROM tickets WHERE id > $id) AS next",
      );
      return ticket ? { ticket, ...neighbours.get({ id })! } : undefined;
    },

    create: (draft: Draft) =>
      db
        .query<Ticket, Record<string, string>>(
          `INSERT INTO tickets (title, description, status, priority, createdAt, updatedAt)
           VALUES ($title, $description, $status, $priority, $now, $now) RETURNING *`,
        )
        .get(fields(draft))!,

    update: (id: number, draft: Draft) =>
      db
        .query<Ticket, Record<string, string | number>>(
          `UPDATE tickets SET title = $title, description = $description, status = $status, priority = $priority, updatedAt = $now
           WHERE id = $id RETURNING *`,
        )
        .get({ ...fields(draft), id })!,
  };

  db.transaction(() => {
    const version = db.query<{ user_version: number }, []>("PRAGMA user_version").get()!.user_version;
    if (version > FORMAT) throw new Error(`openTickets(): ${file} has format ${version}; open it with a newer release`);
    if (version === FORMAT) return;
    db.run(`CREATE TABLE tickets (
      id INTEGER PRIMARY KEY AUTOINCREMENT,
      title TEXT NOT NULL,
      description TEXT NOT NULL,
      status TEXT NOT NULL,
      priority TEXT NOT NULL,
      createdAt TEXT NOT NULL,
      updatedAt TEXT NOT NULL
    )`);
    for (const sample of SAMPLES) tickets.create(sample);
    db.run(`PRAGMA user_version = ${FORMAT}`);
  })();

  return tickets;
}
