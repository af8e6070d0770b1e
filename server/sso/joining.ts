// What a login adds to the facts by which someone is a member, and what it does with the answer.
import { and, type Column, eq, inArray, not, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { type Account, Accounts } from "../auth/accounts.ts";
import { identities } from "../auth/schema.ts";
import { decideMembership, directories, type Facts, factsOf } from "../orgs/admission.ts";
import { readForCommit } from "../orgs/checked-reads.ts";
import { endInvitations } from "../orgs/invitation-ends.ts";
import { isOpenInvitation } from "../orgs/invitation-service.ts";
import { membershipRules } from "../orgs/membership-rules.ts";
import { addMembership } from "../orgs/roster.ts";
import { invitations, orgActivity } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { holdsDomainOf, isLinkTo } from "./conditions.ts";
import { ssoFailed } from "./errors.ts";
import { type Attempt, links, type Person, type Provider, removals } from "./schema.ts";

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

/**
 * Many providers use the email as the subject, so a rename looks like a new person. If the directory knows
 * whose email it is, the login is for that account, whose owner must confirm it as usual.
 */
export async function followRename(
  container: Container,
  { id, orgId }: Provider,
  person: Person,
): Promise<Person> {
  const [directory] = container.runtime.all(directories);
  if (!directory) return person;
  const isRenamed = and(
    eq(identities.id, directory.accountOf(orgId, person.email)),
    not(hasRow(links, isLinkTo(id, person.subject))),
    holdsDomainOf(orgId, person.email),
    holdsDomainOf(orgId, identities.email),
  );
  const account = await container.get(Accounts).find(sql`${isRenamed}`);
  return account ? { ...person, email: account.email, listedAs: person.email } : person;
}

/** Makes them a member if they are none, or rejects the login if they may not be one. */
export async function admitToOrg(
  container: Container,
  change: Change,
  { connection, person, attempt }: { connection: Provider; person: Person; attempt: Attempt },
  account: Account,
): Promise<void> {
  const { orgId, orgName, joinRole } = connection;
  const { id: userId, email } = account;
  const who = { orgId, userId, email, providerEmail: person.listedAs ?? person.email };
  const isInvited = isOpenInvitation(container, orgId, email);
  const isTheirs = isRemovalOf(orgId, userId, [email, who.providerEmail]);
  const removal = sql`case
    when ${or(hasRow(removals, and(isTheirs, not(removals.isByDirectory))), isInActivity(orgId, userId))} then 'byHand'
    when ${hasRow(removals, isTheirs)} then 'byDirectory' end`;
  const offered = lookUp(invitations.role, isInvited);
  const token = /^\/invitations\/(\w+)/.exec(attempt.intent.redirect ?? "")?.[1];
  const [facts, isOnTheWay] = await Promise.all([
    readForCommit<Facts>(container, change, factsOf(container, who, { offered, removal })),
    token &&
      container.db.$count(invitations, and(isInvited, eq(invitations.tokenHash, sha256(token)))),
  ]);
  const { role, refusal } = decideMembership({ ...facts, joinRole });
  if (refusal === "removed") throw ssoFailed("removed", m.wasRemoved());
  if (!role) throw ssoFailed("directory", m.notInDirectory());
  const [directory] = container.runtime.all(directories);
  directory?.noteLogin(change, who, container);
  // By a job, since a seat limit must not stop a member's login.
  if (facts.role && role !== facts.role) await directory?.repairRole(change, who, container);
  // Someone who is on their way to the invitation's page decides there. Nothing else makes an owner.
  if (facts.role || role === "OWNER" || isOnTheWay) return;
  change.add(...endInvitations(container, isInvited, "accepted"));
  await addMembership(
    container,
    change,
    { orgId, userId, role, invitedAs: facts.offered },
    orgName,
  );
}

/** For a removal from before this feature was switched on: the newest entry about them says so. */
function isInActivity(orgId: string, userId: string): SQL {
  const last = (who: Column, ...actions: string[]) =>
    sql`(select coalesce(max(+${orgActivity.id}), 0) from ${orgActivity}
        where ${who} = ${userId} and +${orgActivity.orgId} = ${orgId} and ${inArray(orgActivity.action, actions)})`;
  const removal = last(orgActivity.targetId, "member.removed", "member.left");
  return sql`(${removal} > 0 and ${removal} > ${last(orgActivity.actorId, "member.joined")})`;
}
