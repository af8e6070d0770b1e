// Whoever saves a provider could add a certificate of their own, and log in as anyone who is linked.
// So a provider is suspended when its saving is undone, and the owners are warned when its saver leaves.
import { and, eq, gt, inArray, isNotNull, not, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import type { Addition } from "../auth/additions.ts";
import { sessions } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import { organizations } from "../orgs/schema.ts";
import { type Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { defineJob, type Job } from "../platform/outbox/job.ts";
import { Outbox } from "../platform/outbox/outbox.ts";
import { Announcements } from "./announcements.ts";
import { PROVIDER_SAVED } from "./connections.ts";
import { connections, credentials, links } from "./schema.ts";

// Each may have up to 100 sessions.
const LINKS_PER_JOB = 25;

function payloadsOf(where: SQL | undefined): SQL {
  return sql`select json_object('orgId', ${connections.orgId}, 'connectionId', ${connections.id}) as payload
    from ${connections} where ${where}`;
}

/** Tells the owners, and ends the sessions that the provider began, since any of them may be forged. */
export const suspensionJob: Job<{ orgId: string; connectionId: string; after?: string }> =
  defineJob("sso.suspend", async ({ orgId, connectionId, after }, container, jobId) => {
    const { db } = container;
    const some = await db
      .select({ id: links.id, subject: links.subject })
      .from(links)
      .where(and(eq(links.connectionId, connectionId), gt(links.subject, after ?? "")))
      .orderBy(links.subject)
      .limit(LINKS_PER_JOB);
    const linkIds = some.map((it) => it.id);
    const begun = db
      .select({ id: credentials.id })
      .from(credentials)
      .where(and(inArray(credentials.linkId, linkIds), eq(credentials.beganAtProvider, true)));
    const change = changeEnding(container, jobId);
    container.get(SessionService).end(change, inArray(sessions.id, begun));
    if (some.length === LINKS_PER_JOB)
      change.enqueue(suspensionJob, { orgId, connectionId, after: some.at(-1)?.subject });
    if (!after) await announce(container, change, orgId, "sso.provider-suspended");
    await change.commit();
  });

export const saverLeftJob = defineJob<{ orgId: string }>(
  "sso.saver-left",
  async ({ orgId }, container, jobId) => {
    const change = changeEnding(container, jobId);
    await announce(container, change, orgId, "sso.saver-left");
    await change.commit();
  },
);

function announce(
  container: Container,
  change: Change,
  orgId: string,
  action: "sso.provider-suspended" | "sso.saver-left",
): Promise<void> {
  // The organisation may have been deleted since.
  change.onlyIf(hasRow(organizations, eq(organizations.id, orgId)));
  return container.get(Announcements).add(change, { orgId, action });
}

const isSavedBy = (userId: string) =>
  and(eq(connections.savedBy, userId), not(connections.isSuspended));

export const savedProviders: Addition = {
  action: PROVIDER_SAVED,
  kind: "loginMethods",
  async list(userId, matches, { db }) {
    const rows = await db
      .select({
        ref: connections.orgId,
        createdAt: connections.savedAt,
        orgName: organizations.name,
      })
      .from(connections)
      .innerJoin(organizations, eq(organizations.id, connections.orgId))
      .where(and(isSavedBy(userId), matches(connections.orgId)));
    return rows.map(({ orgName, ...row }) => ({ ...row, label: m.providerSavedFor({ orgName }) }));
  },
  remove(userId, matches, container) {
    const isUndone = and(isSavedBy(userId), matches(connections.orgId));
    return [
      container.get(Outbox).insertFromQuery(suspensionJob, payloadsOf(isUndone)),
      container.db.update(connections).set({ isSuspended: true }).where(isUndone),
    ];
  },
};

/** For a user who stops being an owner: of `orgId`, or of everything. Their recoveries then leave the provider alone. */
export function forgetSaver(
  change: Change,
  { userId, orgId }: { userId: string; orgId?: string },
  container: Container,
): void {
  const isTheirs = and(isSavedBy(userId), orgId ? eq(connections.orgId, orgId) : undefined);
  // An OpenID client's secret cannot forge a login.
  const mayBeForged = and(isTheirs, isNotNull(connections.saml));
  container.get(Outbox).enqueueFromQuery(change, saverLeftJob, payloadsOf(mayBeForged), 0);
  change.add(container.db.update(connections).set({ savedBy: null }).where(isTheirs));
}
