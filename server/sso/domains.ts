// An organisation's email domains, each proved by a TXT record.
import { and, eq, isNotNull, ne, not } from "drizzle-orm";
import { z } from "zod";
import { m } from "#messages/sso/en.ts";
import { normalizeEmail } from "../auth/fields.ts";
import { changeByMember } from "../orgs/guards.ts";
import { Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { AppError, forbidden, missing } from "../platform/errors.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { Announcements, type Owner } from "./announcements.ts";
import { isDomainOf } from "./conditions.ts";
import { hasRecord, recordOf } from "./dns.ts";
import { providerUnreachable } from "./errors.ts";
import { connections, domains } from "./schema.ts";

export const DAY_SECONDS = 24 * 3600;
const DOMAINS: Quota = { max: 50, of: m.quotaDomains };

export const domainField = z
  .string({ error: m.notADomain })
  .max(230, { error: m.notADomain, abort: true })
  .transform((typed) => normalizeEmail(`a@${typed.trim().replace(/^@|\.$/g, "")}`)?.slice(2))
  .pipe(z.string({ error: m.notADomain }));

export const isClaim = (orgId: string, domain: string) =>
  and(eq(domains.orgId, orgId), eq(domains.domain, domain));

const noSuchDomain = () => missing(m.noSuchDomain());

export class Domains extends Service {
  readonly #announcements = this.container.get(Announcements);

  async list(orgId: string) {
    const rows = await this.db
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
  async add(owner: Owner, domain: string) {
    const { orgId } = owner;
    // Not random, so that no read is needed. No other organisation can ever be given the same value.
    const claim = { orgId, domain, token: sha256(`${orgId} ${domain}`).slice(0, 32) };
    const change = changeByMember(this.container, owner).onlyIf(
      not(hasRow(domains, isClaim(orgId, domain))),
    );
    this.container.get(Quotas).requireRoom(change, DOMAINS, domains, eq(domains.orgId, orgId));
    change.add(this.db.insert(domains).values({ ...claim, isVerified: false }));
    await this.#announcements.commit(change, owner, "sso.domain-added", { detail: domain });
    return recordOf(claim);
  }

  async verify(owner: Owner, domain: string): Promise<void> {
    const isTheOne = isClaim(owner.orgId, domain);
    const claim = await this.db.select().from(domains).where(isTheOne).get();
    if (!claim) throw noSuchDomain();
    const isFound = await hasRecord(this.container, claim);
    if (isFound === undefined) throw providerUnreachable(m.dnsFailed());
    if (!isFound)
      throw new AppError("DOMAIN_NOT_VERIFIED", "BAD_REQUEST", m.recordNotFound(recordOf(claim)));
    if (claim.isVerified && !claim.missingSince) return;

    const isAnothers = and(isDomainOf(`@${domain}`), ne(domains.orgId, owner.orgId));
    const verified = {
      isVerified: true,
      firstVerifiedAt: claim.firstVerifiedAt ?? this.container.now(),
      missingSince: null,
      checkAt: this.container.inSeconds(DAY_SECONDS),
    };
    const change = changeByMember(this.container, owner)
      .require(hasRow(domains, isTheOne), noSuchDomain)
      .require(
        not(hasRow(domains, isAnothers)),
        () => new AppError("DOMAIN_TAKEN", "CONFLICT", m.domainTaken({ domain })),
      )
      .add(this.db.update(domains).set(verified).where(isTheOne));
    await this.#announcements.commit(change, owner, "sso.domain-verified", { detail: domain });
  }

  async remove(owner: Owner, domain: string): Promise<void> {
    const isTheOne = isClaim(owner.orgId, domain);
    // Its linked members would be shut out, and the others would become guests.
    const isRequired = hasRow(
      connections,
      and(eq(connections.orgId, owner.orgId), eq(connections.isRequired, true)),
    );
    const isInUse = hasRow(domains, and(isTheOne, isNotNull(domains.firstVerifiedAt), isRequired));
    const change = changeByMember(this.container, owner)
      .require(hasRow(domains, isTheOne), noSuchDomain)
      .require(not(isInUse), () => forbidden(m.domainInUse()))
      .add(this.db.delete(domains).where(isTheOne));
    await this.#announcements.commit(change, owner, "sso.domain-removed", {
      detail: domain,
      isExempt: true,
    });
  }
}
