// An organisation's email domains, each proved by a TXT record.
import { and, eq, isNotNull, ne, not } from "drizzle-orm";
import { z } from "zod";
import { m } from "#messages/sso/en.ts";
import { normalizeEmail } from "../auth/fields.ts";
import { changeByMember } from "../orgs/guards.ts";
import { DAY } from "../platform/config/fields.ts";
import type { Container } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { AppError, forbidden, missing } from "../platform/errors.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { commitAndAnnounce, type Owner } from "./announcements.ts";
import { isDomainOf } from "./conditions.ts";
import { hasRecord, recordOf } from "./dns.ts";
import { providerUnreachable } from "./errors.ts";
import { connections, domains } from "./schema.ts";

const DOMAINS: Quota = { max: 50, of: m.quotaDomains };
/** Apart from other security emails, so that an owner can add and verify all of them at one sitting. */
const quota: Quota = { max: 150, of: m.quotaDomainChanges };

export const domainField = z
  .string({ error: m.notADomain })
  .max(230, { error: m.notADomain, abort: true })
  .transform((typed) => normalizeEmail(`a@${typed.trim().replace(/^@|\.$/g, "")}`)?.slice(2))
  .pipe(z.string({ error: m.notADomain }));

export const isClaim = (orgId: string, domain: string) =>
  and(eq(domains.orgId, orgId), eq(domains.domain, domain));

const noSuchDomain = () => missing(m.noSuchDomain());

export async function listDomains(container: Container, orgId: string) {
  const rows = await container.db
    .select()
    .from(domains)
    .where(eq(domains.orgId, orgId))
    .orderBy(domains.domain);
  return rows.map((row) => ({
    domain: row.domain,
    isVerified: row.isVerified,
    missingSince: row.missingSince?.toISOString() ?? null,
    ...recordOf(row),
  }));
}

/** Adding a domain again gives the same record. */
export async function addDomain(container: Container, owner: Owner, domain: string) {
  const { orgId } = owner;
  // Not random, so that no read is needed. No other organisation can ever be given the same value.
  const claim = { orgId, domain, token: sha256(`${orgId} ${domain}`).slice(0, 32) };
  const change = changeByMember(container, owner).onlyIf(
    not(hasRow(domains, isClaim(orgId, domain))),
  );
  container.get(Quotas).requireRoom(change, DOMAINS, domains, eq(domains.orgId, orgId));
  change.add(container.db.insert(domains).values({ ...claim, isVerified: false }));
  await commitAndAnnounce(container, change, owner, "sso.domain-added", { detail: domain, quota });
  return recordOf(claim);
}

export async function verifyDomain(
  container: Container,
  owner: Owner,
  domain: string,
): Promise<void> {
  const isTheOne = isClaim(owner.orgId, domain);
  const claim = await container.db.select().from(domains).where(isTheOne).get();
  if (!claim) throw noSuchDomain();
  const isFound = await hasRecord(container, claim);
  if (isFound === undefined) throw providerUnreachable(m.dnsFailed());
  if (!isFound)
    throw new AppError("DOMAIN_NOT_VERIFIED", "BAD_REQUEST", m.recordNotFound(recordOf(claim)));
  if (claim.isVerified && !claim.missingSince) return;

  const isAnothers = and(isDomainOf(`@${domain}`), ne(domains.orgId, owner.orgId));
  const verified = {
    isVerified: true,
    firstVerifiedAt: claim.firstVerifiedAt ?? container.now(),
    missingSince: null,
    checkAt: container.inSeconds(DAY),
  };
  const change = changeByMember(container, owner)
    .require(hasRow(domains, isTheOne), noSuchDomain)
    .require(
      not(hasRow(domains, isAnothers)),
      () => new AppError("DOMAIN_TAKEN", "CONFLICT", m.domainTaken({ domain })),
    )
    .add(container.db.update(domains).set(verified).where(isTheOne));
  await commitAndAnnounce(container, change, owner, "sso.domain-verified", {
    detail: domain,
    quota,
  });
}

export async function removeDomain(
  container: Container,
  owner: Owner,
  domain: string,
): Promise<void> {
  const isTheOne = isClaim(owner.orgId, domain);
  // Its linked members would be shut out, and the others would become guests.
  const isRequired = hasRow(
    connections,
    and(eq(connections.orgId, owner.orgId), eq(connections.isRequired, true)),
  );
  const isInUse = hasRow(domains, and(isTheOne, isNotNull(domains.firstVerifiedAt), isRequired));
  const change = changeByMember(container, owner)
    .require(hasRow(domains, isTheOne), noSuchDomain)
    .require(not(isInUse), () => forbidden(m.domainInUse()))
    .add(container.db.delete(domains).where(isTheOne));
  await commitAndAnnounce(container, change, owner, "sso.domain-removed", {
    detail: domain,
    isExempt: true,
  });
}
