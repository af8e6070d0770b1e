// Checks an access token once for each request to /mcp, and answers the guards from that.
import { and, eq, gt, isNull, lt, or, sql } from "drizzle-orm";
import { m } from "#messages/mcp/en.ts";
import { type KeyKind, leavesOrg } from "../auth/keys.ts";
import { identities } from "../auth/schema.ts";
import { callerColumns, type LiveCaller } from "../auth/sessions/caller.ts";
import { tenancyOf } from "../auth/tenancy.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { sha256 } from "../platform/crypto.ts";
import { hasRow, lookUp } from "../platform/db.ts";
import { AppError, forbidden } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { ACCESS_PREFIX, isLiveGrant, isStillLive } from "./grants.ts";
import { grants, tokens } from "./schema.ts";
import { ACCESS_SECONDS } from "./tokens.ts";

const LAST_USED_PRECISION_SECONDS = 10 * 60;

type Connected = LiveCaller & { scopes: string[] };

export class Admission extends Service {
  /** Set only by /mcp, which is why the token opens nothing else. */
  caller?: Connected;

  /** One round trip finds the grant and its user, and counts the call. */
  async check(token: string, refusal: () => Error): Promise<Connected> {
    const { container, db } = this;
    const [tokenHash, now] = [sha256(token), container.now()];
    const isFresh = gt(tokens.issuedAt, container.inSeconds(-ACCESS_SECONDS));
    const grantId = lookUp(tokens.grantId, and(eq(tokens.accessHash, tokenHash), isFresh));
    const isTheOne = eq(grants.id, grantId);
    const change = new Change(container).require(
      hasRow(grants, and(isTheOne, isLiveGrant(container))),
      refusal,
    );
    const { id, userId, scopes, lastUsedAt } = grants;
    const credential = {
      id: sql`${ACCESS_PREFIX} || ${id}`,
      hasShown: sql`${grants.hasShownSecondFactor}`,
    };
    const found = change.read(
      db
        .select({
          id,
          userId,
          scopes,
          currentOrgId: grants.orgId,
          ...callerColumns(container.runtime, credential),
          memberships: tenancyOf(container.runtime).memberships(sql`null`),
        })
        .from(grants)
        .innerJoin(identities, eq(identities.id, userId))
        .where(isTheOne),
    );
    const throttle = container.get(Throttle);
    const rule = { name: "mcp.call", max: this.config.mcp.callsPerMinute, windowSeconds: 60 };
    throttle.take(change, [throttle.limit(rule, grantPartOf(token))]);
    const isDue = lt(lastUsedAt, container.inSeconds(-LAST_USED_PRECISION_SECONDS));
    change.add(
      db
        .update(grants)
        .set({ lastUsedAt: now })
        .where(and(isTheOne, or(isNull(lastUsedAt), isDue))),
    );
    await change.commit();

    const { id: foundId, ...user } = found()[0]!;
    this.caller = { ...user, sessionId: ACCESS_PREFIX + foundId };
    return this.caller;
  }
}

/** All of a grant's access tokens start alike, so a refresh does not reset its rate limit. */
const grantPartOf = (token: string) => token.slice(0, ACCESS_PREFIX.length + 32);

export const accessTokenKind: KeyKind = {
  prefix: ACCESS_PREFIX,
  isLive: (sessionId, container) => isStillLive(container, sessionId.slice(ACCESS_PREFIX.length)),

  async admit(_token, call, container) {
    const { scope } = call.meta ?? {};
    const { caller } = container.get(Admission);
    if (!caller) throw new AppError("NOT_SIGNED_IN", "UNAUTHORIZED", m.onlyForMcp());
    if (!scope || !caller.scopes.includes(scope)) throw forbidden(m.notAllowed());
    if (await leavesOrg(call, caller.currentOrgId)) throw forbidden(m.onlyInItsOrganisation());
    return caller;
  },
};
