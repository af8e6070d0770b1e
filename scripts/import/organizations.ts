// Carries organisations in `users:export`: each member's line has a copy of theirs.
import { type SQL, sql } from "drizzle-orm";
import type { Batch } from "../lib/database.ts";

const ORGS_PER_QUERY = 500;

export interface Membership {
  id: string;
  name: string;
  slug: string;
  avatarUrl: string | null;
  createdAt: number;
  requiresTwoFactor: number;
  role: string;
  joinedAt: number;
}

/** The subquery for a row of `identities`. */
export const MEMBERSHIPS = `(select json_group_array(json_object('id', org.id, 'name', org.name, 'slug', org.slug,
    'avatarUrl', org.avatar_url, 'createdAt', org.created_at,
    'requiresTwoFactor', exists (select 1 from two_factor_orgs where org_id = org.id),
    'role', memberships.role, 'joinedAt', memberships.created_at))
  from memberships cross join organizations as org on org.id = memberships.org_id
  where memberships.user_id = identities.id and org.deleted_at is null)`;

// An id alone could be another organisation's, where an app chooses its own.
const isSame = sql`org.created_at = item.value ->> 'createdAt' and org.deleted_at is null`;

/** Makes the organisations of the users in `fromAdded`, or finds them from an earlier batch. */
export function restoreMemberships(fromAdded: SQL): SQL[] {
  const fromItems = sql`${fromAdded} cross join json_each(user.value, '$.own.organizations') as item`;
  const fromOrgs = sql`${fromItems} cross join organizations as org on org.id = item.value ->> 'id' and ${isSame}`;
  const create = (suffix: SQL) =>
    sql`insert or ignore into organizations (id, name, slug, avatar_url, created_at)
      select item.value ->> 'id', item.value ->> 'name', (item.value ->> 'slug') || ${suffix},
        item.value ->> 'avatarUrl', item.value ->> 'createdAt' ${fromItems}`;
  return [
    create(sql`''`),
    // Only those whose slug was taken are still missing.
    create(sql`'-' || lower(hex(randomblob(4)))`),
    // One that has members was here before, and its rule is theirs to set.
    sql`insert or ignore into two_factor_orgs (org_id) select org.id ${fromOrgs}
      where item.value ->> 'requiresTwoFactor' and not exists (select 1 from memberships where org_id = org.id)`,
    sql`insert or ignore into memberships (org_id, user_id, role, created_at)
      select org.id, identities.id, item.value ->> 'role', item.value ->> 'joinedAt' ${fromOrgs}`,
  ];
}

/** Names each organisation that is not here as it was in the file. */
export async function reportOrganizations(batch: Batch, wanted: Membership[]): Promise<void> {
  for (let at = 0; at < wanted.length; at += ORGS_PER_QUERY) {
    const rows = await batch<{ was: string; slug: string; isSame: number; hasOwner: number }>(
      sql`select item.value ->> 'slug' as was, org.slug, ${isSame} as isSame,
          exists (select 1 from memberships where org_id = org.id and role = 'OWNER') as hasOwner
        from json_each(${JSON.stringify(wanted.slice(at, at + ORGS_PER_QUERY))}) as item
        cross join organizations as org on org.id = item.value ->> 'id'`,
    );
    for (const row of rows) {
      const say = (what: string) => console.log(`The organisation ${row.was} ${what}.`);
      if (!row.isSame) say("is left out: another one, or a deleted one, has its id here");
      else if (row.slug !== row.was) say(`has the slug ${row.slug} here`);
      if (row.isSame && !row.hasOwner)
        say("has no owner, since none has been imported. An admin can appoint one");
    }
  }
}
