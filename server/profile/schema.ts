import { sqliteTable, text } from "drizzle-orm/sqlite-core";
import { userIdColumn } from "../auth/schema.ts";

export const profiles = sqliteTable("profiles", {
  userId: userIdColumn().primaryKey(),
  name: text("name"),
  avatarUrl: text("avatar_url"),
});
