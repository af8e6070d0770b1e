// Wrong codes mean that someone has the first factor. The user hears of it once a day.
import { not } from "drizzle-orm";
import { Accounts } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { Throttle } from "../platform/throttle.ts";
import { guessingEmail } from "./emails.ts";

const DAY_SECONDS = 24 * 3600;

export async function recordWrongCode(container: Container, userId: string): Promise<void> {
  const throttle = container.get(Throttle);
  const daily = (what: string) => ({
    ...throttle.limit("secondFactorPerAccount", userId, what),
    windowSeconds: DAY_SECONDS,
  });
  const counting = new Change(container);
  container.get(AuditLog).record(counting, userId, "login.failed", "two-factor");
  throttle.count(counting, [daily("wrong")]);
  await counting.commit();

  const { email } = await container.get(Accounts).require(userId);
  const told = { ...daily("told"), max: 1 };
  const telling = new Change(container)
    .onlyIf(throttle.isUsedUp(daily("wrong")))
    .onlyIf(not(throttle.isUsedUp(told)));
  throttle.count(telling, [told]);
  container
    .get(SecurityNotices)
    .send(telling, { userId, email }, () => guessingEmail(), { isExempt: true });
  await telling.commit();
}
