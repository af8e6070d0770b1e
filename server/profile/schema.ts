import { sqliteTable, text } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";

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
