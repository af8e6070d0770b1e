import { type SQL, sql } from "drizzle-orm";
import { fromApp } from "../lib/app.ts";
import type { Batch } from "../lib/database.ts";
import { type Membership, selectMemberships } from "./organizations.ts";
import { CARRIED, lazyVault, listTables, type OwnData } from "./own-format.ts";
import { openSecret } from "./sso.ts";

const { isNotBeingErased } = await fromApp("schema", "isNotBeingErased");

const USERS_PER_PAGE = 500;
const PICTURE_BYTES_PER_PAGE = 4_000_000;
const BLOCKED_PER_LINE = 1000;

/** What has no place in the file, by its table. */
const LEFT_OUT = {
  invitations: "Invitations, which must be sent again",
  mcp_grants: "Connected apps, which their users must connect again",
  scim_tokens: "SCIM tokens, whose owners must make new ones and sync",
};

interface Row {
  id: string;
  email: string;
  email_verified_at: number | null;
  password_hash: string | null;
  is_banned: number;
  created_at: number;
  delete_at: number | null;
  locale: string | null;
  owned: string;
  sealed: string | null;
  twoFactorSince: number | null;
  isAdmin: number;
  memberships: string;
  firstName: string | null;
}

const toDate = (time: number | null) => (time === null ? null : new Date(time).toISOString());

/** The ids of the users after this one. Fewer, if they have large pictures. */
function nextPage(after: string, tables: string[]): SQL {
  const size = tables.includes("profile_pictures")
    ? sql`coalesce((select length(base64) from profile_pictures where user_id = id), 0)`
    : sql`(0)`;
  const sizes = sql`select id, ${size} as size
    from identities where id > ${after} and ${isNotBeingErased} order by id limit ${USERS_PER_PAGE}`;
  return sql`select id from (select id, sum(size) over (order by id) - size as earlier from (${sizes}))
    where earlier < ${PICTURE_BYTES_PER_PAGE}`;
}

/** Every user, as `users:import` reads them. The plain columns are for other systems too. */
export async function* exportUsers(batch: Batch, isRemote: boolean): AsyncGenerator<object> {
  const tables = await listTables(batch);
  const owned = Object.entries(CARRIED)
    .filter(([table]) => tables.includes(table))
    .map(
      ([
        table,
        columns,
      ]) => `'${table}', json((select json_group_array(json_object(${columns.map((it) => `'${it}', ${table}.${it}`).join()}))
        from ${table} where user_id = identities.id))`,
    );
  const totp = (column: string) =>
    tables.includes("totp_secrets")
      ? `(select ${column} from totp_secrets where user_id = identities.id and confirmed_at is not null)`
      : "null";
  const isAdmin = tables.includes("admins")
    ? "exists (select 1 from admins where user_id = identities.id)"
    : "0";
  const memberships = selectMemberships(tables);
  const vault = lazyVault(isRemote);
  const blocked = await batch<{ hash: string }>(sql`select hash from barred_addresses`);
  for (let after = ""; ;) {
    // Until its job has run, the name of a user who was just imported is only there.
    const page = await batch<Row>(
      sql`select *, ${sql.raw(`json_object(${owned.join()}) as owned, ${totp("sealed")} as sealed, ${totp("confirmed_at")} as twoFactorSince`)},
        ${sql.raw(`${isAdmin} as isAdmin, ${memberships} as memberships`)},
        (select payload ->> 'initialName' from jobs where user_id = identities.id and name = 'event.relay') as firstName
        from identities where id in (${nextPage(after, tables)}) order by id`,
    );
    for (const row of page) {
      const rows = JSON.parse(row.owned) as Record<string, { name?: string }[]>;
      const secret = row.sealed && (await vault().open<string>(`totp ${row.id}`, row.sealed));
      if (row.sealed && !secret)
        throw new Error(
          `No encryption secret here decrypts the two-factor secret of ${row.email}.`,
        );
      const organizations = JSON.parse(row.memberships) as Membership[];
      for (const it of organizations) await openSecret(it, vault);
      const own: OwnData = {
        storedHash: row.password_hash,
        locale: row.locale,
        deleteAt: row.delete_at,
        isAdmin: !!row.isAdmin,
        twoFactorSince: row.twoFactorSince,
        blocked: blocked.splice(0, BLOCKED_PER_LINE).map((it) => it.hash),
        organizations,
        rows,
      };
      yield {
        id: row.id,
        email: row.email,
        name: rows.profiles?.[0]?.name ?? row.firstName,
        password_hash: row.password_hash?.startsWith("$2") ? row.password_hash : null,
        email_verified_at: toDate(row.email_verified_at),
        created_at: toDate(row.created_at),
        banned: !!row.is_banned,
        totp_secret: secret,
        cruz_starter: own,
      };
      after = row.id;
    }
    if (page.length === 0) return;
  }
}

/** A line for each kind of thing that the app has, and that an export does not. */
export async function listLeftOut(batch: Batch): Promise<string[]> {
  const tables = await listTables(batch);
  const lines = [];
  for (const [table, what] of Object.entries(LEFT_OUT).filter(([it]) => tables.includes(it))) {
    const [found] = await batch<{ n: number }>(sql.raw(`select count(*) as n from ${table}`));
    if (found?.n) lines.push(`${what}: ${found.n}`);
  }
  return lines;
}
