// Tells an organisation's owners of each change to its single sign-on, and logs it.
import { eq } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { NOTICES } from "../auth/notices.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { OrgActivity } from "../orgs/activity.ts";
import { nameTheOrg } from "../orgs/emails.ts";
import type { Member } from "../orgs/guards.ts";
import { listOwners, tellOwners } from "../orgs/owners.ts";
import { organizations } from "../orgs/schema.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { type Quota, Quotas } from "../platform/quota.ts";

type ActionOf<Key> = Key extends `org-activity:${infer Action}` ? Action : never;
export type Announced = ActionOf<Exclude<keyof typeof m, `${string}:detailed`>>;

interface Announcement {
  orgId: string;
  /** The owner who did it, if one did. */
  by?: { userId: string; email: string };
  action: Announced;
  /** A domain or a date. Never free text, since it goes into an email. */
  detail?: string;
  /** For what closes a door, which no quota may stand in the way of. Opening it has paid already. */
  isExempt?: boolean;
  quota?: Quota;
  /** An owner who gets a security email of their own instead. */
  besidesUserId?: string;
}

export async function addAnnouncement(
  container: Container,
  change: Change,
  { orgId, by, action, detail, isExempt, quota = NOTICES, besidesUserId }: Announcement,
): Promise<void> {
  // It may have been erased since the job was queued.
  if (!by) change.onlyIf(hasRow(organizations, eq(organizations.id, orgId)));
  else if (!isExempt) container.get(Quotas).takeHourly(change, quota, orgId);
  container
    .get(OrgActivity)
    .record(change, { orgId, userId: by?.userId ?? null }, action, { detail });
  const values = { actor: by?.email ?? "", detail: detail ?? "" };
  const recipients = (await listOwners(container, orgId)).filter(
    (it) => it.userId !== besidesUserId,
  );
  tellOwners(container, change, recipients, () => ({
    subject: by ? m.changedSubject() : m.warningSubject(),
    paragraphs: [
      `${m[`org-activity:${action}`](values)}.`,
      by ? m.changedAdvice() : m.warningAdvice(),
    ],
    action: { label: m.openSettings(), path: `/orgs/${orgId}/sso` },
  }));
}

/** Commits an owner's `change`, with its announcement. */
export async function commitAndAnnounce(
  container: Container,
  change: Change,
  owner: Owner,
  action: Announced,
  more: Partial<Announcement> = {},
): Promise<void> {
  const { orgId, session: by } = owner;
  await addAnnouncement(container, change, { orgId, by, action, ...more });
  await change.commit();
}

/** For the security email of the owner who acted. An email that was never verified may be a stranger's, so it gets no name. */
export function withOrgName({ orgName, session }: Owner, sentence: () => string): () => string {
  return () => (session.emailVerifiedAt ? `${sentence()} ${nameTheOrg(orgName)}` : sentence());
}

export type Owner = Member & { session: CheckedCaller };
