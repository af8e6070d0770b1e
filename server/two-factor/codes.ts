// Keeps secrets and recovery codes, and checks what users type against them.
import { and, eq, gt, lt, or } from "drizzle-orm";
import { AuditLog } from "../auth/audit.ts";
import { normalizeCode } from "../auth/fields.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken, sha256 } from "../platform/crypto.ts";
import { hasRow } from "../platform/db.ts";
import { Throttle } from "../platform/throttle.ts";
import { Vault } from "../platform/vault.ts";
import { invalidCode, setupExpired } from "./errors.ts";
import { recordWrongCode } from "./guesses.ts";
import { recoveryCodes, totpSecrets } from "./schema.ts";

const RECOVERY_CODES = 10;
// 112 bits: enough that a plain hash protects them.
const RECOVERY_CODE_BYTES = 14;
const RESEALS_PER_SWEEP = 100;

/** Whether a secret still awaits its first code. */
export function isSettingUp(row: typeof totpSecrets.$inferSelect, now: Date): boolean {
  return !row.confirmedAt && !(row.setupExpiresAt && row.setupExpiresAt <= now);
}

export async function sealTotpSecret(
  container: Container,
  userId: string,
  secret: string,
): Promise<{ sealed: string; keyId: string }> {
  return {
    sealed: await container.get(Vault).seal(`totp ${userId}`, secret),
    keyId: container.get(Vault).keyId,
  };
}

async function openTotpSecret(
  container: Container,
  { userId, sealed }: { userId: string; sealed: string },
): Promise<string> {
  const secret = await container.get(Vault).open<string>(`totp ${userId}`, sealed);
  if (!secret)
    throw new Error("No key opens a two-factor secret. Set the old one as the _PREVIOUS variable.");
  return secret;
}

export function replaceRecoveryCodes(
  container: Container,
  change: Change,
  userId: string,
): string[] {
  const codes = Array.from({ length: RECOVERY_CODES }, () => randomToken(RECOVERY_CODE_BYTES));
  change
    .add(container.db.delete(recoveryCodes).where(eq(recoveryCodes.userId, userId)))
    .add(
      container.db
        .insert(recoveryCodes)
        .values(codes.map((code) => ({ userId, codeHash: sha256(code) }))),
    );
  return codes.map((code) => code.replace(/(.{7})(?!$)/g, "$1-"));
}

/** Throws INVALID_CODE, or makes `change` use up the code. The guess is counted first. */
export async function spendTwoFactorCode(
  container: Container,
  change: Change,
  userId: string,
  typed: string,
  { isSetup, counter }: { isSetup?: boolean; counter?: string } = {},
): Promise<void> {
  const code = normalizeCode(typed);
  const isTheRecoveryCode = and(
    eq(recoveryCodes.userId, userId),
    eq(recoveryCodes.codeHash, sha256(code)),
  );
  const throttle = container.get(Throttle);
  // A recovery code is too long to guess, so a guesser must not be able to block one.
  const waivedIf = hasRow(recoveryCodes, isTheRecoveryCode);
  const subject = counter ? [userId, counter] : [userId];
  const limits = [{ ...throttle.limit("secondFactorPerAccount", ...subject), waivedIf }];
  const counting = new Change(container);
  throttle.take(counting, limits);
  const secrets = counting.read(
    container.db.select().from(totpSecrets).where(eq(totpSecrets.userId, userId)),
  );
  const recovery = counting.read(
    container.db.select().from(recoveryCodes).where(isTheRecoveryCode),
  );
  await counting.commit();
  throttle.giveBack(change, limits);

  const [row] = secrets();
  if (row?.confirmedAt && recovery().length > 0) {
    change
      .require(hasRow(recoveryCodes, isTheRecoveryCode), invalidCode)
      .add(container.db.delete(recoveryCodes).where(isTheRecoveryCode));
    container.get(AuditLog).record(change, userId, "recovery-code.used");
    return;
  }
  if (!row?.confirmedAt && !isSetup) throw invalidCode();
  if (!row || !(row.confirmedAt || isSettingUp(row, container.now()))) throw setupExpired();
  const { findStep } = await import("./totp.ts");
  const step = findStep(await openTotpSecret(container, row), code, container.now());
  if (!step) {
    // A slip during setup is no failed login.
    if (row.confirmedAt) await recordWrongCode(container, userId);
    throw invalidCode();
  }
  const isUnused = and(
    eq(totpSecrets.userId, userId),
    eq(totpSecrets.sealed, row.sealed),
    lt(totpSecrets.lastStep, step),
  );
  change
    .require(hasRow(totpSecrets, isUnused), invalidCode)
    .add(container.db.update(totpSecrets).set({ lastStep: step }).where(isUnused));
}

/** Moves secrets to the current key, so that the previous one can be retired. */
export async function resealTotpSecrets(container: Container): Promise<void> {
  const { keyId } = container.get(Vault);
  // Two ranges can use the index, where "not equal" would scan.
  const isOnOldKey = or(lt(totpSecrets.keyId, keyId), gt(totpSecrets.keyId, keyId));
  const change = new Change(container);
  for (const row of await container.db
    .select()
    .from(totpSecrets)
    .where(isOnOldKey)
    .limit(RESEALS_PER_SWEEP)) {
    const secret = await openTotpSecret(container, row).catch((error: unknown) =>
      container.logError("reseal.failed", error),
    );
    const isUnchanged = and(eq(totpSecrets.userId, row.userId), eq(totpSecrets.sealed, row.sealed));
    if (secret)
      change.add(
        container.db
          .update(totpSecrets)
          .set(await sealTotpSecret(container, row.userId, secret))
          .where(isUnchanged),
      );
  }
  await change.commit();
}
