// The rate limits on wrong passwords. Those of an email count against the password that it has now.
import { and, eq, gte, lt, not } from "drizzle-orm";
import type { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { hasRow } from "../../platform/db.ts";
import { throttles } from "../../platform/schema.ts";
import { type Limit, Throttle } from "../../platform/throttle.ts";

export function passwordGuessLimits(
  container: Container,
  email: string,
): Record<"ofEmail" | "ofClient" | "ofBoth", Limit> {
  const throttle = container.get(Throttle);
  const ofEmail = throttle.limit("loginPerAddress", email);
  const ofBoth = throttle.limit("loginPerAddressAndClient", email, throttle.client);
  return {
    ofEmail,
    ofClient: throttle.limit("loginPerClient", throttle.client),
    // Under the email's key, so that a new password can find every client's count.
    ofBoth: { ...ofBoth, key: `${ofEmail.key}.${ofBoth.key}` },
  };
}

/** Before 0.5.0 `ofBoth` had no prefix. Such a row is gone one window after the upgrade, and then this can go. */
export function moveOldCount({ db }: Container, change: Change, { key }: Limit): void {
  const isOld = eq(throttles.key, key.slice(key.indexOf(".") + 1));
  const isFree = not(hasRow(throttles, eq(throttles.key, key)));
  change.add(db.update(throttles).set({ key }).where(and(isOld, isFree)));
}

/** For a change that replaces the password. A client's count across all emails stays. */
export function forgetPasswordGuesses(container: Container, change: Change, email: string): void {
  const { key } = passwordGuessLimits(container, email).ofEmail;
  // "/" is the character after ".".
  const isUnderKey = and(gte(throttles.key, key), lt(throttles.key, `${key}/`));
  change.add(container.db.delete(throttles).where(isUnderKey));
}
