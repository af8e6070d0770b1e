// Accounts whose email was verified by someone who did not show that they hold the account.
// A stranger may have made such an account and still have its password (pre-hijacking). It is settled
// once one request proves both the inbox and the account, or a recovery shuts the stranger out.
import { and, eq, gt, inArray, isNull, not, or, sql, type SQL } from "drizzle-orm";
import type { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { sha256 } from "../../platform/crypto.ts";
import { hasRow } from "../../platform/db.ts";
import { listSessionCookies, readDeviceCookie } from "../cookies.ts";
import { typesOfKind } from "../credentials.ts";
import { isKnownDevice } from "../login/known-devices.ts";
import { identities, sessions, unsettledEmails } from "../schema.ts";
import { hasSecondFactorColumn } from "../second-factor.ts";
import type { SessionCredential } from "../sessions/read-credential.ts";
import { wasAddedSince } from "./undo-log.ts";

interface Holder {
  /** The user's id, or a subquery for it. */
  id: string | SQL;
  email: string;
}

function isRowOf({ id, email }: Holder): SQL | undefined {
  return and(eq(unsettledEmails.userId, id), eq(unsettledEmails.email, email));
}

/** The condition that the account is unsettled at this email. */
export function isUnsettledAccount(account: Holder): SQL {
  return hasRow(unsettledEmails, isRowOf(account));
}

/** The condition that this request has a session of the whole account, and not as an impersonator. */
export function isLoggedInTo(
  container: Container,
  { id }: Holder,
  credential?: SessionCredential,
): SQL {
  const { cookies } = container;
  const hashes = listSessionCookies(cookies).map((token) => sha256(token));
  if (credential && credential.kind !== "jwt") hashes.push(credential.tokenHash);
  const isCallers = and(
    eq(sessions.userId, id),
    isNull(sessions.actorId),
    isNull(sessions.limitedToOrgId),
    gt(sql`+${sessions.expiresAt}`, container.now().getTime()),
    or(
      inArray(sessions.tokenHash, hashes),
      credential?.kind === "jwt" ? eq(sessions.id, credential.sessionId) : undefined,
    ),
  );
  return hasRow(sessions, isCallers);
}

/** The condition that this request has a session of the account, or comes from a browser that had one. */
export function isHeldByCaller(
  container: Container,
  holder: Holder,
  credential?: SessionCredential,
): SQL {
  const { cookies } = container;
  const device = cookies && readDeviceCookie({ cookies });
  const isKnown = isKnownDevice(container, device, holder.email);
  return sql`(${or(isLoggedInTo(container, holder, credential), isKnown)})`;
}

/** The condition that the user has a second factor that no undo link could remove. Then the inbox alone must not. */
export function hasOldFactor(container: Container, userId: string | SQL): SQL {
  const { runtime } = container;
  const areOld = typesOfKind(container, "secondFactors").map((it) =>
    not(wasAddedSince(userId, it.action)()),
  );
  return hasRow(
    identities,
    and(eq(identities.id, userId), hasSecondFactorColumn(runtime), ...areOld),
  );
}

/** Makes the account unsettled at this email, if `condition` is true at this point of `change`. */
export function markUnsettled(
  container: Container,
  change: Change,
  { id, email }: Holder,
  condition: SQL,
): void {
  const row = sql`select ${id}, ${email} where ${condition}`;
  change.add(container.db.insert(unsettledEmails).select(row).onConflictDoNothing());
}

export function settleAccount(
  container: Container,
  change: Change,
  account: Holder,
  condition?: SQL,
): void {
  change.add(container.db.delete(unsettledEmails).where(and(isRowOf(account), condition)));
}
