// How a row of the directory and an account find each other.
import {
  and,
  eq,
  inArray,
  isNotNull,
  ne,
  not,
  or,
  type SQL,
  sql,
  type SQLWrapper,
} from "drizzle-orm";
import { normalizeEmail } from "../auth/fields.ts";
import { identities } from "../auth/schema.ts";
import type { Sought } from "../orgs/admission.ts";
import { readForCommit } from "../orgs/checked-reads.ts";
import { isMembership } from "../orgs/guards.ts";
import { memberships, type Role } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { employees } from "../sso/schema.ts";
import { isAmong } from "./group-members.ts";
import { type DirectoryUser, groupMembers, groups, users } from "./schema.ts";
import { usesScim } from "./tokens.ts";

export interface BoundAccount {
  userId: string;
  email: string;
  /** Null if they are no member. */
  role: Role | null;
  /** Another row that lists them as active. */
  otherId: string | null;
}

/** The best first. */
export function emailsOf({ email, nameKey, attributes }: DirectoryUser): string[] {
  const others = ((attributes.emails ?? []) as { value?: string }[]).map((it) => it.value ?? "");
  return [...new Set([email, ...[nameKey, ...others].map(normalizeEmail)])].filter(
    (it) => it !== null,
  );
}

/** The rows that are this account's. If none is active, also those that are nobody's yet and have its email. */
export function areRowsOf({ orgId, userId, email, providerEmail }: Sought): SQL | undefined {
  const isFree = and(sql`+${users.userId} is null`, not(hasActiveRow(orgId, userId)));
  const having = (value?: string | SQL, where = isFree) =>
    [users.email, users.nameKey].map((column) =>
      value ? and(eq(users.orgId, orgId), eq(column, value), where) : undefined,
    );
  // After a rename at the company, the account's email may have been given to someone else.
  const isUnknown = and(sql`+${users.userId} is null`, not(hasOwnRow(orgId, userId)));
  return or(
    and(eq(users.userId, userId), eq(users.orgId, orgId)),
    ...having(providerEmail ?? email),
    ...having(providerEmail && email, isUnknown),
  );
}

function hasOwnRow(orgId: Sought["orgId"], userId: string | SQLWrapper, where = sql`true`): SQL {
  return sql`exists (select 1 from ${users} as own where own.user_id = ${userId} and own.org_id = ${orgId} and ${where})`;
}

/** `where` calls the row `own`. */
export function hasActiveRow(
  orgId: Sought["orgId"],
  userId: string | SQLWrapper,
  where = sql`true`,
): SQL {
  return hasOwnRow(orgId, userId, sql`own.is_active and ${where}`);
}

export function listingOf(who: Sought): SQL {
  return sql`(select json_object(
      'isInCharge', ${usesScim(who.orgId)},
      'isActive', max(${users.isActive}),
      'groupRoles', json_group_array(distinct ${groups.role}),
      'baseRole', max(${users.baseRole}) filter (where ${users.isActive}))
    from ${users}
    left join ${groupMembers} on ${groupMembers.memberId} = ${users.id} and ${users.isActive}
    left join ${groups} on ${groups.id} = ${groupMembers.groupId}
    where ${areRowsOf(who)})`;
}

/**
 * The row's account. For a row that has none yet, it is a member or a former one who has one of its emails
 * verified, or whom the company knew by one. That is never someone who is listed under another email.
 */
export async function findAccount(
  container: Container,
  change: Change,
  row: DirectoryUser,
  emails: string[],
): Promise<BoundAccount | undefined> {
  const { id, orgId, userId } = row;
  const role = lookUp(memberships.role, isMembership(orgId, identities.id));
  const isEmployee = hasRow(
    employees,
    and(eq(employees.orgId, orgId), eq(employees.userId, identities.id)),
  );
  const knownAs = container.db
    .select({ id: employees.userId })
    .from(employees)
    .where(and(eq(employees.orgId, orgId), isAmong(employees.email, emails)));
  const isMatch = and(
    or(isAmong(identities.email, emails), inArray(identities.id, knownAs)),
    isNotNull(identities.emailVerifiedAt),
    or(isNotNull(role), isEmployee),
    not(hasActiveRow(orgId, identities.id, sql`own.email is not ${row.email}`)),
  );
  const isOther = and(areRowsOf({ orgId, userId: identities.id }), ne(users.id, id));
  const otherId = lookUp(users.id, and(isOther, sql`+${users.isActive}`));
  const accounts = sql`(select json_group_array(json_object(
      'userId', ${identities.id}, 'email', ${identities.email}, 'role', ${role}, 'otherId', ${otherId}))
    from ${identities} where ${userId ? eq(identities.id, userId) : isMatch})`;
  const found = await readForCommit<BoundAccount[]>(container, change, accounts);
  return emails.map((email) => found.find((it) => it.email === email)).find(Boolean) ?? found[0];
}
