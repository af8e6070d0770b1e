import { isNotNull } from "drizzle-orm";
import { index, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";
import { timestamp } from "../platform/db.ts";

/** An app that has registered, or whose metadata document was fetched. */
export const clients = sqliteTable(
  "mcp_clients",
  {
    position: integer("position").primaryKey(),
    id: text("id").notNull().unique(),
    /** A stranger's text. */
    name: text("name").notNull(),
    redirectUris: text("redirect_uris", { mode: "json" }).$type<string[]>().notNull(),
    secretHash: text("secret_hash"),
    /** When its document is due to be fetched again. */
    staleAt: timestamp("stale_at"),
    /** Null once a user has allowed it, since some apps never register again. */
    expiresAt: timestamp("expires_at"),
  },
  (table) => [
    index("mcp_clients_expires_at").on(table.expiresAt),
    index("mcp_clients_unused").on(table.position).where(isNotNull(table.expiresAt)),
  ],
);

/** An authorization request that is too long to be carried through a login. */
export const requests = sqliteTable(
  "mcp_requests",
  {
    id: text("id").primaryKey(),
    query: text("query").notNull(),
    expiresAt: timestamp("expires_at").notNull(),
  },
  (table) => [index("mcp_requests_expires_at").on(table.expiresAt)],
);

/** What a user has allowed an app. */
export const grants = sqliteTable(
  "mcp_grants",
  {
    id: text("id").primaryKey(),
    userId: userIdColumn(),
    securityStamp: text("security_stamp").notNull(),
    clientId: text("client_id").notNull(),
    /** As the user saw it. */
    name: text("name").notNull(),
    scopes: text("scopes", { mode: "json" }).$type<string[]>().notNull(),
    hasShownSecondFactor: integer("has_shown_second_factor", { mode: "boolean" }).notNull(),
    redirectUri: text("redirect_uri").notNull(),
    codeHash: text("code_hash").notNull().unique(),
    codeChallenge: text("code_challenge").notNull(),
    /** The hash of the part that all of its refresh tokens share. Null until the code is used. */
    familyHash: text("family_hash").unique(),
    createdAt: timestamp("created_at").notNull(),
    lastUsedAt: timestamp("last_used_at"),
    expiresAt: timestamp("expires_at").notNull(),
    /** The one organisation that it may act in, if the user chose one, and when they joined that. */
    orgId: text("org_id"),
    memberSince: integer("member_since"),
  },
  (table) => [
    index("mcp_grants_user").on(table.userId),
    index("mcp_grants_expires_at").on(table.expiresAt),
  ],
);

/** An access token, and the refresh token that was issued with it. */
export const tokens = sqliteTable(
  "mcp_tokens",
  {
    accessHash: text("access_hash").primaryKey(),
    grantId: text("grant_id")
      .notNull()
      .references(() => grants.id, { onDelete: "cascade" }),
    refreshHash: text("refresh_hash").notNull(),
    issuedAt: timestamp("issued_at").notNull(),
    /** When the refresh token was first used. */
    usedAt: timestamp("used_at"),
  },
  (table) => [index("mcp_tokens_grant").on(table.grantId, table.refreshHash)],
);
