import { identities } from "../auth/schema.ts";
import { secondFactor } from "../auth/second-factor.ts";
import { exporters } from "../auth/user-data.ts";
import type { Config } from "../platform/config.ts";
import type { Extension } from "../platform/extensions.ts";
import { sweepExpired, sweepSteps } from "../platform/sweep.ts";
import { Challenges } from "./challenges.ts";
import { Codes } from "./codes.ts";
import { hasTwoFactor } from "./enrolment.ts";
import { challenges } from "./schema.ts";

const gate = secondFactor.add({
  isOn: hasTwoFactor(identities.id),
  challenge: (change, attempt, container) => container.get(Challenges).issue(change, attempt),
});

export function twoFactorFeature(config: Config): Extension[] {
  return [
    ...(config.twoFactor.enabled ? [gate] : []),
    sweepExpired(challenges.expiresAt),
    sweepSteps.add((container) => container.get(Codes).reseal()),
    exporters.add(["hasTwoFactor", async (account) => account.hasSecondFactor]),
  ];
}
