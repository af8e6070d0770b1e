import type { SQL } from "drizzle-orm";
import { m } from "#messages/scim/en.ts";
import { OrgActivity } from "../orgs/activity.ts";
import { listOwners, tellOwners } from "../orgs/owners.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import type { Owner } from "../sso/announcements.ts";

/** Tells the organisation's owners of something that changes who controls it. `sentence` has no full stop. */
export async function mailOwners(
  container: Container,
  change: Change,
  { orgId, besidesUserId }: { orgId: string; besidesUserId?: string },
  sentence: () => string,
): Promise<void> {
  const recipients = (await listOwners(container, orgId)).filter(
    (it) => it.userId !== besidesUserId,
  );
  tellOwners(container, change, recipients, () => ({
    subject: m.mailSubject(),
    paragraphs: [`${sentence()}.`, m.mailAdvice()],
    action: { label: m.openDirectory(), path: `/orgs/${orgId}/directory` },
  }));
}

/** Logs what an owner did, and tells the others. */
export function announce(
  container: Container,
  change: Change,
  owner: Owner,
  action: "scim.token-created" | "scim.token-revoked",
  prefix: string | SQL,
): Promise<void> {
  container.get(OrgActivity).record(change, owner, action, { detail: prefix });
  const sentence = () => m[`org-activity:${action}`]({ actor: owner.session.email });
  const { orgId, userId: besidesUserId } = owner;
  return mailOwners(container, change, { orgId, besidesUserId }, sentence);
}
