import { and, eq, ne, not, notInArray, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { m, roleName } from "#messages/orgs/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { reauthRequired } from "../auth/errors.ts";
import { normalizeEmail } from "../auth/fields.ts";
import { identities } from "../auth/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, isTrueInD1 } from "../platform/db.ts";
import { AppError, forbidden, missing } from "../platform/errors.ts";
import { oldestFirst, type Page, type PageRequest } from "../platform/paging.ts";
import { containsText } from "../platform/search.ts";
import { OrgActivity } from "./activity.ts";
import { decideOffer, readListing } from "./admission.ts";
import { lastOwner } from "./errors.ts";
import { changeByMember, hasOwner, isMembership, type Member, requireGrantable } from "./guards.ts";
import { orgLoginRules } from "./login-rules.ts";
import { countLosses, describeLosses, hasLosses, lossesOf } from "./losses.ts";
import { mailMembers } from "./member-mail.ts";
import { listOwners, promoteToOwner, requireSuccessor } from "./owners.ts";
import { rolesAbove } from "./permissions.ts";
import { countOrgChange } from "./quotas.ts";
import { deleteMembership, setMembershipRole } from "./roster.ts";
import { memberships, type Role } from "./schema.ts";

export interface ListedMember {
  userId: string;
  email: string;
  name: string | null;
  role: Role;
  /** Present only if the organisation has its own login, and that does not cover them. */
  isGuest?: true;
}

type Search = PageRequest & { query?: string };

/** Gives the rows that `select` finds for one page of members, and that page. */
async function searchMembers<Row>(
  container: Container,
  orgId: string,
  { query = "", ...input }: Search,
  select: (where: SQL | undefined, page: ReturnType<typeof oldestFirst>) => Promise<Row[]>,
) {
  const { email } = identities;
  const page = oldestFirst({ createdAt: memberships.createdAt, id: memberships.userId }, input);
  const find = (matches?: SQL) =>
    select(and(eq(memberships.orgId, orgId), page.where, matches), page);
  // No index finds a part of a text. A whole email has one, and a part of one needs no name read.
  const wholeEmail = normalizeEmail(query);
  const exact = wholeEmail ? await find(eq(email, wholeEmail)) : [];
  const searched = /^\S*@\S*$/.test(query) ? email : [email, container.get(Accounts).name];
  return { page, rows: exact.length > 0 ? exact : await find(containsText(searched, query)) };
}

/** In the order in which they joined. `query` is a part of a name or an email. */
export async function listMembers(
  container: Container,
  orgId: string,
  search: Search,
): Promise<Page<ListedMember>> {
  const { userId, role, createdAt } = memberships;
  const { email } = identities;
  const { name } = container.get(Accounts);
  const guest = container.runtime.all(orgLoginRules)[0]?.isGuest(orgId) ?? sql`false`;
  const isGuest = sql`${guest}`.mapWith(Boolean);
  const { page, rows } = await searchMembers(
    container,
    orgId,
    search,
    (where, { orderBy, limit }) =>
      container.db
        .select({ member: { userId, email, name, role }, id: userId, createdAt, isGuest })
        .from(memberships)
        .innerJoin(identities, eq(identities.id, userId))
        .where(where)
        .orderBy(orderBy)
        .limit(limit),
  );
  const { items, nextCursor } = page.toPage(rows);
  return {
    items: items.map((row) => ({ ...row.member, ...(row.isGuest && { isGuest: row.isGuest }) })),
    nextCursor,
  };
}

/** With `from`, it rejects the change if someone else has given them another role since. */
export async function changeRole(
  container: Container,
  actor: Member,
  userId: string,
  role: Role,
  from?: string,
): Promise<void> {
  const { orgId } = actor;
  requireGrantable(actor, role);
  const change = changeTo(container, actor, userId);
  countOrgChange(container, change, actor.userId);
  change.onlyIf(hasRow(memberships, and(isMembership(orgId, userId), ne(memberships.role, role))));
  if (from)
    change.require(
      hasRow(memberships, and(isMembership(orgId, userId), eq(memberships.role, from as Role))),
      () => new AppError("ROLE_CHANGED", "CONFLICT", m.roleChangedMeanwhile()),
    );
  const [listing, owners] = await Promise.all([
    readListing(container, change, { orgId, userId }),
    role === "OWNER" ? listOwners(container, orgId) : [],
  ]);
  const given = decideOffer(listing, role);
  if (given !== role)
    change.require(sql`false`, () => forbidden(m.roleIsFromGroups({ role: roleName(given) })));
  if (role === "OWNER") promoteToOwner(container, change, orgId, userId, owners);
  else stepDown(container, change, actor, userId, role);
  await setMembershipRole(container, change, { orgId, userId, role }, actor.userId);
  container
    .get(OrgActivity)
    .record(change, actor, "member.role-changed", { targetId: userId, detail: role });
  await commit(
    container,
    change,
    actor,
    userId,
    "member.role-changed",
    `${actor.orgName}: ${role.toLowerCase()}`,
  );
}

/** With the actor's own id, this is leaving. */
export async function removeMember(
  container: Container,
  actor: Member,
  userId: string,
): Promise<void> {
  const change = changeTo(container, actor, userId);
  stepDown(container, change, actor, userId);
  await deleteMembership(container, change, { orgId: actor.orgId, userId }, actor.userId);
  const action = userId === actor.userId ? "member.left" : "member.removed";
  container.get(OrgActivity).record(change, actor, action, { targetId: userId });
  await commit(container, change, actor, userId, action);
}

/** What would end for each of `who`, their ids or a page of the list, with the new `role`, or with their removal if there is none. */
export async function previewChange(
  container: Container,
  { orgId, userId: actorId }: Member,
  who: string[] | Search,
  role?: Role,
): Promise<{ userId: string; email: string; role: Role; ends: string[] }[]> {
  const { userId } = memberships;
  const count = (ids: string[] | SQLWrapper) =>
    countLosses(container, { orgId, role, actorId }, ids);
  const countPage = (search: Search) =>
    searchMembers(container, orgId, search, (where, { orderBy, limit }) =>
      count(
        container.db
          .select({ userId })
          .from(memberships)
          .innerJoin(identities, eq(identities.id, userId))
          .where(where)
          .orderBy(orderBy)
          .limit(limit),
      ),
    );
  const members = Array.isArray(who) ? await count(who) : (await countPage(who)).rows;
  return members.map(({ losses, ...it }) => ({ ...it, ends: describeLosses(container, losses) }));
}

/** What would end for the member if they left, and what would stop if the organisation were deleted. */
export async function previewLeaving(container: Container, { orgId, userId, role }: Member) {
  const describe = async (actorId: string | null) =>
    describeLosses(
      container,
      (await countLosses(container, { orgId, actorId }, [userId]))[0]?.losses,
    );
  const [byLeaving, byDeleting, hasSuccessor] = await Promise.all([
    describe(userId),
    describe(null),
    role !== "OWNER" || isTrueInD1(container.db, hasOwner(orgId, userId)),
  ]);
  return { byLeaving, byDeleting, isLastOwner: !hasSuccessor };
}

/** Add it before the member gets `role`, or goes if there is none. It tells them what they lose. */
function stepDown(
  container: Container,
  change: Change,
  actor: Member,
  userId: string,
  role?: Role,
): void {
  const { orgId, orgName, userId: actorId } = actor;
  requireSuccessor(container, change, actor, userId);
  const step = { orgId, role, actorId };
  const mailing = { orgId, orgName, role, losses: lossesOf(container, step) };
  const isThem = eq(memberships.userId, userId);
  const isOwn = userId === actorId;
  // An owner always hears, or an intruder could oust them, and then delete the organisation, in silence.
  const isOusted = isOwn ? sql`false` : sql`+${memberships.role} = 'OWNER'`;
  if (!isOwn)
    mailMembers(container, change, { ...mailing, email: "ousted" }, and(isThem, isOusted));
  const isRemoved = !role && !isOwn;
  const isWorthTelling = isRemoved ? undefined : hasLosses(container, step);
  const email = isRemoved ? "removed" : role ? "demoted" : "left";
  mailMembers(
    container,
    change,
    { ...mailing, email },
    and(isThem, sql`not (${isOusted})`, isWorthTelling),
  );
}

function changeTo(container: Container, actor: Member, userId: string): Change {
  const isTheTarget = isMembership(actor.orgId, userId);
  const isNotAbove = and(isTheTarget, notInArray(memberships.role, rolesAbove(actor.role)));
  const change = changeByMember(container, actor)
    .require(hasRow(memberships, isTheTarget), () => missing(m.noSuchMember()))
    .require(hasRow(memberships, isNotAbove), () => forbidden(m.cannotChangeSomeoneAbove()));
  const isOwner = hasRow(memberships, and(isTheTarget, eq(memberships.role, "OWNER")));
  return actor.isStale ? change.require(not(isOwner), reauthRequired) : change;
}

async function commit(
  container: Container,
  change: Change,
  actor: Member,
  userId: string,
  action: string,
  detail = actor.orgName,
): Promise<void> {
  const audit = container.get(AuditLog);
  if (userId === actor.userId) audit.record(change, userId, action, detail);
  else audit.recordBy(change, actor.userId, { userId, action, detail });
  // After the write and in its batch, so that two owners cannot each count on the other.
  await change.require(hasOwner(actor.orgId), () => lastOwner(actor.orgName)).commit();
}
