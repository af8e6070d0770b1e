import { type SQL, sql } from "drizzle-orm";
import { sessions } from "../auth/schema.ts";
import type { Config } from "../platform/config.ts";
import { memberships, organizations, type Role } from "./schema.ts";

export interface SessionOrganization {
  id: string;
  name: string;
  slug: string;
  avatarUrl: string | null;
  role: Role;
  isCurrent: boolean;
}

const asJson = sql`(
  select json_group_array(json_object(
    'id', ${organizations.id},
    'name', ${organizations.name},
    'slug', ${organizations.slug},
    'avatarUrl', ${organizations.avatarUrl},
    'role', ${memberships.role},
    'isCurrent', json(iif(${organizations.id} = ${sessions.currentOrgId}, 'true', 'false'))
  ) order by ${organizations.name} collate nocase)
  from ${memberships} join ${organizations} on ${organizations.id} = ${memberships.orgId}
  where ${memberships.userId} = ${sessions.userId}
)`;

/** A subquery for all of the signed-in user's organisations, by name. */
export function sessionOrganizations({
  organizations: { enabled },
}: Config): SQL<SessionOrganization[]> {
  return (enabled ? sql`${asJson}` : sql`'[]'`).mapWith(
    (json: string) => JSON.parse(json) as SessionOrganization[],
  );
}
