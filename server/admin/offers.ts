import { m } from "#messages/admin/en.ts";
// Which of an admin's acts have something to do for a user, and what each would end.
import type { Account } from "../auth/accounts.ts";
import { endsUnlisted, type Losses } from "../auth/recovery/losses.ts";
import type { Container } from "../platform/container.ts";

export function hasSessionsToEnd(container: Container, { labels }: Losses): boolean {
  return labels.length > 0 || endsUnlisted(container, "endSessions");
}

export function hasFactorToClear({ hasSecondFactor }: Account, { items }: Losses): boolean {
  return (
    hasSecondFactor ||
    items.some(({ kind }) => kind === "secondFactors" || kind === "twoFactorLogins")
  );
}

export const ADMIN_ACTS = ["ban", "endSessions", "clearSecondFactor", "restoreEmail"] as const;

/** In words, or null for an act that has nothing to do. */
export function listOffers(
  container: Container,
  account: Account,
  losses: Record<(typeof ADMIN_ACTS)[number], Losses>,
) {
  const { ban, endSessions, clearSecondFactor, restoreEmail } = losses;
  return {
    ban: account.isBanned ? null : ban.labels,
    endSessions: hasSessionsToEnd(container, endSessions) ? endSessions.labels : null,
    clearSecondFactor: hasFactorToClear(account, clearSecondFactor)
      ? clearSecondFactor.labels
      : null,
    restoreEmail: [...(account.passwordHash ? [m.aPassword()] : []), ...restoreEmail.labels],
  };
}
