// The tables for jobs, rate limits, schedules and the local mailbox.
import { isNotNull, isNull, sql } from "drizzle-orm";
import { index, integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { timestamp } from "./db.ts";

/** The outbox. A job's row is deleted when it is done. */
export const jobs = sqliteTable(
  "jobs",
  {
    id: text("id").primaryKey(),
    name: text("name").notNull(),
    payload: text("payload").notNull(),
    /** Whose data the payload holds, so that erasing a user can find it. */
    userId: text("user_id"),
    attempts: integer("attempts").notNull(),
    /** When the job may next be claimed. Null once it has failed for good. */
    runAt: timestamp("run_at"),
    lastError: text("last_error"),
    createdAt: timestamp("created_at").notNull(),
    /** When it last failed for good. */
    failedAt: timestamp("failed_at"),
  },
  (table) => [
    index("jobs_run_at").on(table.runAt),
    index("jobs_failed").on(table.runAt, table.failedAt).where(isNull(table.runAt)),
    index("jobs_retrying")
      .on(table.name, table.attempts)
      .where(sql`${table.lastError} is not null and ${table.runAt} is not null`),
    index("jobs_user").on(table.userId).where(isNotNull(table.userId)),
  ],
);

export const throttles = sqliteTable(
  "throttles",
  {
    key: text("key").primaryKey(),
    count: integer("count").notNull(),
    resetsAt: timestamp("resets_at").notNull(),
  },
  (table) => [index("throttles_resets_at").on(table.resetsAt)],
);

/** Mail that the local `mailbox` transport kept. Empty in production. */
export const mailbox = sqliteTable(
  "mailbox",
  {
    id: text("id").primaryKey(),
    to: text("recipient").notNull(),
    subject: text("subject").notNull(),
    text: text("text").notNull(),
    html: text("html").notNull(),
    sentAt: timestamp("sent_at").notNull(),
  },
  (table) => [index("mailbox_recipient").on(table.to), index("mailbox_sent_at").on(table.sentAt)],
);

/** When each scheduled job is next due. */
export const schedules = sqliteTable("schedules", {
  name: text("name").primaryKey(),
  /** The pattern and zone from which `dueAt` was worked out. */
  rule: text("rule").notNull(),
  dueAt: timestamp("due_at").notNull(),
});
