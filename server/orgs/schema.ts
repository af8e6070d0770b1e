import {
  index,
  integer,
  primaryKey,
  sqliteTable,
  text,
  uniqueIndex,
} from "drizzle-orm/sqlite-core";
import type * as config from "../../cruz.config.ts";
import { authorIdColumn, userIdColumn } from "../auth/schema.ts";
import { timestamp } from "../platform/db.ts";
import { missingOwner, ownerColumn } from "../platform/row-security/owners.ts";

/** The standard roles, from the most powerful down. `ALL_ROLES` has the app's own too. */
export const ROLES = ["OWNER", "ADMIN", "MEMBER", "VIEWER"] as const;
export type StandardRole = (typeof ROLES)[number];
type OwnRole = typeof config extends { roles: { roles: infer All } } ? keyof All & string : never;
// oxlint-disable-next-line no-redundant-type-constituents -- `OwnRole` is empty until the app has one.
export type Role = StandardRole | OwnRole;

/** How long an owner can restore a deleted organisation. */
export const RESTORE_DAYS = 7;

export const organizations = sqliteTable(
  "organizations",
  {
    id: text("id").primaryKey(),
    name: text("name").notNull(),
    slug: text("slug").notNull().unique(),
    avatarUrl: text("avatar_url"),
    createdAt: timestamp("created_at").notNull(),
    /** While it is set, nobody has access, though the rows are still there. */
    deletedAt: timestamp("deleted_at"),
    /** Until then a deleted organisation can be restored. Null again once its erasure has begun. */
    eraseAt: timestamp("erase_at"),
  },
  (table) => [index("organizations_erase_at").on(table.eraseAt)],
);

/** The column by which a row belongs to an organisation: `ctx.db` shows it only there, and it is deleted with it. */
export function orgIdColumn() {
  return optionalOrgIdColumn().notNull().$defaultFn(missingOwner("orgId"));
}

/** The same, for a table that has rows already. A row with no organisation is its user's. */
export function optionalOrgIdColumn() {
  return ownerColumn("orgId", text("org_id")).references(() => organizations.id, {
    onDelete: "cascade",
  });
}

export const memberships = sqliteTable(
  "memberships",
  {
    orgId: orgIdColumn(),
    userId: userIdColumn("user_id", { erasesOrgRows: true }),
    role: text("role").$type<Role>().notNull(),
    createdAt: timestamp("created_at").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.orgId, table.userId] }),
    // With the role, so that `auth.session` never has to visit the table.
    index("memberships_user").on(table.userId, table.orgId, table.role),
    index("memberships_joined").on(table.orgId, table.createdAt, table.userId),
    index("memberships_role").on(table.orgId, table.role),
  ],
);

export const invitations = sqliteTable(
  "invitations",
  {
    id: text("id").primaryKey(),
    tokenHash: text("token_hash").notNull().unique(),
    orgId: orgIdColumn(),
    senderId: userIdColumn("sender_id", { erasesOrgRows: true }),
    email: text("email").notNull(),
    role: text("role").$type<Role>().notNull(),
    createdAt: timestamp("created_at").notNull(),
    expiresAt: timestamp("expires_at").notNull(),
    /** When it stood in for the invite code, which it does once. */
    admittedAt: timestamp("admitted_at"),
  },
  (table) => [
    uniqueIndex("invitations_org_email").on(table.orgId, table.email),
    index("invitations_sender").on(table.senderId, table.orgId),
    index("invitations_email").on(table.email),
    index("invitations_expires_at").on(table.expiresAt),
  ],
);

export type InvitationEnd =
  | "accepted"
  | "declined"
  | "cancelled"
  | "replaced"
  | "senderLeft"
  | "withdrawn";

/** Why an invitation's link is dead. It holds nothing about a person. */
export const endedInvitations = sqliteTable(
  "ended_invitations",
  {
    tokenHash: text("token_hash").primaryKey(),
    orgId: orgIdColumn(),
    reason: text("reason").$type<InvitationEnd>().notNull(),
    /** When the invitation would have expired. */
    expiresAt: timestamp("expires_at").notNull(),
  },
  (table) => [
    index("ended_invitations_org").on(table.orgId),
    index("ended_invitations_expires_at").on(table.expiresAt),
  ],
);

/** The organisations that require a second factor of their members. */
export const twoFactorOrgs = sqliteTable("two_factor_orgs", { orgId: orgIdColumn().primaryKey() });

/** Who did what in an organisation. A row outlasts the accounts that it names. */
export const orgActivity = sqliteTable(
  "org_activity",
  {
    id: integer("id").primaryKey(),
    orgId: orgIdColumn(),
    action: text("action").notNull(),
    actorId: authorIdColumn("actor_id"),
    isImpersonated: integer("is_impersonated", { mode: "boolean" }).notNull(),
    /** To whom it was done: a user, or an invited email. */
    targetId: authorIdColumn("target_id"),
    targetEmail: text("target_email"),
    /** The two users' emails at the time, since a later one may be private. */
    actorEmail: text("actor_email"),
    targetUserEmail: text("target_user_email"),
    detail: text("detail"),
    createdAt: timestamp("created_at").notNull(),
  },
  (table) => [
    index("org_activity_org").on(table.orgId),
    index("org_activity_actor").on(table.actorId),
    index("org_activity_target").on(table.targetId),
    index("org_activity_target_email").on(table.targetEmail),
    index("org_activity_created_at").on(table.createdAt),
  ],
);

/** The organisation that a user switched to last, and is in after a login. */
export const lastOrgs = sqliteTable("last_orgs", {
  userId: userIdColumn().primaryKey(),
  /** No reference, since a login checks the membership anyway. */
  orgId: text("org_id").notNull(),
});
