import { index, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";
import { timestamp } from "../platform/db.ts";

export const passkeys = sqliteTable(
  "passkeys",
  {
    /** The credential's id. It and the key are base64url. */
    id: text("id").primaryKey(),
    userId: userIdColumn(),
    name: text("name").notNull(),
    publicKey: text("public_key").notNull(),
    /** How a browser can reach it. Only registration tells. */
    transports: text("transports", { mode: "json" }).$type<string[]>().notNull(),
    counter: integer("counter").notNull(),
    createdAt: timestamp("created_at").notNull(),
    lastUsedAt: timestamp("last_used_at"),
  },
  (table) => [index("passkeys_user").on(table.userId)],
);

export const spentChallenges = sqliteTable(
  "passkey_spent_challenges",
  { hash: text("hash").primaryKey(), expiresAt: timestamp("expires_at").notNull() },
  (table) => [index("passkey_spent_challenges_expires_at").on(table.expiresAt)],
);
