// Reads the local mailbox, which keeps emails during development.
import { desc, eq, sql } from "drizzle-orm";
import type { Container } from "#server/platform/container.ts";
import type { OutgoingEmail } from "#server/platform/email/transports.ts";
import { isLoopback } from "#server/platform/http/hosts.ts";
import { mailbox } from "#server/platform/schema.ts";

export interface KeptEmail extends OutgoingEmail {
  sentAt: string;
}

/** The newest 100, or null unless app and request are both local: the mail holds live links. */
export async function readMailbox(container: Container, url: URL): Promise<KeptEmail[] | null> {
  if (!isLoopback(container.settings.APP_URL) || !isLoopback(url.href)) return null;
  // An unescaped plus in a query string arrives as a space.
  const to = url.searchParams.get("to")?.trim().replaceAll(" ", "+").toLowerCase();
  const rows = await container.db
    .select()
    .from(mailbox)
    .where(to ? eq(mailbox.to, to) : undefined)
    .orderBy(desc(sql`rowid`))
    .limit(100);
  return rows.map(({ id: _id, sentAt, ...email }) => ({ ...email, sentAt: sentAt.toISOString() }));
}
