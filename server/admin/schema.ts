import { sqliteTable, text } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";

export const admins = sqliteTable("admins", { userId: userIdColumn().primaryKey() });

/** Why a user is banned. It outlasts the audit log's retention. */
export const banReasons = sqliteTable("ban_reasons", {
  userId: userIdColumn().primaryKey(),
  reason: text("reason").notNull(),
});
