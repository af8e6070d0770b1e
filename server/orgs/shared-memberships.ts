// Whoever made an unsettled account may have brought a second account of theirs into its organisations.
import { and, eq, inArray, isNull, ne, sql } from "drizzle-orm";
import { alias } from "drizzle-orm/sqlite-core";
import { m } from "#messages/orgs/en.ts";
import type { CredentialType, Matches } from "../auth/credentials.ts";
import { type Database, hasRow } from "../platform/db.ts";
import { insertJobsFromQuery } from "../platform/outbox/jobs-from-query.ts";
import { relayEventJob } from "../platform/outbox/relay.ts";
import { MemberRemovedEvent } from "./events.ts";
import { memberships, organizations } from "./schema.ts";

const own = alias(memberships, "own");

function isShared(userId: string, matches: Matches) {
  const isOther = and(eq(memberships.orgId, own.orgId), ne(memberships.userId, userId));
  return and(eq(own.userId, userId), hasRow(memberships, isOther), matches(own.orgId));
}

function sharedIds(db: Database, userId: string, matches: Matches) {
  return db.select({ id: own.orgId }).from(own).where(isShared(userId, matches));
}

/** The account leaves them. They and their other members stay. */
export const sharedMemberships: CredentialType = {
  action: "member.joined",
  kind: "memberships",
  async list(userId, matches, { db }) {
    const rows = await db
      .select({ ref: own.orgId, orgName: organizations.name, createdAt: own.createdAt })
      .from(own)
      .innerJoin(organizations, eq(organizations.id, own.orgId))
      .where(and(isShared(userId, matches), isNull(organizations.deletedAt)));
    return rows.map(({ orgName, ...row }) => ({ ...row, label: m.sharedMembership({ orgName }) }));
  },
  remove(userId, matches, container) {
    const { db } = container;
    const left = sharedIds(db, userId, matches);
    const event = JSON.stringify(new MemberRemovedEvent({ orgId: "", userId }));
    const events = sql`select json_set(${event}, '$.orgId', org_id) as payload from ${left}`;
    return [
      insertJobsFromQuery(container, relayEventJob, events),
      db
        .delete(memberships)
        .where(and(eq(memberships.userId, userId), inArray(memberships.orgId, left))),
    ];
  },
};
