// What was added to an account on a provider's word alone, and the removal of what its owner does not keep.
import { eq, not, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { Accounts } from "../auth/accounts.ts";
import type { Caller } from "../auth/actor.ts";
import { type Addition, additions, kindOf } from "../auth/additions.ts";
import { isLoginMethod, itemId } from "../auth/inventory.ts";
import { Recovery } from "../auth/recovery.ts";
import { hasPassword } from "../auth/ways-in.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { forbidden } from "../platform/errors.ts";
import { unprovenAccounts } from "./schema.ts";

const PASSWORD = "password";

/** The feature's own links and providers reach no further than their organisation. */
const reachesFurther = (it: Addition) =>
  (kindOf(it) === "apiKeys" || isLoginMethod(kindOf(it))) && !it.action.startsWith("sso.");

/**
 * Someone who has only the provider's organisation may add a login method or a key with no other proof.
 * The provider could have done that too, so the limit passes to the whole account until they review it.
 */
export async function limitAccount(userId: string, orgId: string, container: Container) {
  const hadPassword = hasPassword(userId);
  await container.db
    .insert(unprovenAccounts)
    .values({ userId, orgId, since: container.now(), hadPassword })
    .onConflictDoUpdate({
      target: unprovenAccounts.userId,
      set: { hadPassword: sql`${unprovenAccounts.hadPassword} and ${hadPassword}` },
    });
}

/** Undefined unless the whole account is limited. */
export async function findUnproven(container: Container, userId: string) {
  const { since, hadPassword } = unprovenAccounts;
  const [limit, ...lists] = await Promise.all([
    container.db
      .select({ since, hadPassword, hasPassword: sql`${hasPassword(userId)}`.mapWith(Boolean) })
      .from(unprovenAccounts)
      .where(eq(unprovenAccounts.userId, userId))
      .get(),
    ...container.runtime
      .all(additions)
      .filter(reachesFurther)
      .map(async ({ action, ...addition }) => {
        const rows = (await addition.list?.(userId, () => undefined, container)) ?? [];
        return rows.map((row) => ({ ...row, action, id: itemId(action, row) }));
      }),
  ]);
  if (!limit) return undefined;
  const items = lists.flat();
  const added = items.filter((row) => row.createdAt >= limit.since);
  const password = { id: PASSWORD, label: m.aPassword(), createdAt: null };
  const things = [
    ...(limit.hasPassword && !limit.hadPassword ? [password] : []),
    ...added.map(({ id, label, createdAt }) => ({ id, label, createdAt: createdAt.toISOString() })),
  ];
  return { things, items, hadPassword: limit.hadPassword };
}

/** Lifts the account's limit. All that `keep` does not name ends, even if it was added a moment ago. */
export async function reviewAccount(
  container: Container,
  change: Change,
  { userId, sessionId }: Caller,
  keep: string[],
): Promise<void> {
  const found = await findUnproven(container, userId);
  const isTheirs = eq(unprovenAccounts.userId, userId);
  if (!found) {
    change.require(not(hasRow(unprovenAccounts, isTheirs)), () => forbidden(m.reviewAgain()));
    return;
  }
  const ended = found.things.map((it) => it.id).filter((id) => !keep.includes(id));
  const items = found.items.map((it) => ({ ...it, stays: !ended.includes(it.id) }));
  for (const addition of container.runtime.all(additions).filter(reachesFurther)) {
    const isUnkept = container.get(Recovery).pickUnkept(addition, userId, items);
    change.add(...addition.remove(userId, isUnkept, container));
  }
  const accounts = container.get(Accounts);
  if (!found.hadPassword && !keep.includes(PASSWORD))
    accounts.update(change, userId, { passwordHash: null });
  accounts.endCredentials(change, userId, sessionId);
  change.add(container.db.delete(unprovenAccounts).where(isTheirs));
}
