// The tables for accounts, sessions, tokens, undo links and the audit log.
import { isNotNull, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { index, integer, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { timestamp } from "../platform/db.ts";
import { missingOwner, ownerColumn } from "../platform/row-security/owners.ts";

/** Each has an index by email. SQLite uses it only for these very words, with no bound value. */
export const STATUSES = {
  active: sql`email_verified_at is not null and is_banned = 0 and delete_at is null`,
  unverified: sql`email_verified_at is null`,
  banned: sql`is_banned = 1`,
  deleting: sql`delete_at is not null`,
};

/** Credentials only. Everything else about a user belongs to a feature's own table. */
export const identities = sqliteTable(
  "identities",
  {
    id: text("id").primaryKey(),
    /** Always normalised: see `normalizeEmail`. */
    email: text("email").notNull().unique(),
    emailVerifiedAt: timestamp("email_verified_at"),
    passwordHash: text("password_hash"),
    /** Random, and replaced when the credentials are, which stops logins that were under way. */
    securityStamp: text("security_stamp").notNull(),
    isBanned: integer("is_banned", { mode: "boolean" }).notNull().default(false),
    createdAt: timestamp("created_at").notNull(),
    /** When the account will be erased, if its owner has asked for that. See `BEING_ERASED`. */
    deleteAt: timestamp("delete_at"),
    /** Null for someone who signed up while only one language was offered. */
    locale: text("locale"),
  },
  (table) => [
    index("identities_delete_at").on(table.deleteAt).where(isNotNull(table.deleteAt)),
    // A migration also indexes the email's domain, by an expression that drizzle-kit cannot write.
    ...Object.entries(STATUSES).map(([name, has]) =>
      index(`identities_${name}`).on(table.email).where(has),
    ),
  ],
);

/** The condition that a user is neither banned nor being deleted. */
export function isActiveAccount(userId: string | SQLWrapper): SQL {
  // Nested, because Drizzle drops table names from the top level of a one-table selection.
  return sql`exists (${sql`select 1 from ${identities} as active
    where active.id = ${userId} and not active.is_banned and active.delete_at is null`})`;
}

/** How many accounts were made on each day, in UTC. Counting them would read every one. */
export const signUpDays = sqliteTable("sign_up_days", {
  day: text("day").primaryKey(),
  count: integer("count").notNull(),
});

/**
 * The column by which a row belongs to a user: `ctx.db` shows it only to them, and it is erased with them.
 * In an organisation's table, use `authorIdColumn`, or say with `erasesOrgRows` that the row should go.
 */
export function userIdColumn(name = "user_id", options?: { erasesOrgRows: true }) {
  return ownerColumn("userId", text(name), options)
    .notNull()
    .references(() => identities.id, { onDelete: "cascade" })
    .$defaultFn(missingOwner("userId"));
}

/** The column for who wrote a row that an organisation owns. Erasing the user keeps the row, and sets this to null. */
export function authorIdColumn(name = "author_id") {
  return text(name).references(() => identities.id, { onDelete: "set null" });
}

export const sessions = sqliteTable(
  "sessions",
  {
    id: text("id").primaryKey(),
    tokenHash: text("token_hash").notNull().unique(),
    userId: userIdColumn(),
    currentOrgId: text("current_org_id"),
    userAgent: text("user_agent"),
    ipAddress: text("ip_address"),
    createdAt: timestamp("created_at").notNull(),
    /** When the user last proved who they are on this session. */
    authenticatedAt: timestamp("authenticated_at").notNull(),
    /** When they last showed a second factor on it. */
    secondFactorAt: timestamp("second_factor_at"),
    /** The user chose not to be kept logged in. */
    isBrief: integer("is_brief", { mode: "boolean" }),
    /** For an impersonation: the admin, and the admin's own session, which this one depends on. */
    actorId: text("actor_id"),
    actorSessionId: text("actor_session_id"),
    lastSeenAt: timestamp("last_seen_at").notNull(),
    expiresAt: timestamp("expires_at").notNull(),
    /** Set while nothing but this organisation's identity provider vouches for the session. */
    limitedToOrgId: text("limited_to_org_id"),
  },
  (table) => [
    index("sessions_user").on(table.userId, table.createdAt),
    index("sessions_expires_at").on(table.expiresAt),
  ],
);

export const refreshTokens = sqliteTable(
  "refresh_tokens",
  {
    tokenHash: text("token_hash").primaryKey(),
    sessionId: text("session_id")
      .notNull()
      .references(() => sessions.id, { onDelete: "cascade" }),
    /** Only for a token from 0.2, which has no chain. Its row stays, so that its reuse is recognised. */
    usedAt: timestamp("used_at"),
    expiresAt: timestamp("expires_at").notNull(),
    /** Its session had shown no second factor when the first token of this chain was issued. */
    lacksSecondFactor: integer("lacks_second_factor", { mode: "boolean" }),
    /** The hash of the part that all of one client's tokens share. Each refresh overwrites this row. */
    chainHash: text("chain_hash"),
    /** When each of the last few seconds' tokens was used, by its hash. */
    recentUses: text("recent_uses", { mode: "json" }).$type<Record<string, number>>(),
  },
  (table) => [
    index("refresh_tokens_session").on(table.sessionId),
    index("refresh_tokens_chain").on(table.chainHash).where(isNotNull(table.chainHash)),
    index("refresh_tokens_expires_at").on(table.expiresAt),
  ],
);

export const emailTokens = sqliteTable(
  "email_tokens",
  {
    tokenHash: text("token_hash").primaryKey(),
    purpose: text("purpose").notNull(),
    /** Null when the link went to an email that has no account. */
    userId: text("user_id").references(() => identities.id, { onDelete: "cascade" }),
    email: text("email").notNull(),
    expiresAt: timestamp("expires_at").notNull(),
    /** A value that never leaves the server, for the feature that issued the token. */
    secret: text("secret"),
  },
  (table) => [
    index("email_tokens_user").on(table.userId),
    index("email_tokens_email").on(table.email, table.purpose, table.expiresAt),
    index("email_tokens_expires_at").on(table.expiresAt),
  ],
);

/** The changes that an undo link can undo, in the order in which they happened. */
export const undoLog = sqliteTable(
  "undo_log",
  {
    id: integer("id").primaryKey(),
    userId: userIdColumn(),
    action: text("action").notNull(),
    /** Which one was added, where a user can have several. */
    ref: text("ref"),
    /** An entry is kept for `auth.undoDays` from here. */
    keptFrom: timestamp("kept_from").notNull(),
  },
  (table) => [
    index("undo_log_user").on(table.userId),
    index("undo_log_kept_from").on(table.keptFrom),
  ],
);

/** Apart from `email_tokens`, which a session can end. */
export const undoLinks = sqliteTable(
  "undo_links",
  {
    tokenHash: text("token_hash").primaryKey(),
    userId: userIdColumn(),
    email: text("email").notNull(),
    /** The first entry of `undo_log` that the link undoes. */
    reach: integer("reach").notNull(),
    sentAt: timestamp("sent_at").notNull(),
  },
  (table) => [
    index("undo_links_user").on(table.userId, table.reach),
    index("undo_links_email").on(table.email),
    index("undo_links_sent_at").on(table.sentAt),
  ],
);

/** The emails that were verified from outside their account. See recovery/unsettled-accounts.ts. */
export const unsettledEmails = sqliteTable(
  "unsettled_emails",
  // With the email, since an undo can bring an account back to one that it has left.
  { userId: userIdColumn(), email: text("email").notNull() },
  (table) => [primaryKey({ columns: [table.userId, table.email] })],
);

/** The blocked emails: those of accounts that were erased while banned. */
export const barredAddresses = sqliteTable("barred_addresses", { hash: text("hash").primaryKey() });

export const auditLog = sqliteTable(
  "audit_log",
  {
    id: integer("id").primaryKey(),
    /** Null for a failed login with an email that has no account. */
    userId: text("user_id").references(() => identities.id, { onDelete: "cascade" }),
    /** Who did it, when that was somebody else. */
    actorId: authorIdColumn("actor_id"),
    action: text("action").notNull(),
    detail: text("detail"),
    ipAddress: text("ip_address"),
    userAgent: text("user_agent"),
    createdAt: timestamp("created_at").notNull(),
    /** Stays true when erasing that other person clears `actorId`. */
    isByOther: integer("is_by_other", { mode: "boolean" }),
  },
  (table) => [
    index("audit_log_user").on(table.userId),
    index("audit_log_actor").on(table.actorId).where(isNotNull(table.actorId)),
    index("audit_log_created_at").on(table.createdAt),
  ],
);

/** The `deleteAt` of an account that is gone for every purpose, while jobs delete its rows. */
export const BEING_ERASED = new Date("9999-12-31");
export const isNotBeingErased = sql`${identities.deleteAt} is not ${BEING_ERASED.getTime()}`;
