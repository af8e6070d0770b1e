// What ends with a membership or a role. Confirmations and emails both ask here, and name only what the member has.
import { and, eq, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import { credentials } from "../auth/credentials.ts";
import { identities } from "../auth/schema.ts";
import type { Container } from "../platform/container.ts";
import { endsWithSender } from "./invitation-ends.ts";
import { invitations, memberships, type Role } from "./schema.ts";

/** How many of each kind, by its action in `credentials`. Queued emails store it. */
export type Losses = Record<string, number>;

interface Step {
  orgId: string;
  /** Their new role. Without one, the membership ends. */
  role?: Role;
  /** Who asks for it. Null for the deletion of the organisation, which stops every invitation. */
  actorId: string | null;
}

const INVITATIONS = "invitation.sent";

/** Each counts for the row of `memberships` in the query around it. */
function countsOf(container: Container, { orgId, role, actorId }: Step) {
  const { db } = container;
  const { userId, createdAt: since } = memberships;
  const asNumber = (count: SQL) => sql`${count}`.mapWith(Number);
  const losses: Record<string, SQL<number>> = {};
  for (const { action, ofMembership } of container.runtime.all(credentials)) {
    if (!ofMembership || (role && (role === "OWNER" || !ofMembership.needsOwner))) continue;
    losses[action] = asNumber(ofMembership.count({ orgId, userId, since }, container));
  }
  const isEnding = endsWithSender(container, { orgId, userId, role }, actorId);
  losses[INVITATIONS] = asNumber(db.$count(invitations, isEnding));
  return losses;
}

/** `Losses`, as JSON, for the row of `memberships` in the query around it. */
export function lossesOf(container: Container, step: Step): SQL {
  const pairs = Object.entries(countsOf(container, step)).map(([name, it]) => sql`${name}, ${it}`);
  return sql`json_object(${sql.join(pairs, sql`, `)})`;
}

/** The condition that this member would lose anything. */
export function hasLosses(container: Container, step: Step): SQL {
  return sql`(${sql.join(Object.values(countsOf(container, step)), sql` + `)}) > 0`;
}

/** For each of `userIds`, a list or a query, who is a member. It still answers once the organisation is deleted. */
export async function countLosses(
  container: Container,
  step: Step,
  userIds: string[] | SQLWrapper,
): Promise<{ userId: string; email: string; role: Role; losses: Losses }[]> {
  const { userId, role } = memberships;
  const ids = Array.isArray(userIds)
    ? sql`(select value from json_each(${JSON.stringify(userIds)}))`
    : userIds;
  return container.db
    .select({ userId, email: identities.email, role, losses: countsOf(container, step) })
    .from(memberships)
    .innerJoin(identities, eq(identities.id, userId))
    .where(and(eq(memberships.orgId, step.orgId), sql`${userId} in ${ids}`));
}

/** A phrase for each kind, such as "2 API keys that are limited to it". */
export function describeLosses({ runtime }: Container, losses: Losses = {}): string[] {
  return Object.entries(losses).flatMap(([action, count]) => {
    const describe =
      action === INVITATIONS
        ? m.lostInvitations
        : runtime.all(credentials).find((it) => it.action === action)?.ofMembership?.describe;
    return count > 0 && describe ? describe({ count }) : [];
  });
}
