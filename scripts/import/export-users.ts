import { sql } from "drizzle-orm";
import { isNotBeingErased } from "#server/auth/schema.ts";
import type { Vault } from "#server/platform/vault.ts";
import type { Batch } from "../lib/database.ts";
import { type Membership, MEMBERSHIPS } from "./organizations.ts";
import { CARRIED, listTables, openVault, type OwnData } from "./own-format.ts";

const USERS_PER_PAGE = 500;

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
  isAdmin: number;
  memberships: string;
  firstName: string | null;
}

const toDate = (time: number | null) => (time === null ? null : new Date(time).toISOString());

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
  const sealed = tables.includes("totp_secrets")
    ? "(select sealed from totp_secrets where user_id = identities.id and confirmed_at is not null)"
    : "null";
  const isAdmin = tables.includes("admins")
    ? "exists (select 1 from admins where user_id = identities.id)"
    : "0";
  const memberships = tables.includes("memberships") ? MEMBERSHIPS : "'[]'";
  let vault: Vault | undefined;
  for (let after = ""; ;) {
    // Until its job has run, the name of a user who was just imported is only there.
    const page = await batch<Row>(
      sql`select *, ${sql.raw(`json_object(${owned.join()}) as owned, ${sealed} as sealed`)},
        ${sql.raw(`${isAdmin} as isAdmin, ${memberships} as memberships`)},
        (select payload ->> 'initialName' from jobs where user_id = identities.id and name = 'event.relay') as firstName
        from identities where id > ${after} and ${isNotBeingErased} order by id limit ${USERS_PER_PAGE}`,
    );
    for (const row of page) {
      const rows = JSON.parse(row.owned) as Record<string, { name?: string }[]>;
      const secret =
        row.sealed &&
        (await (vault ??= openVault(isRemote)).open<string>(`totp ${row.id}`, row.sealed));
      if (row.sealed && !secret)
        throw new Error(
          `No encryption secret here decrypts the two-factor secret of ${row.email}.`,
        );
      const own: OwnData = {
        storedHash: row.password_hash,
        locale: row.locale,
        deleteAt: row.delete_at,
        isAdmin: !!row.isAdmin,
        organizations: JSON.parse(row.memberships) as Membership[],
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
    if (page.length < USERS_PER_PAGE) return;
  }
}
