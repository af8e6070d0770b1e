import { and, eq, inArray, sql, type SQL } from "drizzle-orm";
import { identities } from "../auth/schema.ts";
import { type Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { Mailer } from "../platform/email/email.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { enqueueFromQuery } from "../platform/outbox/jobs-from-query.ts";
import {
  orgDeletedEmail,
  orgRestorableEmail,
  orgRestoredEmail,
  oustedEmail,
  twoFactorRequiredEmail,
} from "./emails.ts";
import { memberships } from "./schema.ts";

const MEMBERS_PER_JOB = 25;
/** Each list of members is one row, which D1 limits in size. */
const MEMBERS_PER_LIST = 500;
const EMAILS = {
  deleted: orgDeletedEmail,
  restorable: orgRestorableEmail,
  restored: orgRestoredEmail,
  ousted: oustedEmail,
  "two-factor-required": twoFactorRequiredEmail,
};

interface Mailing {
  email: keyof typeof EMAILS;
  orgId: string;
  orgName: string;
}

/** Mails a few members and queues the rest, so that no batch grows with the organisation. */
export const mailMembersJob = defineJob<Mailing & { userIds: string[] }>(
  "org.mail-members",
  async ({ userIds, ...mailing }, container, jobId) => {
    const { db } = container;
    const members = await db
      .select({
        userId: identities.id,
        email: identities.email,
        isVerified: identities.emailVerifiedAt,
      })
      .from(identities)
      .where(inArray(identities.id, userIds.slice(0, MEMBERS_PER_JOB)));
    const change = changeEnding(container, jobId);
    const isWarning = mailing.email === "restorable";
    for (const { isVerified, ...member } of members) {
      // An email that was never verified may be a stranger's, so it gets only this warning, with no name in it.
      if (!isVerified && !isWarning) continue;
      const write = () => EMAILS[mailing.email](isVerified ? mailing : { ...mailing, orgName: "" });
      container.get(Mailer).send(change, member, write, { isWarning });
    }
    const rest = userIds.slice(MEMBERS_PER_JOB);
    if (rest.length > 0) change.enqueue(mailMembersJob, { ...mailing, userIds: rest });
    await change.commit();
  },
);

/** Mails those who are members at this point in `change`, or only those that match `where`. */
export function mailMembers(
  container: Container,
  change: Change,
  mailing: Mailing,
  where?: SQL,
): void {
  const numbered = sql`select ${memberships.userId} as id, row_number() over () - 1 as position
    from ${memberships} where ${and(eq(memberships.orgId, mailing.orgId), where)}`;
  const payload = sql`select json_set(${JSON.stringify(mailing)}, '$.userIds', json_group_array(id)) as payload
    from (${numbered}) group by position / ${sql.raw(String(MEMBERS_PER_LIST))}`;
  enqueueFromQuery(container, change, mailMembersJob, payload, 0);
}
