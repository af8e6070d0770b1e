import { and, eq, inArray, sql, type SQL } from "drizzle-orm";
import { identities } from "../auth/schema.ts";
import { type Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { Mailer } from "../platform/email/email.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { enqueueFromQuery } from "../platform/outbox/jobs-from-query.ts";
import {
  demotedEmail,
  leftEmail,
  orgDeletedEmail,
  orgRestorableEmail,
  orgRestoredEmail,
  oustedEmail,
  removedEmail,
  twoFactorRequiredEmail,
} from "./emails.ts";
import { orgLoginRules } from "./login-rules.ts";
import { countLosses, describeLosses, type Losses } from "./losses.ts";
import { memberships, type Role } from "./schema.ts";

const MEMBERS_PER_JOB = 25;
/** Each list of members is one row, which D1 limits in size. */
const MEMBERS_PER_LIST = 500;
const EMAILS = {
  deleted: orgDeletedEmail,
  restorable: orgRestorableEmail,
  restored: orgRestoredEmail,
  ousted: oustedEmail,
  removed: removedEmail,
  left: leftEmail,
  demoted: demotedEmail,
  "two-factor-required": twoFactorRequiredEmail,
};

interface Mailing {
  email: keyof typeof EMAILS | "login-required";
  orgId: string;
  orgName: string;
  /** For an email to one member, whose role or membership has just ended. */
  role?: Role;
  losses?: Losses;
}

/** Mails a few members and queues the rest, so that no batch grows with the organisation. */
export const mailMembersJob = defineJob<Mailing & { userIds: string[] }>(
  "org.mail-members",
  async ({ userIds, ...mailing }, container, jobId) => {
    const { db } = container;
    const email =
      mailing.email === "login-required"
        ? container.runtime.all(orgLoginRules)[0]?.requiredEmail
        : EMAILS[mailing.email];
    // The rule's feature has been switched off since.
    if (!email) return;
    const some = userIds.slice(0, MEMBERS_PER_JOB);
    const isWarning = mailing.email === "restorable";
    const stopped =
      isWarning || mailing.email === "deleted"
        ? await countLosses(container, { orgId: mailing.orgId, actorId: null }, some)
        : [];
    const members = await db
      .select({
        userId: identities.id,
        email: identities.email,
        isVerified: identities.emailVerifiedAt,
      })
      .from(identities)
      .where(inArray(identities.id, some));
    const change = changeEnding(container, jobId);
    for (const { isVerified, ...member } of members) {
      // An email that was never verified may be a stranger's, so it gets only this warning, with no name in it.
      if (!isVerified && !isWarning) continue;
      const losses = mailing.losses ?? stopped.find((it) => it.userId === member.userId)?.losses;
      const write = () =>
        email(
          isVerified
            ? { ...mailing, ends: describeLosses(container, losses) }
            : { ...mailing, orgName: "", ends: [] },
        );
      container.get(Mailer).send(change, member, write, { isWarning });
    }
    const rest = userIds.slice(MEMBERS_PER_JOB);
    if (rest.length > 0) change.enqueue(mailMembersJob, { ...mailing, userIds: rest });
    await change.commit();
  },
);

/**
 * Mails those who are members at this point in `change`, or only those that match `where`.
 * `losses` is from `lossesOf`, for an email to one member.
 */
export function mailMembers(
  container: Container,
  change: Change,
  { losses, ...mailing }: Omit<Mailing, "losses"> & { losses?: SQL },
  where?: SQL,
): void {
  const numbered = sql`select ${memberships.userId} as id, ${losses ?? sql`null`} as losses, row_number() over () - 1 as position
    from ${memberships} where ${and(eq(memberships.orgId, mailing.orgId), where)}`;
  const withLosses = losses && sql`, '$.losses', json(losses)`;
  const payload = sql`select json_set(${JSON.stringify(mailing)}, '$.userIds', json_group_array(id)${withLosses}) as payload
    from (${numbered}) group by position / ${sql.raw(String(MEMBERS_PER_LIST))}`;
  enqueueFromQuery(container, change, mailMembersJob, payload, 0);
}
