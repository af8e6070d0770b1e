import { randomUUID } from "node:crypto";
import { type SQL, sql } from "drizzle-orm";
import { fromApp } from "../lib/app.ts";
import { randomToken, sha256 } from "../lib/crypto.ts";
import type { Batch } from "../lib/database.ts";
import { restoreMemberships } from "./organizations.ts";
import { CARRIED } from "./own-format.ts";
import type { ImportedUser } from "./read-user.ts";

const { barredHash } = await fromApp("emailAvailability", "barredHash");
const { IdentityCreatedEvent } = await fromApp("events", "IdentityCreatedEvent");
const { relayEventJob } = await fromApp("relay", "relayEventJob");

export interface NewUser extends ImportedUser {
  id?: string;
  /** Its encrypted two-factor secret. */
  totp?: { sealed: string; keyId: string };
}

// An undo link may bring an account back to an address, and a ban can outlive its account.
const isNotHeld = sql`not exists (select 1 from undo_links where email = value ->> 'email')
  and not exists (select 1 from barred_addresses where hash = value ->> 'barredHash')`;

/** The same on every run, so that a later one knows whom an earlier one brought in. */
export function newIdOf({ oldIds, email }: ImportedUser): string {
  if (!oldIds) return randomUUID();
  const hex = sha256(JSON.stringify(["import", oldIds[0], email]));
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, "$1-$2-4$3-8$4-$5");
}

function toRows(users: NewUser[]): string {
  // One JSON parameter, because a statement may have only 100.
  return JSON.stringify(
    users.map(({ totpSecret: _secret, links: _links, doubts: _doubts, ...user }) => ({
      ...user,
      id: user.id ?? randomUUID(),
      stamp: randomToken(8),
      barredHash: barredHash(user.email),
    })),
  );
}

/** The address of each of these ids that has an account. */
export async function findTaken(batch: Batch, ids: string[]): Promise<Map<string, string>> {
  const rows = await batch<{ id: string; email: string }>(
    sql`select identities.id, email from json_each(${JSON.stringify(ids)}) as wanted
      cross join identities on identities.id = wanted.value`,
  );
  return new Map(rows.map((it) => [it.id, it.email]));
}

/** How many of the users have no account yet. */
export async function countNew(batch: Batch, users: NewUser[]): Promise<number> {
  const free = await batch(
    sql`select 1 from json_each(${toRows(users)}) where ${isNotHeld}
      and not exists (select 1 from identities where email = value ->> 'email')
      and not exists (select 1 from identities where identities.id = value ->> 'id')`,
  );
  return free.length;
}

function carry(table: string, columns: string[], fromAdded: SQL): SQL {
  const values = columns.map((column) => `owned.value ->> '${column}'`).join();
  return sql`insert or ignore into ${sql.raw(`${table} (user_id, ${columns.join()}) select identities.id, ${values}`)}
    ${fromAdded} cross join json_each(user.value, ${`$.own.rows.${table}`}) as owned`;
}

function restoreAdmins(fromAdded: SQL): SQL[] {
  const fromAdmins = sql`${fromAdded} where user.value ->> '$.own.isAdmin'`;
  return [
    sql`insert into admins (user_id) select identities.id ${fromAdmins}`,
    sql`insert into audit_log (user_id, action, detail, created_at)
      select identities.id, 'admin.rights-granted', 'import', ${Date.now()} ${fromAdmins}`,
  ];
}

/**
 * Adds those who have no account, each with a job that tells the listeners, and gives their number.
 * `tables` are those that the database has.
 */
export async function saveNew(
  batch: Batch,
  users: NewUser[],
  tables: string[] = [],
): Promise<number> {
  const rows = toRows(users);
  // By the stamp too, so that nothing is added to an account that was there before.
  const fromAdded = sql`from json_each(${rows}) as user cross join identities
    on identities.id = user.value ->> 'id' and +identities.security_stamp = user.value ->> 'stamp'`;
  const carried = Object.entries(CARRIED).filter(
    ([table]) => tables.includes(table) && users.some((it) => it.own?.rows?.[table]?.length),
  );
  const secrets = sql`insert into totp_secrets (user_id, sealed, key_id, confirmed_at, last_step)
    select identities.id, user.value ->> '$.totp.sealed', user.value ->> '$.totp.keyId',
      coalesce(user.value ->> '$.own.twoFactorSince', ${Date.now()}), 0
    ${fromAdded} where user.value ->> 'totp' is not null`;
  const blocked = sql`insert or ignore into barred_addresses (hash) select hash.value
    from json_each(${rows}) as user cross join json_each(user.value, '$.own.blocked') as hash`;
  const organizations = users.flatMap((it) => it.own?.organizations ?? []);
  const hasSso = organizations.some((it) => it.sso);
  const added = await batch(
    sql`insert into identities (id, email, email_verified_at, password_hash, security_stamp, is_banned, created_at, locale, delete_at)
      select value ->> 'id', value ->> 'email', value ->> 'verifiedAt', value ->> 'passwordHash', value ->> 'stamp',
        value ->> 'isBanned', value ->> 'createdAt', value ->> '$.own.locale', value ->> '$.own.deleteAt'
      from json_each(${rows}) where ${isNotHeld} on conflict do nothing returning 1`,
    sql`insert into sign_up_days (day, count)
      select date(created_at / 1000, 'unixepoch'), count(*) ${fromAdded}
      where true group by 1 on conflict (day) do update set count = count + excluded.count`,
    sql`insert into jobs (id, name, payload, user_id, attempts, run_at, created_at)
      select lower(hex(randomblob(16))), ${relayEventJob.name},
        json_object('type', ${IdentityCreatedEvent.type}, 'identityId', identities.id, 'email', email, 'initialName', user.value ->> 'name'),
        identities.id, 0, ${Date.now()}, ${Date.now()} ${fromAdded}`,
    ...carried.map(([table, columns]) => carry(table, columns, fromAdded)),
    ...(users.some((it) => it.totp) ? [secrets] : []),
    ...(users.some((it) => it.own?.isAdmin) ? restoreAdmins(fromAdded) : []),
    ...(organizations.length > 0 ? restoreMemberships(fromAdded, hasSso) : []),
    ...(users.some((it) => it.own?.blocked?.length) ? [blocked] : []),
  );
  if (added.length > 0) return added.length;
  // The batch may have committed, and lost its answer.
  return (await batch(sql`select 1 ${fromAdded}`)).length;
}

/** Bans those whom an earlier run brought in without their ban, unless an admin has lifted one since. */
export async function banImported(batch: Batch, users: NewUser[]): Promise<number> {
  const banned = users.filter((it) => it.isBanned && it.id).map(({ id, email }) => ({ id, email }));
  if (banned.length === 0) return 0;
  const changed = await batch(
    sql`update identities set is_banned = 1
      where (id, email) in (select value ->> 'id', value ->> 'email' from json_each(${JSON.stringify(banned)}))
      and not is_banned and not exists (select 1 from audit_log where user_id = identities.id and action = 'admin.unbanned')
      returning 1`,
  );
  return changed.length;
}
