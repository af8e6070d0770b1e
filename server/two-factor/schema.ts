import { isNull } from "drizzle-orm";
import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";
import { timestamp } from "../platform/db.ts";

export const totpSecrets = sqliteTable(
  "totp_secrets",
  {
    userId: userIdColumn().primaryKey(),
    sealed: text("sealed").notNull(),
    /** Which key sealed it, so that the cleanup cron can find those that a rotation left behind. */
    keyId: text("key_id").notNull(),
    /** Null until the user has shown a first code. */
    confirmedAt: timestamp("confirmed_at"),
    /** The time step of the last code used. Only a later one is accepted. */
    lastStep: integer("last_step").notNull(),
    /** The session that began the setup, whose page offers to finish it. */
    setupSessionId: text("setup_session_id"),
    setupExpiresAt: timestamp("setup_expires_at"),
  },
  (table) => [
    index("totp_secrets_key").on(table.keyId),
    index("totp_secrets_setup").on(table.setupExpiresAt).where(isNull(table.confirmedAt)),
  ],
);

export const recoveryCodes = sqliteTable(
  "recovery_codes",
  { userId: userIdColumn(), codeHash: text("code_hash").notNull() },
  (table) => [primaryKey({ columns: [table.userId, table.codeHash] })],
);

/** Logins that have passed their first factor. */
export const challenges = sqliteTable(
  "two_factor_challenges",
  {
    tokenHash: text("token_hash").primaryKey(),
    userId: userIdColumn(),
    securityStamp: text("security_stamp").notNull(),
    method: text("method").notNull(),
    isBrief: integer("is_brief", { mode: "boolean" }),
    expiresAt: timestamp("expires_at").notNull(),
  },
  (table) => [
    index("two_factor_challenges_user").on(table.userId),
    index("two_factor_challenges_expires_at").on(table.expiresAt),
  ],
);
