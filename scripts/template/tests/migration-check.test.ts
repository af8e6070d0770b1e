import { expect, test } from "vitest";
import {
  checkMigrations,
  checkMigrationsAreSafe,
  readMigrations,
} from "../../../packages/cli/src/lib/migration-check.ts";

const START = `create table notes (id text primary key, body text not null);
  create table tags (note_id text references notes (id) on delete cascade);`;

const rebuild = (table, columns) => `PRAGMA foreign_keys=OFF;--> statement-breakpoint
  CREATE TABLE \`__new_${table}\` (${columns});--> statement-breakpoint
  DROP TABLE \`${table}\`;--> statement-breakpoint
  ALTER TABLE \`__new_${table}\` RENAME TO \`${table}\`;`;

test("rebuilding the identities table is refused, with advice", () => {
  const migrations = {
    ...readMigrations(),
    "9999_x.sql": rebuild("identities", "id text primary key"),
  };
  expect(() => checkMigrationsAreSafe(migrations)).toThrow(
    /9999_x.sql.*rebuilds identities.*sessions[^]*add a new column/,
  );
});

test.each([
  ["drizzle-kit's rebuild", rebuild("notes", "id text primary key, body text")],
  ["a drop, however it is written", '\ufeff/* ; */ drop\r\n table if exists main."NOTES" -- done'],
  [
    "a rebuild by renaming first",
    "alter table notes rename to old; create table notes (id text); drop table old",
  ],
])("%s of an app's own table is refused", (_, sql) => {
  expect(() => checkMigrationsAreSafe({ start: START, next: sql })).toThrow(/referred to by tags/);
});

test.each([
  ["rebuilding a table that nothing refers to", rebuild("tags", "note_id text")],
  ["dropping a table along with its children", "drop table notes; drop table tags;"],
  ["renaming a table", "alter table notes rename to memos"],
  [
    "words in a string",
    "insert into notes values ('1', '; drop table notes;'); -- drop table notes",
  ],
])("%s is allowed", (_, sql) => {
  expect(() => checkMigrationsAreSafe({ start: START, next: sql })).not.toThrow();
});

test.each([
  [`${START} alter table notes add title text;`, "only in the schema: column notes.title text"],
  [`${START} create index i on tags (note_id);`, "only in the schema: index on tags (note_id)"],
  [
    START.replace(" on delete cascade", ""),
    "only in the migrations: reference tags.note_id to notes, on delete cascade",
  ],
])("a schema that has moved on is refused: %#", (schema, difference) => {
  expect(() => checkMigrations({ start: START }, START)).not.toThrow();
  expect(() => checkMigrations({ start: START }, schema)).toThrow(difference);
});
