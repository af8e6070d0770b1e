// What a row of the directory means for its account: the match at a login or on joining, and the end of its access.
import { and, eq, inArray, isNull, not, sql } from "drizzle-orm";
import { m } from "#messages/scim/en.ts";
import { AuditLog } from "../auth/audit.ts";
import { identities } from "../auth/schema.ts";
import { directories } from "../orgs/admission.ts";
import { hasOwner } from "../orgs/guards.ts";
import { withdrawInvitations } from "../orgs/invitation-ends.ts";
import { deleteMembership } from "../orgs/roster.ts";
import { invitations } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { ssoFailed } from "../sso/errors.ts";
import { endSsoAccess } from "../sso/links.ts";
import { employees } from "../sso/schema.ts";
import { Call } from "./call.ts";
import { areRowsOf, type BoundAccount, emailsOf, hasActiveRow, listingOf } from "./matching.ts";
import { mailOwners } from "./owner-mail.ts";
import { ScimError } from "./protocol.ts";
import { repairRolesSoon } from "./roles.ts";
import { type DirectoryUser, users } from "./schema.ts";
import { usesScim } from "./tokens.ts";

const isActive = sql`+${users.isActive}`;
const isHolderOf = (orgId: string, email: string) =>
  and(eq(users.orgId, orgId), eq(users.email, email), isActive);

const lastOwner = () =>
  new ScimError(409, "This is the organisation's last owner. Make someone else an owner first.");

export const scimDirectory = directories.add({
  isInCharge: usesScim,
  listingOf,
  accountOf: (orgId, email) => lookUp(users.userId, isHolderOf(orgId, email)),
  async repairRole(change, who, { db }) {
    const rows = await db.select({ id: users.id }).from(users).where(areRowsOf(who));
    const ids = rows.map((it) => it.id);
    repairRolesSoon(change, who.orgId, ids);
  },
  noteLogin(change, who, container) {
    const { orgId, userId, providerEmail } = who;
    // After a rename, the old email may go to a new person. As a subject, it still opens this account.
    const isAnothers = and(
      hasActiveRow(orgId, userId, sql`own.email is not ${providerEmail}`),
      hasRow(users, and(isHolderOf(orgId, providerEmail), sql`${users.userId} is not ${userId}`)),
    );
    const values = { userId, loggedInAt: container.now(), version: sql`${users.version} + 1` };
    change
      .require(sql`not ${isAnothers}`, () => ssoFailed("directory", m.listedAsAnother()))
      .add(
        container.db
          .update(users)
          .set(values)
          .where(and(areRowsOf(who), isActive)),
      );
  },
});

/** For anyone who joins, so also by an invitation. */
export function matchMember(
  { db }: Container,
  change: Change,
  orgId: string,
  userId: string,
): void {
  const email = lookUp(identities.email, eq(identities.id, userId));
  const isListed = hasActiveRow(orgId, userId);
  const isTheirs = and(eq(employees.orgId, orgId), eq(employees.userId, userId));
  change.add(
    db
      .update(users)
      .set({ userId, version: sql`${users.version} + 1` })
      .where(and(areRowsOf({ orgId, userId, email }), isActive, not(isListed))),
    db
      .insert(employees)
      .select(sql`select ${orgId}, ${userId}, null where ${isListed}`)
      .onConflictDoNothing(),
    // Someone whom only the directory made an employee is a guest again, once it has let them go.
    db.delete(employees).where(and(isTheirs, isNull(employees.email), not(isListed))),
  );
}

/** Ends everything that a leaver has in this organisation, and nothing else. */
export async function endPersonsAccess(
  container: Container,
  change: Change,
  row: DirectoryUser,
  account?: BoundAccount,
): Promise<void> {
  const { orgId } = row;
  change.add(
    ...withdrawInvitations(
      container,
      and(eq(invitations.orgId, orgId), inArray(invitations.email, emailsOf(row))),
      "withdrawn",
    ),
  );
  if (!account) return;
  const { userId, role, email } = account;
  const call = container.get(Call);
  endSsoAccess(container, change, orgId, userId);
  if (!role) return;

  await deleteMembership(container, change, { orgId, userId }, null);
  call.record(change, "scim.member-removed", { targetId: userId });
  container.get(AuditLog).record(change, userId, "member.removed", call.orgName);
  if (role !== "OWNER") return;
  change.require(hasOwner(orgId), lastOwner);
  await mailOwners(container, change, { orgId, besidesUserId: userId }, () =>
    m.ownerRemoved({ email }),
  );
}
