// How a row of the directory and an account find each other, and what the row then means for the account.
import { and, eq, getTableColumns, inArray, isNotNull, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/scim/en.ts";
import { AuditLog } from "../auth/audit.ts";
import { normalizeEmail } from "../auth/fields.ts";
import { identities } from "../auth/schema.ts";
import { hasOwner, isMembership } from "../orgs/guards.ts";
import { Roster } from "../orgs/roster.ts";
import { invitations, memberships, type Role } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow, holds, lookUp } from "../platform/db.ts";
import { forbidden } from "../platform/errors.ts";
import { ssoFailed } from "../sso/errors.ts";
import type { Arrival } from "../sso/joining.ts";
import { Links } from "../sso/links.ts";
import { employees, links } from "../sso/schema.ts";
import { Call } from "./call.ts";
import { mailOwners } from "./owner-mail.ts";
import { overtaken, ScimError } from "./protocol.ts";
import { highestRole, rolesThrough, syncRolesSoon } from "./roles.ts";
import { type DirectoryUser, groupMembers, users } from "./schema.ts";
import { usesScim } from "./tokens.ts";

const emailsOf = ({ email, nameKey }: Pick<DirectoryUser, "email" | "nameKey">) =>
  [email, normalizeEmail(nameKey)].filter((it) => it !== null);

/** The rows that are this account's, or that are nobody's yet and have one of these emails. */
function areRowsOf(orgId: string, userId: string, emails: (string | SQL)[]): SQL | undefined {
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

const notInDirectory = () => ssoFailed("directory", m.notInDirectory());

export interface BoundAccount {
  userId: string;
  email: string;
  /** Null if they are no member. */
  role: Role | null;
}

export class DirectoryAccounts extends Service {
  /** The row's account. For a row that has none yet, a member or a linked user whose verified email is the row's. */
  async find(
    row: Pick<DirectoryUser, "orgId" | "userId" | "email" | "nameKey">,
  ): Promise<BoundAccount | undefined> {
    const role = lookUp(memberships.role, isMembership(row.orgId, identities.id));
    const isLinked = hasRow(
      links,
      and(eq(links.userId, identities.id), sql`+${links.orgId} = ${row.orgId}`),
    );
    const isTheirs = row.userId
      ? eq(identities.id, row.userId)
      : and(
          inArray(identities.email, emailsOf(row)),
          isNotNull(identities.emailVerifiedAt),
          or(isNotNull(role), isLinked),
        );
    const found = await this.db
      .select({ userId: identities.id, email: identities.email, role })
      .from(identities)
      .where(isTheirs);
    return found.find((it) => it.email === row.email) ?? found[0];
  }

  /** Ends everything that a leaver has in this organisation, and nothing else. */
  async endAccess(change: Change, row: DirectoryUser, account?: BoundAccount): Promise<void> {
    const { orgId } = row;
    change.add(
      this.db
        .delete(invitations)
        .where(and(eq(invitations.orgId, orgId), inArray(invitations.email, emailsOf(row)))),
    );
    if (!account) return;
    const { userId, role, email } = account;
    const call = this.container.get(Call);
    change.require(
      sql`${lookUp(memberships.role, isMembership(orgId, userId))} is ${role}`,
      () => overtaken,
    );
    this.container.get(Links).endAccess(change, orgId, userId);
    if (!role) return;

    await this.container.get(Roster).remove(change, { orgId, userId }, null);
    call.record(change, "scim.member-removed", { targetId: userId });
    this.container.get(AuditLog).record(change, userId, "member.removed", call.orgName);
    if (role !== "OWNER") return;
    change.require(
      hasOwner(orgId),
      () =>
        new ScimError(
          409,
          "This is the organisation's last owner. Make someone else an owner first.",
        ),
    );
    await mailOwners(this.container, change, { orgId, besidesUserId: userId }, () =>
      m.ownerRemoved({ email }),
    );
  }

  /** Rejects a single sign-on that the directory forbids. Otherwise it binds the person's rows, and gives their role. */
  async admitLogin(
    change: Change,
    { orgId, userId, emails, isMember }: Arrival,
  ): Promise<Role | undefined> {
    const [rows, isOn] = await Promise.all([
      this.db
        .select({
          ...getTableColumns(users),
          roles: rolesThrough(eq(groupMembers.memberId, users.id)),
        })
        .from(users)
        .where(areRowsOf(orgId, userId, emails))
        .limit(20),
      holds(this.db, usesScim(orgId)),
    ]);
    const active = rows.filter((it) => it.isActive);
    if (active.length === 0) {
      // A member whom the directory has never listed is left alone, and so is any member once SCIM is off.
      const isDeactivated = rows.length > 0;
      if (isMember ? isOn && isDeactivated : isOn || isDeactivated) throw notInDirectory();
      return undefined;
    }
    const ids = active.map((it) => it.id);
    const areActive = and(inArray(users.id, ids), eq(users.isActive, true));
    const values = { userId, loggedInAt: this.container.now(), version: sql`${users.version} + 1` };
    change
      .require(hasRow(users, areActive), notInDirectory)
      .add(this.db.update(users).set(values).where(areActive));
    const role = highestRole(active.flatMap((it) => it.roles));
    if (role && isMember && active.some((it) => !it.loggedInAt)) syncRolesSoon(change, orgId, ids);
    return role;
  }

  /** For anyone who joins, so also by an invitation: a leaver may not, and anyone else is bound to their rows. */
  admitMember(change: Change, { orgId, userId }: { orgId: string; userId: string }): void {
    const areTheirs = areRowsOf(orgId, userId, [
      lookUp(identities.email, eq(identities.id, userId)),
    ]);
    const areActive = and(areTheirs, eq(users.isActive, true));
    const hasLeft = and(usesScim(orgId), hasRow(users, areTheirs), not(hasRow(users, areActive)));
    change
      .require(sql`not ${hasLeft}`, () => forbidden(m.notInDirectory()))
      .add(
        this.db
          .update(users)
          .set({ userId, version: sql`${users.version} + 1` })
          .where(areActive),
        this.db
          .insert(employees)
          .select(sql`select ${orgId}, ${userId} where ${hasRow(users, areActive)}`)
          .onConflictDoNothing(),
      );
  }
}
