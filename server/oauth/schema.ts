import { primaryKey, sqliteTable, text, uniqueIndex } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";
import { timestamp } from "../platform/db.ts";

export const oauthLinks = sqliteTable(
  "oauth_links",
  {
    /** The provider's URL and not our name for it, so that a new issuer inherits nobody. */
    issuer: text("issuer").notNull(),
    subject: text("subject").notNull(),
    userId: userIdColumn(),
    createdAt: timestamp("created_at").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.issuer, table.subject] }),
    uniqueIndex("oauth_links_user").on(table.userId, table.issuer),
  ],
);
