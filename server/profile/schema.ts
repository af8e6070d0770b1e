import { type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { sqliteTable, text } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";
import { everyRowOf } from "../platform/row-security/reads.ts";

export const profiles = sqliteTable("profiles", {
  userId: userIdColumn().primaryKey(),
  name: text("name"),
  avatarUrl: text("avatar_url"),
});

/** The uploaded picture that a profile's `avatarUrl` names. */
export const profilePictures = sqliteTable("profile_pictures", {
  userId: userIdColumn().primaryKey(),
  /** Random, and new with each upload, so that nobody can guess it and browsers can cache it. */
  url: text("url").notNull().unique(),
  // Text, since D1 returns a blob as an array of numbers.
  base64: text("base64").notNull(),
});

/**
 * A subquery for another user's name, such as a row's author. A join would not do, since `ctx.db` shows only the caller's profile.
 * @public
 */
export function userNameOf(userId: SQLWrapper): SQL<string | null> {
  // Nested, because Drizzle drops table names from the top level of a one-table selection.
  return sql`(${sql`select name from ${everyRowOf(profiles)} as named where named.user_id = ${userId}`})`;
}
