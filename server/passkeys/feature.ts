import { and, eq, lte } from "drizzle-orm";
import { m } from "#messages/passkeys/en.ts";
import { additions } from "../auth/credentials.ts";
import { waysIn } from "../auth/login-methods.ts";
import { identities } from "../auth/schema.ts";
import { twoFactorWays } from "../auth/second-factor.ts";
import { exporters } from "../auth/user-data.ts";
import { hasRow } from "../platform/db.ts";
import type { Extension } from "../platform/extensions.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { provePasskey } from "./ceremonies.ts";
import { listPasskeys } from "./keyring.ts";
import { passkeys, spentChallenges } from "./schema.ts";

export const passkeysFeature: Extension[] = [
  sweepExpired(spentChallenges.expiresAt),
  exporters.add(["passkeys", ({ id }, container) => listPasskeys(container, id)]),
  additions.add({
    action: "passkey.added",
    kind: "twoFactorLogins",
    async list(userId, matches, { db }) {
      const isListed = and(eq(passkeys.userId, userId), matches(passkeys.id));
      return (await db.select().from(passkeys).where(isListed)).map(({ id, name, createdAt }) => ({
        ref: id,
        label: m.passkeyNamed({ name }),
        createdAt,
      }));
    },
    prove: (change, userId, assertion, container) =>
      provePasskey(container, change, userId, assertion),
    remove: (userId, matches, { db }) => [
      db.delete(passkeys).where(and(eq(passkeys.userId, userId), matches(passkeys.id))),
    ],
  }),
  twoFactorWays.add((config, time) => {
    const isTheirs = and(eq(passkeys.userId, identities.id), time && lte(passkeys.createdAt, time));
    return config.passkeys.enabled ? hasRow(passkeys, isTheirs) : undefined;
  }),
  waysIn.add((userId, { config }) =>
    config.passkeys.enabled ? hasRow(passkeys, eq(passkeys.userId, userId)) : undefined,
  ),
];
