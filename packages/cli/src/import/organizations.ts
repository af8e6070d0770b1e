// Carries organisations in `users:export`: each member's line has a copy of theirs.
import { type SQL, sql } from "drizzle-orm";
import type { Batch } from "../lib/database.ts";
import type { Needs } from "../lib/schema-check.ts";
import { describeSso, restoreSso, selectSso, type Sso, SSO_ORG_IDS } from "./sso.ts";

const ORGS_PER_QUERY = 500;

export interface Membership {
  id: string;
  name: string;
  slug: string;
  avatarUrl: string | null;
  createdAt: number;
  requiresTwoFactor: number;
  /** Null for someone who has left, and whom its single sign-on remembers. */
  role: string | null;
  joinedAt: number | null;
  sso?: Sso;
}

/** The subquery for a row of `identities`. */
export function selectMemberships(tables: string[]): string {
  if (!tables.includes("memberships")) return "'[]'";
  const hasSso = tables.includes("sso_connections");
  return `(select json_group_array(json_object('id', org.id, 'name', org.name, 'slug', org.slug,
      'avatarUrl', org.avatar_url, 'createdAt', org.created_at,
      'requiresTwoFactor', exists (select 1 from two_factor_orgs where org_id = org.id),
      'role', memberships.role, 'joinedAt', memberships.created_at ${hasSso ? `, 'sso', ${selectSso(tables)}` : ""}))
    from organizations as org
    left join memberships on memberships.org_id = org.id and memberships.user_id = identities.id
    where org.id in (select org_id from memberships where user_id = identities.id ${hasSso ? SSO_ORG_IDS : ""})
      and org.deleted_at is null)`;
}

// An id alone could be another organisation's, where an app chooses its own.
const isSame = sql`org.created_at = item.value ->> 'createdAt' and org.deleted_at is null`;

export const ORGANIZATION_NEEDS: Needs = {
  organizations: { inserts: "id name slug avatar_url created_at", uses: "deleted_at" },
  two_factor_orgs: { inserts: "org_id" },
  memberships: { inserts: "org_id user_id role created_at" },
};

/** Makes the organisations of the users in `fromAdded`, or finds them from an earlier batch. */
export function restoreMemberships(fromAdded: SQL, hasSso: boolean): SQL[] {
  const fromItems = sql`${fromAdded} cross join json_each(user.value, '$.own.organizations') as item`;
  const fromOrgs = sql`${fromItems} cross join organizations as org on org.id = item.value ->> 'id' and ${isSame}`;
  // One that has members was here before, and its rules are theirs to set.
  const isNew = sql`not exists (select 1 from memberships where org_id = org.id)`;
  const create = (suffix: SQL) =>
    sql`insert or ignore into organizations (id, name, slug, avatar_url, created_at)
      select item.value ->> 'id', item.value ->> 'name', (item.value ->> 'slug') || ${suffix},
        item.value ->> 'avatarUrl', item.value ->> 'createdAt' ${fromItems}`;
  return [
    create(sql`''`),
    // Only those whose slug was taken are still missing.
    create(sql`'-' || lower(hex(randomblob(4)))`),
    sql`insert or ignore into two_factor_orgs (org_id) select org.id ${fromOrgs}
      where item.value ->> 'requiresTwoFactor' and ${isNew}`,
    ...(hasSso ? restoreSso(fromOrgs, isNew) : []),
    sql`insert or ignore into memberships (org_id, user_id, role, created_at)
      select org.id, identities.id, item.value ->> 'role', item.value ->> 'joinedAt' ${fromOrgs}
      where item.value ->> 'role' is not null`,
  ];
}

interface Found {
  id: string;
  was: string;
  slug: string;
  isSame: number;
  hasOwner: number;
  connectionId: string | null;
  domains: string;
}

/** Names each organisation that is not here as it was in the file. */
export async function reportOrganizations(batch: Batch, wanted: Membership[]): Promise<void> {
  const sso = wanted.some((it) => it.sso)
    ? `(select id from sso_connections where org_id = org.id) as connectionId,
      (select json_group_array(domain) from sso_domains where org_id = org.id and is_verified) as domains`
    : "null";
  for (let at = 0; at < wanted.length; at += ORGS_PER_QUERY) {
    const some = wanted.slice(at, at + ORGS_PER_QUERY);
    const rows = await batch<Found>(
      sql`select org.id, item.value ->> 'slug' as was, org.slug, ${isSame} as isSame, ${sql.raw(sso)},
          exists (select 1 from memberships where org_id = org.id and role = 'OWNER') as hasOwner
        from json_each(${JSON.stringify(some, ["id", "slug", "createdAt"])}) as item
        cross join organizations as org on org.id = item.value ->> 'id'`,
    );
    for (const row of rows) {
      const say = (what: string) => console.log(`The organisation ${row.was} ${what}.`);
      if (!row.isSame) say("is left out: another one, or a deleted one, has its id here");
      else if (row.slug !== row.was) say(`has the slug ${row.slug} here`);
      if (row.isSame && !row.hasOwner)
        say("has no owner, since none has been imported. An admin can appoint one");
      const inFile = some.find((it) => it.id === row.id)?.sso;
      if (row.isSame && inFile) describeSso(inFile, row).forEach(say);
    }
  }
}
