// Runs the same queries through `ctx.db`, and through a plain handle with the owner's condition written by hand.
import { and, desc, eq } from "drizzle-orm";
import { integer, sqliteTable, text } from "drizzle-orm/sqlite-core";
// Loads the app's own tables too, since each one adds to the search of a statement.
import "../../server/orgs/schema.ts";
import { userIdColumn } from "../../server/auth/schema.ts";
import { type Database, openDatabase } from "../../server/platform/db.ts";
import { openScopedDatabase } from "../../server/platform/row-security/scoped-database.ts";

const books = sqliteTable("books", {
  id: integer("id").primaryKey(),
  userId: userIdColumn(),
  title: text("title").notNull(),
});

const QUERIES_PER_REQUEST = 50;

function build(name: string, db: Database, isScoped: boolean): Promise<unknown> {
  const isOwn = isScoped ? undefined : eq(books.userId, "7");
  const isTheOne = and(eq(books.id, 107), isOwn);
  if (name === "row") return db.select().from(books).where(isTheOne);
  if (name === "page")
    return db.select().from(books).where(isOwn).orderBy(desc(books.id)).limit(25);
  return db.update(books).set({ title: crypto.randomUUID() }).where(isTheOne);
}

export default {
  async fetch(request: Request, { DB }: { DB: D1Database }): Promise<Response> {
    const [, handle, name = ""] = new URL(request.url).pathname.split("/");
    const isScoped = handle === "scoped";
    for (let done = 0; done < QUERIES_PER_REQUEST; done++) {
      // A new handle each time, as a request with one query has.
      const db = isScoped
        ? openScopedDatabase(DB, { userId: "7" }, () => {})
        : openDatabase(DB, () => {});
      await build(name, db, isScoped);
    }
    return new Response(String(QUERIES_PER_REQUEST));
  },
};
