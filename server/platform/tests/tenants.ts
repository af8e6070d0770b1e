// Tables of each kind, with rows of two tenants, for the tests of row security.
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
import { afterEach, beforeEach } from "vitest";
import { query } from "#test/storage.ts";
import { missingOwner, ownerColumn } from "../row-security/owners.ts";

const owner = (key, name) => ownerColumn(key, text(name)).notNull().$defaultFn(missingOwner(key));
const shared = () => ({ id: integer("id").primaryKey(), n: integer("n").notNull() });

export const diaries = sqliteTable("diaries", { ...shared(), userId: owner("userId", "user_id") });
export const boards = sqliteTable("boards", { ...shared(), orgId: owner("orgId", "org_id") });
export const drafts = sqliteTable("drafts", {
  ...shared(),
  userId: owner("userId", "user_id"),
  orgId: ownerColumn("orgId", text("org_id")),
});
export const colours = sqliteTable("colours", shared());

const COLUMNS = {
  diaries: ", user_id text not null",
  boards: ", org_id text not null",
  drafts: ", user_id text not null, org_id text",
  colours: "",
};

export function addTenantTables() {
  beforeEach(async () => {
    for (const [name, more] of Object.entries(COLUMNS))
      await query(`create table ${name} (id integer primary key, n integer not null${more})`);
    await query("create index diaries_user on diaries (user_id, n)");
  });
  afterEach(async () => {
    for (const name of Object.keys(COLUMNS)) await query(`drop table ${name}`);
  });
}
