// Turning two-factor authentication on and off.
import { and, eq, isNotNull, lte, not, type SQL, type SQLWrapper } from "drizzle-orm";
import type { SQLiteColumn } from "drizzle-orm/sqlite-core";
import { m } from "#messages/two-factor/en.ts";
import { changeBy } from "../auth/actor.ts";
import { withLosses } from "../auth/links/emails.ts";
import { LoginMethods } from "../auth/login-methods.ts";
import { endAccess } from "../auth/recovery/log-out-everywhere.ts";
import { findLosses } from "../auth/recovery/losses.ts";
import { identities, undoLog } from "../auth/schema.ts";
import { hasTwoFactors } from "../auth/second-factor.ts";
import { SessionService } from "../auth/session-service.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import { type NewToken, replaceAnyToken } from "../auth/sessions/new-token.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { missing } from "../platform/errors.ts";
import { isSettingUp, replaceRecoveryCodes, sealTotpSecret, spendTwoFactorCode } from "./codes.ts";
import { alreadyOn } from "./errors.ts";
import { challenges, recoveryCodes, totpSecrets } from "./schema.ts";

const SETUP_SECONDS = 30 * 60;
export const CODES_REPLACED = "recovery-codes.replaced";

interface Status {
  isOn: boolean;
  recoveryCodesLeft: number;
  /** This session began a setup, which awaits its first code. */
  isSettingUp: boolean;
  /** The user has a second factor, which this session has not shown. */
  needsProof?: true;
}

export function hasTwoFactor(userId: string | SQLiteColumn, byTime?: SQLWrapper): SQL {
  const { confirmedAt } = totpSecrets;
  return hasRow(
    totpSecrets,
    and(eq(totpSecrets.userId, userId), byTime ? lte(confirmedAt, byTime) : isNotNull(confirmedAt)),
  );
}

export async function twoFactorStatus(
  container: Container,
  { userId, sessionId, hasShownSecondFactor }: CheckedCaller,
): Promise<Status> {
  const hasOne = and(eq(identities.id, userId), hasTwoFactors(container.runtime));
  const [[row], codes, [protectedUser]] = await container.db.batch([
    container.db.select().from(totpSecrets).where(eq(totpSecrets.userId, userId)),
    container.db.select().from(recoveryCodes).where(eq(recoveryCodes.userId, userId)),
    container.db.select({ id: identities.id }).from(identities).where(hasOne),
  ]);
  return {
    isOn: !!row?.confirmedAt,
    recoveryCodesLeft: codes.length,
    isSettingUp: row?.setupSessionId === sessionId && isSettingUp(row, container.now()),
    ...(protectedUser && !hasShownSecondFactor && { needsProof: true }),
  };
}

/** Nothing else gives the secret, so a copy of the cookie cannot read it. */
export async function beginSetup(
  container: Container,
  session: CheckedCaller,
): Promise<{ secret: string; uri: string }> {
  const { userId } = session;
  const { newSecret, toUri } = await import("./totp.ts");
  const secret = newSecret();
  const values = {
    ...(await sealTotpSecret(container, userId, secret)),
    lastStep: 0,
    setupSessionId: session.sessionId,
    setupExpiresAt: container.inSeconds(SETUP_SECONDS),
  };
  await changeBy(container, session)
    .require(not(hasTwoFactor(userId)), alreadyOn)
    .add(
      container.db
        .insert(totpSecrets)
        .values({ userId, ...values })
        .onConflictDoUpdate({ target: totpSecrets.userId, set: values }),
    )
    .commit();
  return { secret, uri: toUri(secret, container.config.app.name, session.email) };
}

/** Ends the user's other sessions, which have shown no second factor, and this one's token. */
export async function confirmSetup(
  container: Container,
  session: CheckedCaller,
  code: string,
): Promise<{ recoveryCodes: string[] } & NewToken> {
  const { userId } = session;
  const change = changeBy(container, session).require(not(hasTwoFactor(userId)), alreadyOn);
  const [, { items }] = await Promise.all([
    spendTwoFactorCode(container, change, userId, code, { isSetup: true }),
    findLosses(container, session, "secondFactorOn"),
  ]);
  change.add(
    container.db
      .update(totpSecrets)
      .set({ confirmedAt: container.now() })
      .where(eq(totpSecrets.userId, userId)),
  );
  const codes = replaceRecoveryCodes(container, change, userId);
  // The codes of an earlier factor are gone, and a reset must not take these for them. Undo links count on the rows.
  change.add(
    container.db
      .update(undoLog)
      .set({ action: "recovery-codes.dropped" })
      .where(and(eq(undoLog.userId, userId), eq(undoLog.action, CODES_REPLACED))),
  );
  container.get(LoginMethods).add(change, session, {
    action: "two-factor.enabled",
    sentence: () => withLosses(m.turnedOnNotice(), items),
  });
  endAccess(container, change, "secondFactorOn", userId, session.sessionId);
  container.get(SessionService).markRecent(change, session, true);
  const newToken = replaceAnyToken(container, change, session);
  await change.commit();
  return { recoveryCodes: codes, ...newToken };
}

export async function regenerateRecoveryCodes(
  container: Container,
  session: CheckedCaller,
): Promise<string[]> {
  const change = changeWhileOn(container, session);
  const codes = replaceRecoveryCodes(container, change, session.userId);
  container.get(LoginMethods).add(change, session, {
    action: CODES_REPLACED,
    sentence: m.newCodesNotice,
  });
  await change.commit();
  return codes;
}

export async function disableTwoFactor(
  container: Container,
  session: CheckedCaller,
): Promise<void> {
  const change = changeWhileOn(container, session);
  for (const table of [totpSecrets, recoveryCodes, challenges])
    change.add(container.db.delete(table).where(eq(table.userId, session.userId)));
  const { items } = await findLosses(container, session, "secondFactorOff");
  endAccess(container, change, "secondFactorOff", session.userId);
  container
    .get(LoginMethods)
    .recordRemoval(change, session, "two-factor.disabled", () =>
      withLosses(m.turnedOffNotice(), items, m.stopWhereRequired()),
    );
  await change.commit();
}

function changeWhileOn(container: Container, session: CheckedCaller): Change {
  return changeBy(container, session).require(hasTwoFactor(session.userId), () =>
    missing(m.isNotOn()),
  );
}
