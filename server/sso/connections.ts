// An organisation's identity provider, and its settings.
import { hash } from "node:crypto";
import { and, eq, getTableColumns, inArray, isNull, ne, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import { identities, sessions } from "../auth/schema.ts";
import { changeByMember } from "../orgs/guards.ts";
import { mailMembers } from "../orgs/member-mail.ts";
import { memberships, organizations } from "../orgs/schema.ts";
import { changeEnding } from "../platform/change.ts";
import { DAY } from "../platform/config/fields.ts";
import type { Container } from "../platform/container.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { fieldError, forbidden, invalidInput } from "../platform/errors.ts";
import { defineJob, type Job } from "../platform/outbox/job.ts";
import { Vault } from "../platform/vault.ts";
import { commitAndAnnounce, type Owner, withOrgName } from "./announcements.ts";
import { employers, holdsDomainOf, isDomainOf, isInUse } from "./conditions.ts";
import { notSetUp } from "./errors.ts";
import { endLimitedSessions } from "./limit.ts";
import {
  type Connection,
  connections,
  domains,
  links,
  type Provider,
  type SamlSettings,
} from "./schema.ts";

export const PROVIDER_SAVED = "sso.provider-saved";
// Each session that ends is a call to KV, which allows 1,000 at a time.
const LINKS_PER_JOB = 100;
const WARNING_DAYS = [30, 7, 0];

export interface NewConnection {
  saml?: { metadata: string };
  oidc?: { issuer: string; clientId: string; clientSecret: string };
}

/** The sessions that the provider began end with its links, but not that of the owner who replaces it. */
export const dropLinksJob: Job<{ connectionId: string; ownerId?: string }> = defineJob(
  "sso.drop-links",
  async (payload, container, jobId) => {
    const { db } = container;
    const isOld = eq(links.connectionId, payload.connectionId);
    const some = db.select({ id: links.id }).from(links).where(isOld).limit(LINKS_PER_JOB);
    const users = db
      .select({ id: links.userId })
      .from(links)
      .where(and(inArray(links.id, some), ne(links.userId, payload.ownerId ?? "")));
    const change = changeEnding(container, jobId);
    endLimitedSessions(container, change, inArray(sessions.userId, users));
    change.add(db.delete(links).where(inArray(links.id, some)));
    if ((await some).length === LINKS_PER_JOB) change.enqueue(dropLinksJob, payload);
    await change.commit();
  },
);

/** The first time after `now` at which to warn that the certificates expire. */
export function nextWarning({ expiresAt }: SamlSettings, now: Date): Date | null {
  const times = WARNING_DAYS.map((days) => new Date(Date.parse(expiresAt) - days * DAY * 1000));
  return times.find((time) => time > now) ?? null;
}

const isVerifiedBy = (orgId: string) => and(eq(domains.orgId, orgId), eq(domains.isVerified, true));

/** SHA-256, written as providers and openssl show it. */
function fingerprintOf(certificate: string): string {
  return hash("sha256", Buffer.from(certificate, "base64")).toUpperCase().replace(/..\B/g, "$&:");
}

export async function findConnection(
  container: Container,
  orgId: string,
): Promise<Provider | undefined> {
  const verified = sql`(select json_group_array(${domains.domain}) from ${domains} where ${isVerifiedBy(orgId)})`;
  const more = { orgName: organizations.name, domains: verified.mapWith(JSON.parse) };
  return container.db
    .select({ ...getTableColumns(connections), ...more })
    .from(connections)
    .innerJoin(organizations, eq(organizations.id, connections.orgId))
    .where(and(eq(connections.orgId, orgId), isNull(organizations.deletedAt)))
    .get();
}

/** The organisation whose provider speaks for this email. */
export async function findOrgId(container: Container, email: string): Promise<string> {
  const isTheirs = eq(connections.orgId, lookUp(domains.orgId, and(isDomainOf(email), isInUse)));
  const found = await container.db.select().from(connections).where(isTheirs).get();
  if (!found?.isLive) throw fieldError("NOT_FOUND", "NOT_FOUND", "email", m.noProviderForEmail());
  return found.orgId;
}

/** What an owner may see, which is never the secret. */
export async function describeConnection(container: Container, orgId: string) {
  const found = await findConnection(container, orgId);
  if (!found) return null;
  const { issuer, clientId, isLive, isSuspended, isRequired, joinRole, saml } = found;
  return {
    protocol: saml ? ("saml" as const) : ("oidc" as const),
    issuer,
    clientId,
    isLive,
    isSuspended,
    isRequired,
    joinRole,
    wantsSignedRequests: !!saml?.wantsSignedRequests,
    fingerprints: saml?.certificates.map(fingerprintOf) ?? [],
    certificateExpiresAt: saml?.expiresAt ?? null,
  };
}

/** A new issuer makes a new connection, which has no links and must be tested. */
export async function saveConnection(
  container: Container,
  owner: Owner,
  given: NewConnection,
): Promise<void> {
  const { orgId, userId } = owner;
  const [provider, old] = await Promise.all([
    readProvider(container, orgId, given),
    findConnection(container, orgId),
  ]);
  const isSame = old?.issuer === provider.issuer && !old.saml === !provider.saml;
  const row = {
    ...provider,
    id: isSame ? old.id : crypto.randomUUID(),
    savedBy: userId,
    savedAt: container.now(),
    isSuspended: false,
    warnAt: provider.saml && nextWarning(provider.saml, container.now()),
  };
  const currentId = lookUp(connections.id, eq(connections.orgId, orgId));
  const change = changeByMember(container, owner)
    .require(sql`${currentId} is ${old?.id ?? null}`, () => forbidden(m.changedMeanwhile()))
    .add(
      container.db
        .insert(connections)
        .values({ ...row, orgId, isLive: false, isRequired: false, joinRole: "MEMBER" })
        .onConflictDoUpdate({
          target: connections.orgId,
          set: isSame ? row : { ...row, isLive: false },
        }),
    );
  // Whoever holds the key of a new certificate can log in as anyone who is linked.
  if (isSame && old.isLive && provider.saml)
    change.require(holdsDomainOf(orgId, owner.session.email), () =>
      forbidden(m.ownerMustBeOnDomain()),
    );
  if (old && !isSame) change.enqueue(dropLinksJob, { connectionId: old.id, ownerId: userId });
  container.get(LoginMethods).add(change, owner.session, {
    action: PROVIDER_SAVED,
    ref: orgId,
    sentence: withOrgName(owner, m.providerSavedNotice),
    detail: owner.orgName,
  });
  const action = isSame ? "sso.provider-updated" : "sso.provider-set";
  await commitAndAnnounce(container, change, owner, action, {
    besidesUserId: userId,
    // The intruder may have used up the quota.
    isExempt: old?.isSuspended,
  });
}

export async function removeConnection(container: Container, owner: Owner): Promise<void> {
  const old = await findConnection(container, owner.orgId);
  if (!old) throw notSetUp();
  const isTheOne = eq(connections.id, old.id);
  const change = changeByMember(container, owner)
    .require(hasRow(connections, isTheOne), notSetUp)
    .add(container.db.delete(connections).where(isTheOne))
    .enqueue(dropLinksJob, { connectionId: old.id, ownerId: owner.userId });
  await commitAndAnnounce(container, change, owner, "sso.provider-removed", { isExempt: true });
}

export async function setRequired(
  container: Container,
  owner: Owner,
  isRequired: boolean,
): Promise<void> {
  const { orgId, orgName, userId } = owner;
  const isTheirs = eq(connections.orgId, orgId);
  const change = changeByMember(container, owner);
  if (isRequired) {
    const isLive = hasRow(connections, and(isTheirs, eq(connections.isLive, true)));
    change
      .require(isLive, () => forbidden(m.testItFirst()))
      .require(hasRow(domains, isVerifiedBy(orgId)), () => forbidden(m.noVerifiedDomain()));
    const isNoGuest = and(eq(identities.id, memberships.userId), sql`${orgId} in (${employers})`);
    const isTold = and(ne(memberships.userId, userId), hasRow(identities, isNoGuest));
    mailMembers(container, change, { email: "login-required", orgId, orgName }, isTold);
  }
  change
    .onlyIf(hasRow(connections, and(isTheirs, ne(connections.isRequired, isRequired))))
    .add(container.db.update(connections).set({ isRequired }).where(isTheirs));
  const action = isRequired ? "sso.required" : "sso.optional";
  await commitAndAnnounce(container, change, owner, action, { isExempt: !isRequired });
}

export async function setJoinRole(
  container: Container,
  owner: Owner,
  joinRole: Connection["joinRole"],
): Promise<void> {
  const isTheirs = eq(connections.orgId, owner.orgId);
  const change = changeByMember(container, owner)
    .require(hasRow(connections, isTheirs), notSetUp)
    .onlyIf(hasRow(connections, and(isTheirs, ne(connections.joinRole, joinRole))))
    .add(container.db.update(connections).set({ joinRole }).where(isTheirs));
  await commitAndAnnounce(container, change, owner, "sso.join-role-changed", {
    detail: joinRole,
  });
}

export async function sealSecret(container: Container, orgId: string, secret: string) {
  return {
    sealedSecret: await container.get(Vault).seal(`sso ${orgId}`, secret),
    keyId: container.get(Vault).keyId,
  };
}

export function openSecret(
  container: Container,
  { orgId, sealedSecret }: Connection,
): Promise<string | undefined> {
  return container.get(Vault).open(`sso ${orgId}`, sealedSecret ?? "");
}

async function readProvider(container: Container, orgId: string, { saml, oidc }: NewConnection) {
  if (saml && !oidc) {
    const { readMetadata } = await import("./saml/metadata.ts");
    const { issuer, ...settings } = readMetadata(container, saml.metadata);
    return { issuer, saml: settings, clientId: null, sealedSecret: null, keyId: null };
  }
  if (saml || !oidc) throw invalidInput({ input: [m.giveOneKind()] });
  const { checkIssuer } = await import("./oidc/discovery.ts");
  const issuer = await checkIssuer(container, oidc.issuer);
  return {
    issuer,
    saml: null,
    clientId: oidc.clientId,
    ...(await sealSecret(container, orgId, oidc.clientSecret)),
  };
}
