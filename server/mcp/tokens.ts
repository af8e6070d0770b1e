// Exchanges codes and refresh tokens for tokens, and revokes them.
import { hash } from "node:crypto";
import { and, eq, gt, isNull, lte, or, type SQL, sql } from "drizzle-orm";
import { m } from "#messages/mcp/en.ts";
import { Accounts } from "../auth/accounts.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import { identities } from "../auth/schema.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, secretsMatch, sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { Throttle } from "../platform/throttle.ts";
import { ACCESS_PREFIX, endGrant, isLiveGrant, isStillLive } from "./grants.ts";
import { OAuthError } from "./oauth-error.ts";
import { grants, tokens } from "./schema.ts";

export const ACCESS_SECONDS = 3600;
/** Several processes may share one refresh token, so it still works for this long after its first use. */
const GRACE_SECONDS = 5 * 60;
const IDLE_SECONDS = 90 * 24 * 3600;
const LIFETIME_MS = 365 * 24 * 3600 * 1000;
const MAX_UNUSED_TOKENS = 30;
const REFRESHES = { name: "mcp.refresh", max: 60, windowSeconds: 3600 };

type Grant = typeof grants.$inferSelect;

// A grant's refresh tokens all start alike, so a replayed one is recognised though its row is gone.
const familyOf = (refreshToken: string) => /^cruz_refresh_\w{32}/.exec(refreshToken)?.[0] ?? "";
const isFamilyOf = (token: string) => eq(grants.familyHash, sha256(familyOf(token)));
const invalidGrant = (message = "The code or token is unknown, has expired or was revoked.") =>
  new OAuthError("invalid_grant", message);

export async function redeemCode(
  container: Container,
  clientId: string,
  code: string,
  verifier: string,
  redirectUri: string | null,
) {
  const grant = await findGrant(container, clientId, eq(grants.codeHash, sha256(code)));
  if (!grant) throw invalidGrant();
  const challenge = hash("sha256", verifier, "base64url");
  if (!/^[\w.~-]{43,128}$/.test(verifier) || !secretsMatch(challenge, grant.codeChallenge))
    throw invalidGrant("code_verifier does not match code_challenge.");
  if (redirectUri && URL.parse(redirectUri)?.href !== new URL(grant.redirectUri).href)
    throw invalidGrant("redirect_uri is not that of the authorization request.");
  if (grant.familyHash) throw await endForReplay(container, grant);

  const isUnredeemed = isStillLive(container, grant.id, isNull(grants.familyHash));
  const change = new Change(container).require(isUnredeemed, invalidGrant);
  return issueTokens(container, change, grant, `cruz_refresh_${randomToken(16)}`);
}

export async function refreshAccess(container: Container, clientId: string, token: string) {
  const grant = await findGrant(container, clientId, isFamilyOf(token));
  if (!grant) throw invalidGrant();
  const isTheOne = and(eq(tokens.grantId, grant.id), eq(tokens.refreshHash, sha256(token)));
  const isInGrace = gt(tokens.usedAt, container.inSeconds(-GRACE_SECONDS));
  const change = new Change(container)
    .require(isStillLive(container, grant.id), invalidGrant)
    .require(hasRow(tokens, and(isTheOne, or(isNull(tokens.usedAt), isInGrace))), () =>
      endForReplay(container, grant),
    )
    .add(
      container.db
        .update(tokens)
        .set({ usedAt: container.now() })
        .where(and(isTheOne, isNull(tokens.usedAt))),
    );
  const throttle = container.get(Throttle);
  throttle.take(change, [throttle.limit(REFRESHES, grant.id)]);
  prune(container, change, grant);
  return issueTokens(container, change, grant, familyOf(token));
}

/** Either kind of token ends its whole grant. An unknown one is no error. */
export async function revokeToken(container: Container, clientId: string, token: string) {
  const isIts = token.startsWith(ACCESS_PREFIX)
    ? eq(grants.id, lookUp(tokens.grantId, eq(tokens.accessHash, sha256(token))))
    : isFamilyOf(token);
  const grant = await findGrant(container, clientId, isIts);
  if (!grant) return;
  const change = new Change(container).onlyIf(isStillLive(container, grant.id));
  await endGrant(container, change, grant, "connected-app.revoked").commit();
}

function findGrant(container: Container, clientId: string, isTheOne: SQL) {
  const where = and(isTheOne, eq(grants.clientId, clientId), isLiveGrant(container));
  return container.db.select().from(grants).where(where).get();
}

async function issueTokens(container: Container, change: Change, grant: Grant, family: string) {
  const { id, scopes, createdAt } = grant;
  const access = ACCESS_PREFIX + id.replaceAll("-", "") + randomToken();
  const refresh = family + randomToken();
  const idleUntil = container.inSeconds(IDLE_SECONDS).getTime();
  const expiresAt = new Date(Math.min(idleUntil, createdAt.getTime() + LIFETIME_MS));
  change.add(
    container.db
      .update(grants)
      .set({ familyHash: sha256(family), expiresAt })
      .where(eq(grants.id, id)),
    container.db.insert(tokens).values({
      accessHash: sha256(access),
      refreshHash: sha256(refresh),
      grantId: id,
      issuedAt: container.now(),
    }),
  );
  await change.commit();
  return {
    access_token: access,
    token_type: "Bearer",
    expires_in: ACCESS_SECONDS,
    refresh_token: refresh,
    scope: scopes.join(" "),
  };
}

/** Deletes pairs in which neither token works, and the oldest of those that nobody came back with. */
function prune(container: Container, change: Change, { id }: Grant): void {
  const isDead = and(
    lte(tokens.usedAt, container.inSeconds(-GRACE_SECONDS)),
    lte(tokens.issuedAt, container.inSeconds(-ACCESS_SECONDS)),
  );
  const isSurplus = sql`rowid in (select rowid from ${tokens} where grant_id = ${id} and used_at is null
      order by rowid desc limit -1 offset ${MAX_UNUSED_TOKENS - 1})`;
  change.add(container.db.delete(tokens).where(and(eq(tokens.grantId, id), or(isDead, isSurplus))));
}

/** Either the app or a thief has the newer token, and we cannot tell which. */
async function endForReplay(container: Container, grant: Grant): Promise<OAuthError> {
  const { id, userId, name } = grant;
  const account = await container.get(Accounts).find(eq(identities.id, userId));
  if (!account) return invalidGrant();
  const change = new Change(container).onlyIf(isStillLive(container, id));
  const [user, action] = [{ userId, email: account.email }, "connected-app.replayed"];
  container.get(LoginMethods).recordRemoval(change, user, action, m.replayedNotice, name);
  await change.add(container.db.delete(grants).where(eq(grants.id, id))).commit();
  return invalidGrant("The code or token was used before, so the connection has been ended.");
}
