// What a row of the directory means for its account: whether it may join or log in, and the end of its access.
import { and, eq, getTableColumns, inArray, not, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/scim/en.ts";
import { AuditLog } from "../auth/audit.ts";
import { identities } from "../auth/schema.ts";
import { hasOwner, isMembership } from "../orgs/guards.ts";
import { withdrawInvitations } from "../orgs/invitation-ends.ts";
import { deleteMembership } from "../orgs/roster.ts";
import { invitations, memberships, type Role } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, isTrueInD1, lookUp } from "../platform/db.ts";
import { forbidden } from "../platform/errors.ts";
import { ssoFailed } from "../sso/errors.ts";
import type { Arrival } from "../sso/joining.ts";
import { endSsoAccess } from "../sso/links.ts";
import { employees } from "../sso/schema.ts";
import { Call } from "./call.ts";
import { areRowsOf, type BoundAccount, emailsOf, hasActiveRow } from "./matching.ts";
import { mailOwners } from "./owner-mail.ts";
import { overtaken, ScimError } from "./protocol.ts";
import { highestRole, rolesThrough, syncRolesSoon } from "./roles.ts";
import { type DirectoryUser, groupMembers, users } from "./schema.ts";
import { usesScim } from "./tokens.ts";

const notInDirectory = () => ssoFailed("directory", m.notInDirectory());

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
  change.require(
    sql`${lookUp(memberships.role, isMembership(orgId, userId))} is ${role}`,
    () => overtaken,
  );
  endSsoAccess(container, change, orgId, userId);
  if (!role) return;

  await deleteMembership(container, change, { orgId, userId }, null);
  call.record(change, "scim.member-removed", { targetId: userId });
  container.get(AuditLog).record(change, userId, "member.removed", call.orgName);
  if (role !== "OWNER") return;
  change.require(
    hasOwner(orgId),
    () =>
      new ScimError(
        409,
        "This is the organisation's last owner. Make someone else an owner first.",
      ),
  );
  await mailOwners(container, change, { orgId, besidesUserId: userId }, () =>
    m.ownerRemoved({ email }),
  );
}

/** Rejects a single sign-on that the directory forbids. Otherwise it binds the person's rows, and gives their role. */
export async function admitLogin(
  container: Container,
  change: Change,
  { orgId, userId, email, providerEmail, isMember }: Arrival,
): Promise<{ role?: Role } | undefined> {
  const [found, isOn] = await Promise.all([
    container.db
      .select({
        ...getTableColumns(users),
        roles: rolesThrough(eq(groupMembers.memberId, users.id)),
      })
      .from(users)
      .where(areRowsOf(orgId, userId, [email, providerEmail]))
      .limit(20),
    isTrueInD1(container.db, usesScim(orgId)),
  ]);
  // After a rename at the company, the account's email may have been given to someone else.
  const isKnown = found.some((it) => it.userId);
  const rows = found.filter((it) => !isKnown || it.userId || emailsOf(it).includes(providerEmail));
  const active = rows.filter((it) => it.isActive);
  if (active.length === 0) {
    // A member whom the directory has never listed is left alone, and so is any member once SCIM is off.
    const isDeactivated = rows.length > 0;
    if (isMember ? isOn && isDeactivated : isOn || isDeactivated) throw notInDirectory();
    return undefined;
  }
  const ids = active.map((it) => it.id);
  const areActive = and(inArray(users.id, ids), eq(users.isActive, true));
  const values = { userId, loggedInAt: container.now(), version: sql`${users.version} + 1` };
  change
    .require(hasRow(users, areActive), notInDirectory)
    .add(container.db.update(users).set(values).where(areActive));
  const role = highestRole(active.flatMap((it) => it.roles));
  if (role && isMember && active.some((it) => !it.loggedInAt)) syncRolesSoon(change, orgId, ids);
  return { role };
}

/** Rejects an invitation to someone who is deactivated, and its acceptance. */
export function requireNotDeactivated(
  change: Change,
  orgId: string,
  userId: string | SQL,
  email: string | SQL,
): void {
  const areTheirs = areRowsOf(orgId, userId, [email]);
  const hasLeft = and(
    usesScim(orgId),
    hasRow(users, areTheirs),
    not(hasRow(users, and(areTheirs, eq(users.isActive, true)))),
  );
  change.require(sql`not ${hasLeft}`, () => forbidden(m.isDeactivated()));
}

/** For anyone who joins, so also by an invitation. It binds them to their rows, unless they have one. */
export function admitMember(
  container: Container,
  change: Change,
  { orgId, userId }: { orgId: string; userId: string },
): void {
  const email = lookUp(identities.email, eq(identities.id, userId));
  requireNotDeactivated(change, orgId, userId, email);
  const areActive = and(areRowsOf(orgId, userId, [email]), eq(users.isActive, true));
  change.add(
    container.db
      .update(users)
      .set({ userId, version: sql`${users.version} + 1` })
      .where(and(areActive, not(hasActiveRow(orgId, userId)))),
    container.db
      .insert(employees)
      .select(sql`select ${orgId}, ${userId}, null where ${hasRow(users, areActive)}`)
      .onConflictDoNothing(),
  );
}
