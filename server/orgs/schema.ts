import { index, primaryKey, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";
import { timestamp } from "../platform/db.ts";

/** From the most powerful down. */
export const ROLES = ["OWNER", "ADMIN", "MEMBER", "VIEWER"] as const;
export type Role = (typeof ROLES)[number];

export const organizations = sqliteTable("organizations", {
  id: text("id").primaryKey(),
  name: text("name").notNull(),
  slug: text("slug").notNull().unique(),
  avatarUrl: text("avatar_url"),
  createdAt: timestamp("created_at").notNull(),
});

/** The column by which a row belongs to an organisation, and is deleted with it. */
export function orgIdColumn() {
  return text("org_id")
    .notNull()
    .references(() => organizations.id, { onDelete: "cascade" });
}

export const memberships = sqliteTable(
  "memberships",
  {
    orgId: orgIdColumn(),
    userId: userIdColumn(),
    role: text("role", { enum: ROLES }).notNull(),
    createdAt: timestamp("created_at").notNull(),
  },
  (table) => [
    primaryKey({ columns: [table.orgId, table.userId] }),
    index("memberships_user").on(table.userId, table.orgId),
  ],
);
