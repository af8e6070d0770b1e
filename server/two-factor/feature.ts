import { isNull } from "drizzle-orm";
import { credentials } from "../auth/credentials.ts";
import { identities } from "../auth/schema.ts";
import { secondFactor } from "../auth/second-factor.ts";
import { exporters, notExported } from "../auth/user-data.ts";
import type { Config } from "../platform/config.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { issueChallenge } from "./challenges.ts";
import { resealTotpSecrets, spendTwoFactorCode } from "./codes.ts";
import { authenticatorApp, newRecoveryCodes, unfinishedSetup } from "./credentials.ts";
import { hasTwoFactor } from "./enrolment.ts";
import { setupRequired } from "./errors.ts";
import { isRequired, untilEnrolled, untilShown } from "./required.ts";
import { twoFactorRouter } from "./router.ts";
import { challenges, recoveryCodes, totpSecrets } from "./schema.ts";
import { sessionHasTwoFactor } from "./session-data.ts";

const gate = secondFactor.add({
  isOn: hasTwoFactor(identities.id),
  challenge: (change, attempt, container) => issueChallenge(container, change, attempt),
  wasOnAt: (time) => hasTwoFactor(identities.id, time),
  isRequired,
  setupRequired,
  spendCode: (change, userId, code, container, counter) =>
    spendTwoFactorCode(container, change, userId, code, { counter }),
});

function extensionsFor(config: Config): Extension[] {
  return [
    ...(config.twoFactor.enabled ? [gate] : []),
    ...(config.twoFactor.enabled && config.twoFactor.required !== "nobody"
      ? [untilEnrolled, untilShown]
      : []),
    ...[authenticatorApp, newRecoveryCodes, unfinishedSetup].map((it) => credentials.add(it)),
    sweepExpired(challenges.expiresAt),
    sweepExpired(totpSecrets.setupExpiresAt, undefined, isNull(totpSecrets.confirmedAt)),
    sweepSteps.add((container) => resealTotpSecrets(container)),
    exporters.add(["hasTwoFactor", async (account) => account.hasSecondFactor]),
    // They hold secrets.
    notExported(totpSecrets, recoveryCodes, challenges),
  ];
}

export const twoFactorFeature = defineFeature((config) => ({
  routers: whenEnabled(config.twoFactor, { twoFactor: twoFactorRouter }),
  extensions: extensionsFor(config),
  sessionData: { user: { hasTwoFactor: sessionHasTwoFactor } },
}));
