import { sql } from "drizzle-orm";
import type { Feature } from "../project/features.ts";
import { fromApp } from "./app.ts";
import type { Batch } from "./database.ts";
import { type Needs, NEW_JOB } from "./schema-check.ts";

const { evictSessionsJob } = await fromApp("sessionCache", "evictSessionsJob");

// With its indexes, a session or a refresh token is five written rows.
const ROWS_PER_BATCH = 500;
// Few enough that the job need not split itself.
const HASHES_PER_JOB = 8;
// A key may have tokens of its own, which go with it.
const KEYS_PER_BATCH = 50;

/** What `endAllSessions` needs of the database, and `endAllKeys` for each of `keys`. */
export function listNeeds(evicts: boolean, keys: Required<Feature>["keys"][]): Needs {
  const assigned = (set = "") => set.match(/(?<=(^|,)\s*)\w+(?=\s*=)/g) ?? [];
  return {
    sessions: { uses: evicts ? "id token_hash" : "id" },
    refresh_tokens: { uses: "session_id" },
    ...(evicts && { jobs: NEW_JOB }),
    ...Object.fromEntries(
      keys.map(({ table, set }) => [table, { uses: ["id", ...assigned(set)].join(" ") }]),
    ),
  };
}

/** Deletes every session, and gives their number. With `evicts`, jobs then clear them from KV. */
export async function endAllSessions(batch: Batch, evicts: boolean): Promise<number> {
  let total = 0;
  // By a cursor, so that it ends even while people log in again.
  for (let after = ""; ;) {
    const page = await batch<{ id: string }>(
      sql`select id from sessions where id > ${after} order by id limit ${ROWS_PER_BATCH}`,
    );
    const last = page.at(-1);
    if (!last) return total;
    const ids = sql`select value from json_each(${JSON.stringify(page.map((it) => it.id))})`;

    // The cascade alone could be 100 tokens for each session.
    const tokens = sql`select rowid from refresh_tokens where session_id in (${ids}) limit ${ROWS_PER_BATCH}`;
    while ((await batch(sql`${tokens} offset ${ROWS_PER_BATCH / 2}`)).length > 0)
      await batch(sql`delete from refresh_tokens where rowid in (${tokens})`);

    const evict = sql`insert into jobs (id, name, payload, attempts, run_at, created_at)
      select lower(hex(randomblob(16))), ${evictSessionsJob.name}, json_group_array(token_hash), 0, ${Date.now()}, ${Date.now()}
      from (select token_hash, row_number() over () - 1 as position from sessions where id in (${ids}))
      group by cast(position / ${HASHES_PER_JOB} as integer)`;
    await batch(...(evicts ? [evict] : []), sql`delete from sessions where id in (${ids})`);
    total += page.length;
    after = last.id;
  }
}

/** Revokes every key in a feature's table, and gives their number. */
export async function endAllKeys(batch: Batch, keys: Required<Feature>["keys"]): Promise<number> {
  const table = sql.identifier(keys.table);
  const end = keys.set ? sql`update ${table} set ${sql.raw(keys.set)}` : sql`delete from ${table}`;
  let total = 0;
  for (let after = ""; ;) {
    const page = await batch<{ id: string }>(
      sql`select id from ${table} where id > ${after} order by id limit ${KEYS_PER_BATCH}`,
    );
    const last = page.at(-1);
    if (!last) return total;
    await batch(sql`${end} where id > ${after} and id <= ${last.id}`);
    total += page.length;
    after = last.id;
  }
}
