// Who becomes a member by logging in, and with which role.
import { and, type Column, eq, gt, inArray, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { type Account, Accounts } from "../auth/accounts.ts";
import { identities } from "../auth/schema.ts";
import { isMembership } from "../orgs/guards.ts";
import { endInvitations } from "../orgs/invitation-ends.ts";
import { membershipRules } from "../orgs/membership-rules.ts";
import { addMembership } from "../orgs/roster.ts";
import { invitations, memberships, orgActivity, type Role } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { ssoFailed } from "./errors.ts";
import { type Attempt, type Connection, type Person, removals } from "./schema.ts";

/** @public */
export interface Arrival {
  orgId: string;
  userId: string;
  /** The account's email. */
  email: string;
  /** The one that the provider gave. */
  providerEmail: string;
  isMember: boolean;
}

/**
 * A list of an organisation's people that its provider keeps. It throws to reject a login, and gives an object for someone whom it lists.
 * @public
 */
export const directories = new ExtensionPoint<
  (change: Change, arrival: Arrival, container: Container) => Promise<{ role?: Role } | undefined>
>({ onlyOne: "directories" });

function isRemovalOf(orgId: string, userId: string, emails: string[] = []): SQL | undefined {
  const hashes = emails.map((email) => sha256(`${orgId} ${email}`));
  return or(
    and(eq(removals.userId, userId), sql`+${removals.orgId} = ${orgId}`),
    ...hashes.map((hash) => and(eq(removals.orgId, orgId), eq(removals.emailHash, hash))),
  );
}

/** For every organisation, since one may set up single sign-on later. Leaving counts too, or it would undo a demotion. */
export const rememberRemovals = membershipRules.add({
  async beforeRemove(change, { orgId, userId, removerId }, container) {
    const account = await container.get(Accounts).find(eq(identities.id, userId));
    const emailHash = sha256(`${orgId} ${account?.email}`);
    change.add(
      container.db.insert(removals).values({ orgId, userId, emailHash, isByDirectory: !removerId }),
    );
  },
  beforeJoin(change, { orgId, userId }, { db }) {
    change.add(db.delete(removals).where(isRemovalOf(orgId, userId)));
  },
});

/** Makes them a member if they are none, or rejects the login if they may not be one. */
export async function admitToOrg(
  container: Container,
  change: Change,
  {
    connection,
    person,
    attempt,
  }: { connection: Connection & { orgName: string }; person: Person; attempt: Attempt },
  account: Account,
): Promise<void> {
  const { orgId, orgName, joinRole } = connection;
  const { id: userId, email } = account;
  const isInvited = and(
    eq(invitations.orgId, orgId),
    eq(invitations.email, email),
    gt(invitations.expiresAt, container.now()),
  );
  const [membership, invitation] = await Promise.all([
    container.db.select().from(memberships).where(isMembership(orgId, userId)).get(),
    container.db.select().from(invitations).where(isInvited).get(),
  ]);
  const isMember = !!membership;
  const [directory] = container.runtime.all(directories);
  const arrival = { orgId, userId, email, providerEmail: person.email, isMember };
  const listed = await directory?.(change, arrival, container);
  // Someone who is on their way to the invitation's page decides there. Nothing else makes an owner.
  const token = /^\/invitations\/(\w+)/.exec(attempt.intent.redirect ?? "")?.[1] ?? "";
  if (isMember || invitation?.role === "OWNER" || invitation?.tokenHash === sha256(token)) return;

  const isTheirs = and(
    isRemovalOf(orgId, userId, [email, person.email]),
    listed && not(removals.isByDirectory),
  );
  const wasRemoved = sql`(${or(hasRow(removals, isTheirs), isInActivity(orgId, userId))})`;
  change.require(invitation ? hasRow(invitations, isInvited) : not(wasRemoved), () =>
    ssoFailed("removed", m.wasRemoved()),
  );
  change.add(...endInvitations(container, isInvited, "accepted"));
  const role = listed?.role ?? invitation?.role ?? joinRole;
  await addMembership(container, change, { orgId, userId, role }, orgName);
}

/** For a removal from before this feature was switched on: the newest entry about them says so. */
function isInActivity(orgId: string, userId: string): SQL {
  const last = (who: Column, ...actions: string[]) =>
    sql`(select coalesce(max(+${orgActivity.id}), 0) from ${orgActivity}
        where ${who} = ${userId} and +${orgActivity.orgId} = ${orgId} and ${inArray(orgActivity.action, actions)})`;
  const removal = last(orgActivity.targetId, "member.removed", "member.left");
  return sql`(${removal} > 0 and ${removal} > ${last(orgActivity.actorId, "member.joined")})`;
}
