import { sql } from "drizzle-orm";
import {
  index,
  integer,
  primaryKey,
  sqliteTable,
  text,
  uniqueIndex,
} from "drizzle-orm/sqlite-core";
import { authorIdColumn } from "../auth/schema.ts";
import { orgIdColumn, type Role } from "../orgs/schema.ts";
import { timestamp } from "../platform/db.ts";

export const tokens = sqliteTable(
  "scim_tokens",
  {
    id: text("id").primaryKey(),
    orgId: orgIdColumn(),
    tokenHash: text("token_hash").notNull().unique(),
    /** Its first characters, by which an owner knows it. */
    prefix: text("prefix").notNull(),
    makerId: authorIdColumn("maker_id"),
    createdAt: timestamp("created_at").notNull(),
    lastUsedAt: timestamp("last_used_at"),
    /** A token that ends by itself stays listed, and keeps the directory in charge, until an owner revokes it or makes another. */
    state: text("state", { enum: ["live", "ended", "announced"] }).notNull(),
    /** Falls behind its maker's if a recovery runs while this feature is switched off. */
    securityStamp: text("security_stamp").notNull(),
  },
  (table) => [
    index("scim_tokens_org").on(table.orgId),
    index("scim_tokens_maker").on(table.makerId),
    index("scim_tokens_ended")
      .on(table.state)
      .where(sql`${table.state} = 'ended'`),
  ],
);

/** What users and groups both have. */
const resourceColumns = () => ({
  id: text("id").primaryKey(),
  orgId: orgIdColumn(),
  /** From 1, with no gaps, so that any page of a list is one range of an index. */
  position: integer("position").notNull(),
  /** The `userName` or `displayName`, in lower case. */
  nameKey: text("name_key").notNull(),
  externalId: text("external_id"),
  createdAt: timestamp("created_at").notNull(),
  updatedAt: timestamp("updated_at").notNull(),
});

/** A person as their provider describes them. It is no account, and may never have one. */
export const users = sqliteTable(
  "scim_users",
  {
    ...resourceColumns(),
    attributes: text("attributes", { mode: "json" }).$type<Record<string, unknown>>().notNull(),
    email: text("email"),
    isActive: integer("is_active", { mode: "boolean" }).notNull(),
    /** Their account, once that is known. */
    userId: authorIdColumn("user_id"),
    loggedInAt: timestamp("logged_in_at"),
    /**
     * Their role while no group gives one. It is set when a mapped group gains or loses them, and null while
     * they have a role that a person chose, which no group overrides until then.
     */
    baseRole: text("base_role").$type<Role>(),
    /** Rises with each write, so that a call can tell when another has overtaken it. */
    version: integer("version").notNull(),
  },
  (table) => [
    uniqueIndex("scim_users_position").on(table.orgId, table.position),
    uniqueIndex("scim_users_name").on(table.orgId, table.nameKey),
    index("scim_users_external_id").on(table.orgId, table.externalId),
    index("scim_users_email").on(table.orgId, table.email),
    index("scim_users_user").on(table.userId, table.orgId),
  ],
);

export type DirectoryUser = typeof users.$inferSelect;

export const groups = sqliteTable(
  "scim_groups",
  {
    ...resourceColumns(),
    displayName: text("display_name").notNull(),
    /** The role that an owner has mapped it to. */
    role: text("role").$type<Role>(),
    /** Set while jobs apply a changed mapping. Someone who leaves the group meanwhile may still have the old role. */
    syncId: text("sync_id"),
  },
  (table) => [
    uniqueIndex("scim_groups_position").on(table.orgId, table.position),
    uniqueIndex("scim_groups_name").on(table.orgId, table.nameKey),
    index("scim_groups_external_id").on(table.orgId, table.externalId),
  ],
);

export type DirectoryGroup = typeof groups.$inferSelect;

export const groupMembers = sqliteTable(
  "scim_group_members",
  {
    groupId: text("group_id")
      .notNull()
      .references(() => groups.id, { onDelete: "cascade" }),
    memberId: text("member_id")
      .notNull()
      .references(() => users.id, { onDelete: "cascade" }),
  },
  (table) => [
    primaryKey({ columns: [table.groupId, table.memberId] }),
    index("scim_group_members_member").on(table.memberId),
  ],
);

/** The last calls. Failures are numbered apart, so that a long sync cannot push them out. */
export const calls = sqliteTable(
  "scim_calls",
  {
    orgId: orgIdColumn(),
    hasFailed: integer("has_failed", { mode: "boolean" }).notNull(),
    number: integer("number").notNull(),
    request: text("request").notNull(),
    status: integer("status").notNull(),
    detail: text("detail"),
    createdAt: timestamp("created_at").notNull(),
  },
  (table) => [primaryKey({ columns: [table.orgId, table.hasFailed, table.number] })],
);
