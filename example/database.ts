// The tickets, in SQLite. `user_version` is the format's version: a new format must migrate the ones before it.

import { Database, SQLiteError } from "bun:sqlite";
import type { Draft, Sort, Status, Step, Summary, Ticket, TicketPage } from "./ticket.js";

/** A new ticket needs no checklist. */
type NewTicket = Omit<Draft, "checklist"> & Partial<Draft>;

const FORMAT = 1;

const SAMPLES: NewTicket[] = [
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
    checklist: [
      { text: "Open the cabinet after the next shower", done: true },
      { text: "Replace the door seal", done: false },
    ],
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

/** How long to wait for another connection's write. The whole server waits meanwhile, so it is short. */
const BUSY_MS = 1000;

/** Text without its case and accents, so that "emile" and "émile" find "Émile". SQLite's `lower` knows only ASCII. */
const fold = (text: string) =>
  text
    .normalize("NFKD")
    .toLowerCase()
    .toUpperCase()
    .replace(/[\u0300-\u036f]/g, "")
    .normalize("NFC");

/** Whether it failed only because another connection holds the database. */
export const isBusy = (error: unknown) => error instanceof SQLiteError && !!error.code?.startsWith("SQLITE_BUSY");

export type Tickets = ReturnType<typeof openTickets>;

export function openTickets(file: string) {
  const db = new Database(file, { create: true, strict: true });
  db.run(`PRAGMA busy_timeout = ${BUSY_MS}`);
  // Each write goes on from the log to the file at once, so that a copy of the file alone is up to date.
  db.run("PRAGMA wal_autocheckpoint = 1");
  const fields = ({ title, description, status, priority }: NewTicket) => ({
    title,
    description,
    status,
    priority,
    now: new Date().toISOString(),
  });

  /** With a write-ahead log, readers and a writer never block each other. Only the switch to it needs the file alone. */
  function startLog(): void {
    try {
      db.run("PRAGMA journal_mode = WAL");
    } catch (error) {
      // A file that is busy or read-only can still be read, and a write will say what is wrong.
      if (!(error instanceof SQLiteError)) throw error;
    }
  }

  // Checklists are in a table of their own, which the first of them creates. So a file that has none needs no migration.
  const hasSteps = () => !!db.query("SELECT 1 FROM sqlite_master WHERE name = 'steps'").get();

  function readChecklist(id: number): Step[] {
    if (!hasSteps()) return [];
    return db
      .query<{ text: string; done: number }, [number]>(
        "SELECT text, done FROM steps WHERE ticket = ? ORDER BY position",
      )
      .all(id)
      .map(({ text, done }) => ({ text, done: !!done }));
  }

  function writeChecklist(id: number, checklist: Step[]): void {
    if (!checklist.length && !hasSteps()) return;
    db.run(`CREATE TABLE IF NOT EXISTS steps (
      ticket INTEGER NOT NULL REFERENCES tickets,
      position INTEGER NOT NULL,
      text TEXT NOT NULL,
      done INTEGER NOT NULL,
      PRIMARY KEY (ticket, position)
    )`);
    db.run("DELETE FROM steps WHERE ticket = ?", [id]);
    for (const [position, { text, done }] of checklist.entries()) {
      db.run("INSERT INTO steps VALUES (?, ?, ?, ?)", [id, position, text, done]);
    }
  }

  const tickets = {
    /** Runs `work` as one transaction, so that nothing changes between what it reads and what it writes. */
    write<T>(work: () => T): T {
      // In case a reader was in the way at the start.
      startLog();
      return db.transaction(work).immediate();
    },

    list: (search: string, status: Status | null, sort: Sort) => {
      const wanted = fold(search);
      return db
        .query<Summary, { status: string | null }>(
          `SELECT * FROM tickets WHERE $status IS NULL OR status = $status ORDER BY ${ORDERS[sort]}`,
        )
        .all({ status })
        .filter(({ title, description }) => !wanted || fold(`${title} ${description}`).includes(wanted));
    },

    counts: () =>
      db
        .query<{ status: Status; count: number }, []>("SELECT status, count(*) AS count FROM tickets GROUP BY status")
        .all(),

    find(id: number): TicketPage | undefined {
      const ticket = db.query<Summary, [number]>("SELECT * FROM tickets WHERE id = ?").get(id);
      const neighbours = db.query<Omit<TicketPage, "ticket">, { id: number }>(
        "SELECT (SELECT max(id) FROM tickets WHERE id < $id) AS previous, (SELECT min(id) FROM tickets WHERE id > $id) AS next",
      );
      return ticket ? { ticket: { ...ticket, checklist: readChecklist(id) }, ...neighbours.get({ id })! } : undefined;
    },

    create(draft: NewTicket): Summary {
      const created = db
        .query<Summary, Record<string, string>>(
          `INSERT INTO tickets (title, description, status, priority, createdAt, updatedAt)
           VALUES ($title, $description, $status, $priority, $now, $now) RETURNING *`,
        )
        .get(fields(draft))!;
      writeChecklist(created.id, draft.checklist ?? []);
      return created;
    },

    /** Creates the ticket, unless a request with the same key already has. Returns the ticket's id. */
    createOnce(key: string, draft: NewTicket): number {
      db.run("CREATE TABLE IF NOT EXISTS creations (key TEXT PRIMARY KEY, ticket INTEGER NOT NULL REFERENCES tickets)");
      const earlier = db.query<{ ticket: number }, [string]>("SELECT ticket FROM creations WHERE key = ?").get(key);
      const id = earlier?.ticket ?? tickets.create(draft).id;
      if (!earlier) db.run("INSERT INTO creations VALUES (?, ?)", [key, id]);
      return id;
    },

    update(id: number, draft: Draft): Ticket {
      const updated = db
        .query<Summary, Record<string, string | number>>(
          `UPDATE tickets SET title = $title, description = $description, status = $status, priority = $priority, updatedAt = $now
           WHERE id = $id RETURNING *`,
        )
        .get({ ...fields(draft), id })!;
      writeChecklist(id, draft.checklist);
      return { ...updated, checklist: readChecklist(id) };
    },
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
  startLog();

  return tickets;
}
