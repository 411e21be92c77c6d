// A ticket as a page to print. It is made on the server, and needs no script.

import { signal } from "signalbox";
import { renderToString } from "signalbox/server";
import { Description } from "./parts.js";
import { PRIORITIES, STATUSES, type Ticket } from "./ticket.js";

const STYLES = `
  body { max-width: 40rem; margin: 2rem auto; padding: 0 1rem; font: 1rem/1.5 system-ui, sans-serif; overflow-wrap: anywhere }
  dl { display: grid; grid-template-columns: max-content 1fr; gap: 0.2rem 1.5rem; padding: 1rem 0; border-block: 1px solid }
  dt { font-weight: 600 }
  dd { margin: 0 }
  .description { white-space: pre-wrap }`;

function PrintPage({ ticket }: { ticket: Ticket }) {
  const facts = {
    Status: STATUSES[ticket.status],
    Priority: PRIORITIES[ticket.priority],
    Opened: new Date(ticket.createdAt).toUTCString(),
  };
  return (
    <html lang="en">
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{ticket.title}</title>
        <style>{STYLES}</style>
      </head>
      <body>
        <main>
          <h1>
            #{ticket.id} {ticket.title}
          </h1>
          <dl>{Object.entries(facts).map(([name, value]) => [<dt>{name}</dt>, <dd>{value}</dd>])}</dl>
          <Description ticket={signal(ticket)} />
          {ticket.checklist.map(({ text, done }) => (
            <p>
              {done ? "☑" : "☐"} {text}
            </p>
          ))}
        </main>
      </body>
    </html>
  );
}

export function printTicket(ticket: Ticket): Response {
  const html = renderToString(() => <PrintPage ticket={ticket} />);
  return new Response(html, { headers: { "content-type": "text/html;charset=utf-8" } });
}
