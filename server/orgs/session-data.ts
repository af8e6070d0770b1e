import { and, eq, isNull, type SQL, sql } from "drizzle-orm";
import { identities, sessions } from "../auth/schema.ts";
import type { Config } from "../platform/config.ts";
import { requiresTwoFactor } from "./guards.ts";
import { memberships, organizations, type Role } from "./schema.ts";

export interface SessionOrganization {
  id: string;
  name: string;
  slug: string;
  avatarUrl: string | null;
  role: Role;
  isCurrent: boolean;
  /** Present only if it does. */
  requiresTwoFactor?: true;
}

type Row = [string, string, string, string | null, Role, number | null, number];

// Naming and sorting cost SQLite more than they cost us.
function asJson(isCurrent: SQL, only?: SQL): SQL {
  return sql`(
  select json_group_array(json_array(
    ${organizations.id}, ${organizations.name}, ${organizations.slug}, ${organizations.avatarUrl},
    ${memberships.role}, ${isCurrent}, ${requiresTwoFactor(memberships.orgId)}
  ))
  from ${memberships} join ${organizations} on ${organizations.id} = ${memberships.orgId}
  where ${and(eq(memberships.userId, identities.id), isNull(organizations.deletedAt), only)}
)`;
}

function fromJson(json: string): SessionOrganization[] {
  return (JSON.parse(json) as Row[])
    .map(([id, name, slug, avatarUrl, role, current, isRequired]) => ({
      id,
      name,
      slug,
      avatarUrl,
      role,
      isCurrent: !!current,
      ...(isRequired === 1 && { requiresTwoFactor: true as const }),
    }))
    .toSorted((a, b) => a.name.localeCompare(b.name));
}

const ALL = sql`${asJson(eq(organizations.id, sessions.currentOrgId))}`.mapWith(fromJson);
const NONE = sql`'[]'`.mapWith(fromJson);

/** A subquery for all of the logged-in user's organisations, by name. */
export function sessionOrganizations(config: Config): SQL<SessionOrganization[]> {
  return config.organizations.enabled ? ALL : NONE;
}

/** The same for the guards, where a value for `orgId` narrows it to one. */
export function callerOrganizations(config: Config, orgId?: SQL): SQL<SessionOrganization[]> {
  if (!orgId || !config.organizations.enabled) return sessionOrganizations(config);
  const one = asJson(sql`null`, eq(memberships.orgId, orgId));
  return sql`iif(${orgId} is null, ${asJson(sql`null`)}, ${one})`.mapWith(fromJson);
}
