// How a row of the directory and an account find each other.
import { and, eq, inArray, isNotNull, not, or, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { normalizeEmail } from "../auth/fields.ts";
import { identities } from "../auth/schema.ts";
import { isMembership } from "../orgs/guards.ts";
import { memberships, type Role } from "../orgs/schema.ts";
import { type Database, hasRow, lookUp } from "../platform/db.ts";
import { employees } from "../sso/schema.ts";
import { type DirectoryUser, users } from "./schema.ts";

export interface BoundAccount {
  userId: string;
  email: string;
  /** Null if they are no member. */
  role: Role | null;
  /** Whether the directory lists them as active, by this row or another. */
  isListed: boolean;
}

/** The best first. */
export function emailsOf({ email, nameKey, attributes }: DirectoryUser): string[] {
  const others = ((attributes.emails ?? []) as { value?: string }[]).map((it) => it.value ?? "");
  return [...new Set([email, ...[nameKey, ...others].map(normalizeEmail)])].filter(
    (it) => it !== null,
  );
}

/** The rows that are this account's, or that are nobody's yet and have one of these emails. */
export function areRowsOf(
  orgId: string,
  userId: string | SQL,
  emails: (string | SQL)[],
): SQL | undefined {
  const isUnbound = sql`+${users.userId} is null`;
  return or(
    and(eq(users.userId, userId), eq(users.orgId, orgId)),
    ...emails.flatMap((email) =>
      [users.email, users.nameKey].map((column) =>
        and(eq(users.orgId, orgId), eq(column, email), isUnbound),
      ),
    ),
  );
}

export function hasActiveRow(
  orgId: string,
  userId: string | SQLWrapper,
  besidesEmail: string | null = "",
): SQL {
  return sql`exists (select 1 from ${users} as own
    where own.user_id = ${userId} and own.org_id = ${orgId} and own.is_active and own.email is not ${besidesEmail})`;
}

/**
 * The row's account. For a row that has none yet, it is a member or a former one who has one of its emails
 * verified, or whom the company knew by one. That is never someone who is listed under another email.
 */
export async function findAccount(
  db: Database,
  row: DirectoryUser,
): Promise<BoundAccount | undefined> {
  const { orgId, userId } = row;
  const emails = emailsOf(row);
  const role = lookUp(memberships.role, isMembership(orgId, identities.id));
  const isEmployee = hasRow(
    employees,
    and(eq(employees.orgId, orgId), eq(employees.userId, identities.id)),
  );
  const knownAs = db
    .select({ id: employees.userId })
    .from(employees)
    .where(and(eq(employees.orgId, orgId), inArray(employees.email, emails)));
  const isMatch = and(
    or(inArray(identities.email, emails), inArray(identities.id, knownAs)),
    isNotNull(identities.emailVerifiedAt),
    or(isNotNull(role), isEmployee),
    not(hasActiveRow(orgId, identities.id, row.email)),
  );
  const isListed = sql`${hasActiveRow(orgId, identities.id)}`.mapWith(Boolean);
  const found = await db
    .select({ userId: identities.id, email: identities.email, role, isListed })
    .from(identities)
    .where(userId ? eq(identities.id, userId) : isMatch);
  return emails.map((email) => found.find((it) => it.email === email)).find(Boolean) ?? found[0];
}
