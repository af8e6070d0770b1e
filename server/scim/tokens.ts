// The bearer tokens with which a provider writes one organisation's directory.
import { and, eq, not, type SQL, sql, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/scim/en.ts";
import { stampOf } from "../auth/accounts.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import { identities } from "../auth/schema.ts";
import { OrgActivity } from "../orgs/activity.ts";
import { changeByMember, isMembership } from "../orgs/guards.ts";
import { memberships } from "../orgs/schema.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { type Owner, withOrgName } from "../sso/announcements.ts";
import { announce, mailOwners } from "./owner-mail.ts";
import { tokens } from "./schema.ts";

const PREFIX = "cruz_scim_";
export const TOKEN_CREATED = "scim-token.created";
const TOKENS: Quota = { max: 5, of: m.quotaTokens };

/** Neither it nor its maker's account has been stopped. */
export const isUnendedToken = and(
  sql`+${tokens.state} = 'live'`,
  hasRow(
    identities,
    and(
      eq(identities.id, tokens.makerId),
      not(identities.isBanned),
      eq(identities.securityStamp, tokens.securityStamp),
    ),
  ),
);

/** A token can remove members, so it works only while its maker, who knows it, could do that too. */
export const isLiveToken = and(
  isUnendedToken,
  hasRow(
    memberships,
    and(isMembership(tokens.orgId, tokens.makerId), eq(memberships.role, "OWNER")),
  ),
);

/** While it has a token, only people in the directory join by logging in. */
export const usesScim = (orgId: string | SQLWrapper): SQL =>
  hasRow(tokens, eq(tokens.orgId, orgId));

export async function createScimToken(container: Container, owner: Owner): Promise<string> {
  const { orgId, userId, orgName } = owner;
  const [id, token] = [crypto.randomUUID(), PREFIX + randomToken()];
  const prefix = token.slice(0, PREFIX.length + 6);
  const change = changeByMember(container, owner);
  // Those that have stopped make room, once the owners have been told of them.
  const hasStopped = sql`+${tokens.state} <> 'ended' and not (${isLiveToken})`;
  change.add(container.db.delete(tokens).where(and(eq(tokens.orgId, orgId), hasStopped)));
  container.get(Quotas).requireRoom(change, TOKENS, tokens, eq(tokens.orgId, orgId));
  change.add(
    container.db.insert(tokens).values({
      id,
      orgId,
      tokenHash: sha256(token),
      prefix,
      makerId: userId,
      createdAt: container.now(),
      state: "live",
      securityStamp: stampOf(userId),
    }),
  );
  container.get(LoginMethods).add(change, owner.session, {
    action: TOKEN_CREATED,
    ref: id,
    sentence: withOrgName(owner, m.createdNotice),
    detail: orgName,
  });
  await announce(container, change, owner, "scim.token-created", prefix);
  await change.commit();
  return token;
}

export async function listScimTokens(container: Container, orgId: string) {
  const { id, prefix, createdAt, lastUsedAt } = tokens;
  // Someone who has left may have moved to a private email.
  const isMember = hasRow(memberships, isMembership(orgId, tokens.makerId));
  const madeBy = lookUp(identities.email, and(eq(identities.id, tokens.makerId), isMember));
  const rows = await container.db
    .select({
      id,
      prefix,
      createdAt,
      lastUsedAt,
      madeBy,
      isLive: sql`${isLiveToken}`.mapWith(Boolean),
    })
    .from(tokens)
    .where(eq(tokens.orgId, orgId));
  return rows.map((it) => ({
    ...it,
    createdAt: it.createdAt.toISOString(),
    lastUsedAt: it.lastUsedAt?.toISOString() ?? null,
  }));
}

export async function revokeScimToken(
  container: Container,
  owner: Owner,
  tokenId: string,
): Promise<void> {
  const isTheOne = and(eq(tokens.id, tokenId), eq(tokens.orgId, owner.orgId));
  const change = changeByMember(container, owner).require(hasRow(tokens, isTheOne), () =>
    missing(m.noSuchToken()),
  );
  await announce(container, change, owner, "scim.token-revoked", lookUp(tokens.prefix, isTheOne));
  await change.add(container.db.delete(tokens).where(isTheOne)).commit();
}

/** The statement that ends a user's tokens for good. `announceEndedTokens` then tells the owners. */
export function endScimTokens(container: Container, makerId: string, where?: SQL) {
  return container.db
    .update(tokens)
    .set({ state: "ended" })
    .where(and(eq(tokens.makerId, makerId), sql`+${tokens.state} = 'live'`, where));
}

/** A step of the cleanup cron. A token that stopped in silence would leave leavers their access. */
export async function announceEndedTokens(container: Container): Promise<void> {
  const isEnded = sql`${tokens.state} = 'ended'`;
  const token = await container.db.select().from(tokens).where(isEnded).limit(1).get();
  if (!token) return;
  const { id, orgId } = token;
  const change = new Change(container)
    .onlyIf(hasRow(tokens, and(eq(tokens.id, id), isEnded)))
    .add(container.db.update(tokens).set({ state: "announced" }).where(eq(tokens.id, id)));
  container
    .get(OrgActivity)
    .record(change, { orgId, userId: null }, "scim.token-ended", { detail: token.prefix });
  await mailOwners(container, change, { orgId }, m["org-activity:scim.token-ended"]);
  await change.commit();
}
