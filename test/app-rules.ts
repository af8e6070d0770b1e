// Keeps your own rules out of the way of the tests that know nothing of them.
import { requiredSteps } from "#server/auth/required-steps.ts";
import { type SignUpPolicy, signUpPolicy } from "#server/auth/sign-up-policy.ts";
import type { Extension, ExtensionPoint } from "#server/platform/extensions.ts";
import { type Job, jobHandlers } from "#server/platform/outbox/job.ts";

/** What a feature's tests/app-rules.ts exports. */
export interface AppRules {
  /** Its points at which an app adds rules. */
  points?: ExtensionPoint<unknown>[];
  /** What the feature itself adds at such a point, which always stays. */
  builtIn?: Extension[];
}

/** Variables that only this file reads. The production build has no such switches. */
export interface Switches {
  SKIP_APP_RULES?: string;
  SIGN_UP_EXEMPT_DOMAINS?: string;
}

const ofFeatures = Object.values(
  import.meta.glob<AppRules>("../server/*/tests/app-rules.ts", { eager: true, import: "appRules" }),
);
const points = [requiredSteps, ...ofFeatures.flatMap((it) => it.points ?? [])];
const builtIn = ofFeatures.flatMap((it) => it.builtIn ?? []);

function isAppRule(extension: Extension): boolean {
  const { point, value } = extension;
  const isSchedule = point === jobHandlers && "nextAfter" in (value as object);
  // Such a listener delays an erasure.
  const isClosing = point === jobHandlers && (value as Job).name.includes(".deletion-requested:");
  return (isSchedule || isClosing || points.includes(point)) && !builtIn.includes(extension);
}

/** Exempts the tests' email domains, if `extension` is a sign-up policy. */
export function withExemptions(extension: Extension, switches: Switches): Extension {
  if (extension.point !== signUpPolicy) return extension;
  const policy = extension.value as SignUpPolicy;
  const domains = switches.SIGN_UP_EXEMPT_DOMAINS?.toLowerCase().match(/[^\s,]+/g) ?? [];
  const isListed = (email: string) =>
    domains.some((it) => email.endsWith(`@${it}`) || email.endsWith(`.${it}`));
  return signUpPolicy.add({
    ...policy,
    exempts: (email) => isListed(email) || !!policy.exempts?.(email),
  });
}

export function relaxRules(extensions: Extension[], switches: Switches): Extension[] {
  return extensions
    .filter((it) => !(switches.SKIP_APP_RULES && isAppRule(it)))
    .map((it) => withExemptions(it, switches));
}
