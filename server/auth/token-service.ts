// Issues and verifies JWT access tokens, and rotates refresh tokens.
import { and, eq, isNull, or, sql } from "drizzle-orm";
import { jwtVerify, SignJWT } from "jose";
import { m } from "#messages/auth/en.ts";
import { Change } from "../platform/change.ts";
import { type Runtime, Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { type Quota, Quotas } from "../platform/quota.ts";
import { changeBy } from "./actor.ts";
import { AuditLog } from "./audit.ts";
import { invalidRefreshToken } from "./errors.ts";
import { identities, refreshTokens, sessions } from "./schema.ts";
import { SessionService } from "./session-service.ts";
import {
  type Caller,
  type LiveCaller,
  type SessionRow,
  sessionRowColumns,
} from "./sessions/caller.ts";
import { isLiveSession } from "./sessions/live-session.ts";
import { chainHashOf, findIssueTime, nextInChain } from "./sessions/refresh-chain.ts";

const ACCESS_TOKEN_SECONDS = 900;
const REFRESH_TOKEN_SECONDS = 30 * 24 * 3600;
/** A second use this soon is two tabs racing. Any later, and one of the two holders is a thief. */
const REUSE_GRACE_SECONDS = 10;
const UNSPENT: Quota = {
  max: "refreshTokensPerSession",
  of: m.quotaRefreshTokens,
};
const REFRESHES: Quota = { max: "refreshesPerHour", of: m.quotaRefreshes };

export interface AccessTokenPayload {
  userId: string;
  sid: string;
  iat: number;
  exp: number;
  /** Both are APP_URL. */
  iss: string;
  aud: string | string[];
}

export interface TokenPair {
  accessToken: string;
  refreshToken: string;
  expiresIn: number;
}

// Holds keys and never a promise of one, which must not be shared between requests.
const createKeyCache = (_runtime: Runtime) => new Map<string, CryptoKey>();

export class TokenService extends Service {
  /** Resolves to null for anything invalid or expired. It makes no storage call. */
  async verifyAccessToken(jwt: string): Promise<AccessTokenPayload | null> {
    const claims = await this.readClaims(jwt);
    delete claims?.mfa;
    return claims;
  }

  /** The same, with `mfa: false` if the token's session had shown no second factor when it was issued. */
  async readClaims(jwt: string): Promise<(AccessTokenPayload & { mfa?: false }) | null> {
    const { JWT_SECRET, JWT_SECRET_PREVIOUS, APP_URL } = this.container.settings;
    for (const secret of JWT_SECRET_PREVIOUS ? [JWT_SECRET, JWT_SECRET_PREVIOUS] : [JWT_SECRET]) {
      const verified = await jwtVerify<AccessTokenPayload>(jwt, await this.#keyFor(secret), {
        algorithms: ["HS256"],
        issuer: APP_URL,
        audience: APP_URL,
        requiredClaims: ["iat", "exp"],
        currentDate: this.container.now(),
      }).catch(() => null);
      const payload = verified?.payload;
      if (typeof payload?.userId === "string" && typeof payload.sid === "string") return payload;
    }
    return null;
  }

  issueTokens(actor: Caller & { session?: LiveCaller }): Promise<TokenPair> {
    const change = changeBy(this.container, actor);
    const isUnspent = and(
      eq(refreshTokens.sessionId, actor.sessionId),
      isNull(refreshTokens.usedAt),
    );
    this.container.get(Quotas).requireRoom(change, UNSPENT, refreshTokens, isUnspent);
    const lacksSecondFactor = !!actor.session && !actor.session.hasShownSecondFactor;
    return this.#startChain(change, actor, lacksSecondFactor);
  }

  /** Trades a refresh token for a new pair. `renewed` is the session, if this extended it. */
  async refresh(refreshToken: string): Promise<{ pair: TokenPair; renewed: SessionRow | null }> {
    const tokenHash = sha256(refreshToken);
    const found = await this.#find(tokenHash, chainHashOf(refreshToken));
    if (!found) throw invalidRefreshToken();
    const { token, session } = found;
    const graceStart = this.container.inSeconds(-REUSE_GRACE_SECONDS).getTime();
    const recentUses = Object.fromEntries(
      Object.entries(token.recentUses ?? {}).filter(([, usedAt]) => usedAt >= graceStart),
    );
    if (token.usedAt || token.tokenHash !== tokenHash) {
      const isTheft = token.usedAt
        ? token.usedAt.getTime() < graceStart
        : !recentUses[tokenHash] && this.#wouldBeUnexpired(refreshToken, session);
      if (isTheft) await this.#endStolen(session);
      throw invalidRefreshToken();
    }

    const now = this.container.now();
    const isUnspent = and(eq(refreshTokens.tokenHash, tokenHash), isNull(refreshTokens.usedAt));
    const change = new Change(this.container).require(
      hasRow(refreshTokens, isUnspent),
      invalidRefreshToken,
    );
    const expiresAt = this.container.get(SessionService).renewIfDue(change, session);
    const renewed = expiresAt && { ...session, expiresAt };
    this.container.get(Quotas).takeHourly(change, REFRESHES, session.sessionId);
    const lacksSecondFactor = token.lacksSecondFactor ?? !session.hasShownSecondFactor;
    if (!token.chainHash) {
      change.add(this.db.update(refreshTokens).set({ usedAt: now }).where(isUnspent));
      return { pair: await this.#startChain(change, session, lacksSecondFactor), renewed };
    }
    const { pair, row } = await this.#makePair(session, lacksSecondFactor, refreshToken);
    recentUses[tokenHash] = now.getTime();
    await change
      .add(
        this.db
          .update(refreshTokens)
          .set({ ...row, recentUses })
          .where(isUnspent),
      )
      .commit();
    return { pair, renewed };
  }

  /** The row of a token or of its chain, with its session if that is live. */
  async #find(tokenHash: string, chainHash: string) {
    const { runtime } = this.container;
    const now = this.container.now().getTime();
    const [found] = await this.db
      .select({
        token: refreshTokens,
        session: {
          ...sessionRowColumns,
          deleteAt: identities.deleteAt,
          hasShownSecondFactor: sql`${sessions.secondFactorAt} is not null`.mapWith(Boolean),
        },
      })
      .from(refreshTokens)
      .innerJoin(sessions, eq(sessions.id, refreshTokens.sessionId))
      .innerJoin(identities, eq(identities.id, sessions.userId))
      .where(
        and(
          or(eq(refreshTokens.tokenHash, tokenHash), eq(refreshTokens.chainHash, chainHash)),
          // The plus keeps SQLite off the index on this column, which would scan.
          sql`+${refreshTokens.expiresAt} > ${now}`,
          isLiveSession(runtime, now),
        ),
      );
    return found;
  }

  #wouldBeUnexpired(refreshToken: string, { sessionId }: Caller): boolean {
    const issuedAt = findIssueTime(refreshToken, sessionId);
    return !!issuedAt && issuedAt > this.container.inSeconds(-REFRESH_TOKEN_SECONDS);
  }

  async #startChain(
    change: Change,
    caller: Caller,
    lacksSecondFactor: boolean,
  ): Promise<TokenPair> {
    const { pair, row } = await this.#makePair(caller, lacksSecondFactor);
    const chain = {
      sessionId: caller.sessionId,
      chainHash: chainHashOf(pair.refreshToken),
      lacksSecondFactor,
    };
    await change.add(this.db.insert(refreshTokens).values({ ...row, ...chain })).commit();
    return pair;
  }

  async #makePair({ userId, sessionId }: Caller, lacksSecondFactor: boolean, previous?: string) {
    const refreshToken = nextInChain(sessionId, this.container.now(), previous);
    const accessToken = await new SignJWT({
      userId,
      sid: sessionId,
      ...(lacksSecondFactor && { mfa: false }),
    })
      .setProtectedHeader({ alg: "HS256", typ: "JWT" })
      .setIssuer(this.container.settings.APP_URL)
      .setAudience(this.container.settings.APP_URL)
      .setIssuedAt(this.container.now())
      .setExpirationTime(Math.floor(this.container.now().getTime() / 1000) + ACCESS_TOKEN_SECONDS)
      .sign(await this.#keyFor(this.container.settings.JWT_SECRET));
    return {
      pair: { accessToken, refreshToken, expiresIn: ACCESS_TOKEN_SECONDS },
      row: {
        tokenHash: sha256(refreshToken),
        expiresAt: this.container.inSeconds(REFRESH_TOKEN_SECONDS),
      },
    };
  }

  async #endStolen({ userId, sessionId }: Caller): Promise<void> {
    const change = new Change(this.container);
    this.container.get(SessionService).end(change, eq(sessions.id, sessionId));
    this.container.get(AuditLog).record(change, userId, "refresh-token.reused");
    await change.commit();
  }

  async #keyFor(secret: string): Promise<CryptoKey> {
    const keys = this.container.runtime.once(createKeyCache);
    let key = keys.get(secret);
    if (!key) {
      const hmac = { name: "HMAC", hash: "SHA-256" };
      key = await crypto.subtle.importKey("raw", Buffer.from(secret), hmac, false, [
        "sign",
        "verify",
      ]);
      keys.set(secret, key);
    }
    return key;
  }
}
