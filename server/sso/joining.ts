// Who becomes a member by logging in, and with which role.
import { and, type Column, eq, gt, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { type Account, Accounts } from "../auth/accounts.ts";
import { identities } from "../auth/schema.ts";
import { isMembership } from "../orgs/guards.ts";
import { membershipRules } from "../orgs/membership-rules.ts";
import { Roster } from "../orgs/roster.ts";
import { invitations, memberships, orgActivity, type Role } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import { type Container, Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow, holds } from "../platform/db.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { ssoFailed } from "./errors.ts";
import { type Connection, type Person, removals } from "./schema.ts";

export interface Arrival {
  orgId: string;
  userId: string;
  /** The account's email, and the one that the provider gave. */
  emails: string[];
  isMember: boolean;
}

/** A list of an organisation's people that its provider keeps. It throws to reject a login, and may give a role. */
export const directories = new ExtensionPoint<
  (change: Change, arrival: Arrival, container: Container) => Promise<Role | undefined>
>({ onlyOne: "directories" });

function isRemovalOf(orgId: string, userId: string, emails: string[] = []): SQL | undefined {
  const hashes = emails.map((email) => sha256(`${orgId} ${email}`));
  return or(
    and(eq(removals.userId, userId), sql`+${removals.orgId} = ${orgId}`),
    ...hashes.map((hash) => and(eq(removals.orgId, orgId), eq(removals.emailHash, hash))),
  );
}

/** For every organisation, since one may set up single sign-on later. Someone who only left may come back. */
export const rememberRemovals = membershipRules.add({
  async beforeRemove(change, { orgId, userId, removerId }, container) {
    if (!removerId || removerId === userId) return;
    const account = await container.get(Accounts).find(eq(identities.id, userId));
    const emailHash = sha256(`${orgId} ${account?.email}`);
    change.add(container.db.insert(removals).values({ orgId, userId, emailHash }));
  },
  beforeJoin(change, { orgId, userId }, { db }) {
    change.add(db.delete(removals).where(isRemovalOf(orgId, userId)));
  },
});

export class Joining extends Service {
  /** Makes them a member if they are none, or rejects the login if they may not be one. */
  async admit(
    change: Change,
    connection: Connection & { orgName: string },
    account: Account,
    person: Person,
  ): Promise<void> {
    const { orgId, orgName, joinRole } = connection;
    const { id: userId, email } = account;
    const isInvited = and(
      eq(invitations.orgId, orgId),
      eq(invitations.email, email),
      gt(invitations.expiresAt, this.container.now()),
    );
    const emails = [...new Set([email, person.email])];
    const wasRemoved = sql`(${or(hasRow(removals, isRemovalOf(orgId, userId, emails)), this.#isInActivity(orgId, userId))})`;
    const [membership, invitation, isRemoved] = await Promise.all([
      this.db.select().from(memberships).where(isMembership(orgId, userId)).get(),
      this.db.select().from(invitations).where(isInvited).get(),
      holds(this.db, wasRemoved),
    ]);
    const isMember = !!membership;
    const [directory] = this.container.runtime.all(directories);
    const mapped = await directory?.(change, { orgId, userId, emails, isMember }, this.container);
    // Only the invitation's own link makes an owner.
    if (isMember || invitation?.role === "OWNER") return;

    const refusal = () => ssoFailed("removed", m.wasRemoved());
    if (isRemoved && !invitation) throw refusal();
    change.require(invitation ? hasRow(invitations, isInvited) : not(wasRemoved), refusal);
    const role = mapped ?? invitation?.role ?? joinRole;
    await this.container.get(Roster).add(change, { orgId, userId, role }, orgName);
  }

  /** For a removal from before this feature was switched on: the newest entry about them says so. */
  #isInActivity(orgId: string, userId: string): SQL {
    const last = (action: string, who: Column) =>
      sql`(select coalesce(max(+${orgActivity.id}), 0) from ${orgActivity}
        where ${who} = ${userId} and +${orgActivity.orgId} = ${orgId} and ${orgActivity.action} = ${action})`;
    const removal = last("member.removed", orgActivity.targetId);
    return sql`(${removal} > 0 and ${removal} > ${last("member.joined", orgActivity.actorId)})`;
  }
}
