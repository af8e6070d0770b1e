import { and, eq, not } from "drizzle-orm";
import { m } from "#messages/orgs/en.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { isBeingDeleted } from "./guards.ts";
import { memberships } from "./schema.ts";

const OWNED: Quota = { max: "ownedOrganizations", of: m.quotaOwned };
// Without it, two accounts could hand organisations to each other for ever.
const JOINED: Quota = { max: "memberships", of: m.quotaJoined };
const CHANGES: Quota = { max: "organizationChangesPerHour", of: m.quotaChanges };

const isTheirs = (userId: string) =>
  and(eq(memberships.userId, userId), not(isBeingDeleted(memberships.orgId)));

export function requireRoomToCreate(container: Container, change: Change, userId: string): void {
  const isOwned = and(isTheirs(userId), eq(memberships.role, "OWNER"));
  container.get(Quotas).requireRoom(change, OWNED, memberships, isOwned);
  requireRoomToJoin(container, change, userId);
  countOrgChange(container, change, userId);
}

export function requireRoomToJoin(container: Container, change: Change, userId: string): void {
  container.get(Quotas).requireRoom(change, JOINED, memberships, isTheirs(userId));
}

/** For what can be repeated without end, and leaves an activity entry each time. */
export function countOrgChange(container: Container, change: Change, userId: string): void {
  container.get(Quotas).takeHourly(change, CHANGES, userId);
}
