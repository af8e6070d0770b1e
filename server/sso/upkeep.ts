// What the cleanup cron does for single sign-on: checks domains, warns of certificates, and reseals secrets.
import { and, eq, gt, lt, lte, or } from "drizzle-orm";
import { Change, changeEnding } from "../platform/change.ts";
import { DAY } from "../platform/config/fields.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { Vault } from "../platform/vault.ts";
import { addAnnouncement, type Announced } from "./announcements.ts";
import { nextWarning, openSecret, sealSecret } from "./connections.ts";
import { hasRecord } from "./dns.ts";
import { isClaim } from "./domains.ts";
import { connections, domains } from "./schema.ts";

const ROWS_PER_RUN = 10;
const GRACE_DAYS = 7;

export const checkDomainJob = defineJob<{ orgId: string; domain: string }>(
  "sso.check-domain",
  async ({ orgId, domain }, container, jobId) => {
    const isTheOne = and(isClaim(orgId, domain), eq(domains.isVerified, true));
    const claim = await container.db.select().from(domains).where(isTheOne).get();
    const isFound = claim && (await hasRecord(container, claim));
    if (!claim || isFound === undefined) return;

    const change = changeEnding(container, jobId);
    const update = (values: Partial<typeof claim>) =>
      change.add(container.db.update(domains).set(values).where(isTheOne));
    const announce = (action: Announced) =>
      addAnnouncement(container, change, { orgId, action, detail: domain });
    if (isFound) update({ missingSince: null });
    else if (!claim.missingSince) {
      update({ missingSince: container.now() });
      await announce("sso.record-missing");
    } else if (claim.missingSince <= container.inSeconds(-GRACE_DAYS * DAY)) {
      update({ isVerified: false, checkAt: null });
      await announce("sso.domain-expired");
    }
    await change.commit();
  },
);

export async function queueDomainChecks(container: Container): Promise<void> {
  const { db } = container;
  const due = await db
    .select()
    .from(domains)
    .where(lte(domains.checkAt, container.now()))
    .limit(ROWS_PER_RUN);
  const change = new Change(container);
  const checkAt = container.inSeconds(DAY);
  for (const { orgId, domain } of due)
    change
      .add(db.update(domains).set({ checkAt }).where(isClaim(orgId, domain)))
      .enqueue(checkDomainJob, { orgId, domain });
  await change.commit();
}

/** An expired certificate still works, as it does at the providers. */
export async function warnOfCertificates(container: Container): Promise<void> {
  const { db } = container;
  const isDue = lte(connections.warnAt, container.now());
  const due = await db.select().from(connections).where(isDue).limit(1).get();
  if (!due?.saml) return;
  const { orgId, saml } = due;
  const isTheOne = and(eq(connections.orgId, orgId), isDue);
  const change = new Change(container).onlyIf(hasRow(connections, isTheOne)).add(
    db
      .update(connections)
      .set({ warnAt: nextWarning(saml, container.now()) })
      .where(isTheOne),
  );
  const detail = saml.expiresAt.slice(0, 10);
  await addAnnouncement(container, change, { orgId, action: "sso.certificate-expires", detail });
  await change.commit();
}

/** Moves client secrets to the current key, so that the previous one can be retired. */
export async function resealSecrets(container: Container): Promise<void> {
  const { db } = container;
  const { keyId } = container.get(Vault);
  // Two ranges can use the index, where "not equal" would scan.
  const isOnOldKey = or(lt(connections.keyId, keyId), gt(connections.keyId, keyId));
  const change = new Change(container);
  for (const row of await db.select().from(connections).where(isOnOldKey).limit(100)) {
    const secret = await openSecret(container, row);
    const isUnchanged = and(
      eq(connections.id, row.id),
      eq(connections.sealedSecret, row.sealedSecret ?? ""),
    );
    if (secret)
      change.add(
        db
          .update(connections)
          .set(await sealSecret(container, row.orgId, secret))
          .where(isUnchanged),
      );
    else container.logError("reseal.failed", "No key opens a client secret.", { orgId: row.orgId });
  }
  await change.commit();
}
