// What a recovery can end of two-factor authentication.
import { and, desc, eq, isNotNull, isNull, type SQL } from "drizzle-orm";
import { m } from "#messages/two-factor/en.ts";
import type { CredentialType } from "../auth/credentials.ts";
import { undoLog } from "../auth/schema.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { isSettingUp } from "./codes.ts";
import { CODES_REPLACED } from "./enrolment.ts";
import { recoveryCodes, totpSecrets } from "./schema.ts";

const hasCodes = (userId: string) => hasRow(recoveryCodes, eq(recoveryCodes.userId, userId));

async function listFactor({ db }: Container, userId: string, label: string, where?: SQL) {
  const isOn = and(eq(totpSecrets.userId, userId), isNotNull(totpSecrets.confirmedAt), where);
  const rows = await db.select().from(totpSecrets).where(isOn);
  return rows.map(({ confirmedAt }) => ({ ref: userId, label, createdAt: confirmedAt! }));
}

export const authenticatorApp: CredentialType = {
  action: "two-factor.enabled",
  kind: "secondFactors",
  list: (userId, matches, container) =>
    listFactor(container, userId, m["credential:two-factor.enabled"](), matches()),
  remove: (userId, matches, { db }) =>
    [totpSecrets, recoveryCodes].map((table) =>
      db.delete(table).where(and(eq(table.userId, userId), matches())),
    ),
};

export const newRecoveryCodes: CredentialType = {
  action: CODES_REPLACED,
  kind: "twoFactorLogins",
  async list(userId, matches, { db }) {
    const isListed = and(
      eq(undoLog.userId, userId),
      eq(undoLog.action, CODES_REPLACED),
      hasCodes(userId),
      matches(),
    );
    const rows = await db.select().from(undoLog).where(isListed).orderBy(desc(undoLog.id)).limit(1);
    return rows.map((it) => ({
      ref: String(it.id),
      label: m.newRecoveryCodes(),
      createdAt: it.keptFrom,
    }));
  },
  listAll: (userId, container) =>
    listFactor(container, userId, m["credential:recovery-codes.replaced"](), hasCodes(userId)),
  remove: (userId, matches, { db }) => [
    db.delete(recoveryCodes).where(and(eq(recoveryCodes.userId, userId), matches())),
  ],
};

const isUnconfirmed = (userId: string) =>
  and(eq(totpSecrets.userId, userId), isNull(totpSecrets.confirmedAt));

export const unfinishedSetup: CredentialType = {
  action: "two-factor.begun",
  kind: "setups",
  async list(userId, matches, container) {
    const now = container.now();
    const rows = await container.db
      .select()
      .from(totpSecrets)
      .where(and(isUnconfirmed(userId), matches()));
    return rows
      .filter((row) => isSettingUp(row, now))
      .map(() => ({ ref: userId, label: m["credential:two-factor.begun"](), createdAt: now }));
  },
  remove: (userId, matches, { db }) => [
    db.delete(totpSecrets).where(and(isUnconfirmed(userId), matches())),
  ],
};
