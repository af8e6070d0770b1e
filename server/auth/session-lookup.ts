import { and, eq, gt, not, type SQL, sql } from "drizzle-orm";
import type { SelectResultFields } from "drizzle-orm/query-builders/select.types";
import type { SelectedFields } from "drizzle-orm/sqlite-core";
import type { Config } from "../platform/config.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { identities, sessions } from "./schema.ts";

export const liveSessionColumns = {
  sessionId: sessions.id,
  userId: sessions.userId,
  tokenHash: sessions.tokenHash,
  currentOrgId: sessions.currentOrgId,
  createdAt: sessions.createdAt,
  authenticatedAt: sessions.authenticatedAt,
  lastSeenAt: sessions.lastSeenAt,
  expiresAt: sessions.expiresAt,
  email: identities.email,
  emailVerifiedAt: identities.emailVerifiedAt,
  deleteAt: identities.deleteAt,
};

/** A session that D1 has just vouched for: not ended, not expired, its user not banned. */
export type LiveSession = SelectResultFields<typeof liveSessionColumns>;

type SessionKey = { tokenHash: string } | { sessionId: string };

/** Given a bare parameter in a join, SQLite plans the statement again for each new value. */
function parameter(name: string, type: "text" | "integer"): SQL {
  return sql`cast(${sql.placeholder(name)} as ${sql.raw(type)})`;
}

/** Makes a function that reads `columns` of a live session, with statements prepared once. */
export function defineSessionLookup<Columns extends SelectedFields>(
  columns: (config: Config) => Columns,
): (container: Container, key: SessionKey) => Promise<SelectResultFields<Columns> | undefined> {
  function prepare({ db, app }: Runtime) {
    const isLive = and(
      gt(sessions.expiresAt, parameter("now", "integer")),
      not(identities.isBanned),
    );
    const where = (isTheOne: SQL) =>
      db
        .select(columns(app.config) as SelectedFields)
        .from(sessions)
        .innerJoin(identities, eq(identities.id, sessions.userId))
        .where(and(isTheOne, isLive))
        .prepare();
    return {
      byHash: where(eq(sessions.tokenHash, parameter("tokenHash", "text"))),
      byId: where(eq(sessions.id, parameter("sessionId", "text"))),
    };
  }

  return async (container, key) => {
    const { byHash, byId } = container.runtime.once(prepare);
    const statement = "tokenHash" in key ? byHash : byId;
    const row = await statement.get({ ...key, now: container.now().getTime() });
    return row as SelectResultFields<Columns> | undefined;
  };
}

export const findLiveSession = defineSessionLookup(() => liveSessionColumns);
