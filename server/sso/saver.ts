// Whoever saves a provider could add a certificate of their own, and log in as anyone who is linked.
// So a provider is suspended when its saving is undone, and the owners are warned when its saver leaves.
import { and, eq, gt, inArray, isNotNull, lte, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import type { CredentialType } from "../auth/credentials.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { replaceStamp } from "../auth/recovery/log-out-everywhere.ts";
import { identities, sessions, undoLog } from "../auth/schema.ts";
import { SessionService } from "../auth/session-service.ts";
import { aboutOrg } from "../orgs/emails.ts";
import { isMembership } from "../orgs/guards.ts";
import { memberships, organizations } from "../orgs/schema.ts";
import { type Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import type { EmailContent } from "../platform/email/template.ts";
import { defineJob, type Job } from "../platform/outbox/job.ts";
import { enqueueFromQuery, insertJobsFromQuery } from "../platform/outbox/jobs-from-query.ts";
import { addAnnouncement } from "./announcements.ts";
import { isLinkOf } from "./conditions.ts";
import { PROVIDER_SAVED } from "./connections.ts";
import { connections, employees, links } from "./schema.ts";

// Each may have up to 100 sessions.
const USERS_PER_JOB = 25;

interface Suspension {
  orgId: string;
  /** The saver, whose recovery has ended their sessions already. */
  userId: string;
  at: number;
  after?: string;
}

const loggedOutEmail = (): EmailContent => ({
  subject: m.loggedOutSubject(),
  paragraphs: [m.loggedOutBody(), m.loggedOutAdvice()],
  action: { label: m.loggedOutButton(), path: "/settings/security" },
});

/**
 * Tells the owners, and logs out and warns everyone whom the provider could log in. It goes by `employees`, because
 * an intruder can remove the links, and it ends every session, because they can add a password.
 */
export const suspensionJob: Job<Suspension> = defineJob(
  "sso.suspend",
  async (suspension, container, jobId) => {
    const { orgId, userId, at, after } = suspension;
    const isStillThere = or(
      hasRow(memberships, isMembership(orgId, employees.userId)),
      hasRow(links, isLinkOf(employees.userId, orgId)),
    );
    const some = await container.db
      .select({ userId: employees.userId, email: identities.email, orgName: organizations.name })
      .from(employees)
      .innerJoin(organizations, eq(organizations.id, employees.orgId))
      .innerJoin(identities, eq(identities.id, employees.userId))
      .where(and(eq(employees.orgId, orgId), gt(employees.userId, after ?? ""), isStillThere))
      .orderBy(employees.userId)
      .limit(USERS_PER_JOB);
    const others = some.filter((it) => it.userId !== userId);
    const userIds = others.map((it) => it.userId);
    const change = changeEnding(container, jobId);
    container
      .get(SessionService)
      .end(change, and(inArray(sessions.userId, userIds), lte(sessions.createdAt, new Date(at))));
    for (const { orgName, ...user } of others) {
      // This disconnects their apps, as a recovery of their own would.
      replaceStamp(container, change, user.userId);
      container
        .get(SecurityNotices)
        .send(change, user, () => aboutOrg(loggedOutEmail(), orgName), { isExempt: true });
    }
    if (some.length === USERS_PER_JOB)
      change.enqueue(suspensionJob, { ...suspension, after: some.at(-1)?.userId });
    if (!after)
      await addAnnouncement(container, change, { orgId, action: "sso.provider-suspended" });
    await change.commit();
  },
);

export const saverLeftJob = defineJob<{ orgId: string }>(
  "sso.saver-left",
  async ({ orgId }, container, jobId) => {
    const change = changeEnding(container, jobId);
    await addAnnouncement(container, change, { orgId, action: "sso.saver-left" });
    await change.commit();
  },
);

const isLoggedSave = (userId: string) =>
  and(eq(undoLog.userId, userId), eq(undoLog.action, PROVIDER_SAVED));

/** Picks the organisations. The undo log remembers a recent save after a demotion, a removal or a later save. */
function hasSaveBy(userId: string): SQL {
  return sql`${organizations.id} in (
    select ${connections.orgId} from ${connections} where ${eq(connections.savedBy, userId)}
    union all select ${undoLog.ref} from ${undoLog} where ${isLoggedSave(userId)})`;
}

export const savedProviders: CredentialType = {
  action: PROVIDER_SAVED,
  kind: "loginMethods",
  async list(userId, matches, { db }) {
    const savedAt = lookUp(connections.savedAt, eq(connections.orgId, organizations.id));
    const loggedAt = lookUp(
      undoLog.keptFrom,
      and(isLoggedSave(userId), eq(undoLog.ref, organizations.id)),
    );
    const rows = await db
      .select({
        ref: organizations.id,
        createdAt: sql`coalesce(${savedAt}, ${loggedAt})`.mapWith(connections.savedAt),
        orgName: organizations.name,
      })
      .from(organizations)
      .where(and(hasSaveBy(userId), matches(organizations.id)));
    return rows.map(({ orgName, ...row }) => ({ ...row, label: m.providerSavedFor({ orgName }) }));
  },
  remove(userId, matches, container) {
    const { db } = container;
    const undone = db
      .select({ id: organizations.id })
      .from(organizations)
      .where(and(hasSaveBy(userId), matches(organizations.id)));
    const owners = db
      .select({ id: memberships.userId })
      .from(memberships)
      .where(and(inArray(memberships.orgId, undone), eq(memberships.role, "OWNER")));
    const payloads = sql`select json_object('orgId', id, 'userId', ${userId}, 'at', ${container.now().getTime()}) as payload
      from ${undone}`;
    return [
      insertJobsFromQuery(container, suspensionJob, payloads),
      // Ends sudo mode, or a forged owner could save the provider again before the job runs.
      db
        .update(sessions)
        .set({ authenticatedAt: new Date(0) })
        .where(inArray(sessions.userId, owners)),
      db
        .update(connections)
        .set({ isSuspended: true, savedBy: null })
        .where(inArray(connections.orgId, undone)),
      // So that a former owner can suspend it only once.
      db
        .update(undoLog)
        .set({ ref: null })
        .where(and(isLoggedSave(userId), inArray(undoLog.ref, undone))),
    ];
  },
};

/** For a user who stops being an owner: of `orgId`, or of everything. */
export function forgetSaver(
  change: Change,
  { userId, orgId }: { userId: string; orgId?: string },
  container: Container,
): void {
  const isTheirs = and(
    eq(connections.savedBy, userId),
    orgId ? eq(connections.orgId, orgId) : undefined,
  );
  // An OpenID client's secret cannot forge a login.
  const mayBeForged = and(isTheirs, isNotNull(connections.saml));
  const payloads = sql`select json_object('orgId', ${connections.orgId}) as payload from ${connections} where ${mayBeForged}`;
  enqueueFromQuery(container, change, saverLeftJob, payloads, 0);
  change.add(container.db.update(connections).set({ savedBy: null }).where(isTheirs));
}
