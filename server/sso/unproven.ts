// What was added to an account on a provider's word alone, and the removal of what its owner does not keep.
import { and, eq, not, or, sql } from "drizzle-orm";
import { m } from "#messages/sso/en.ts";
import { Accounts } from "../auth/accounts.ts";
import {
  credentials,
  type CredentialType,
  everyRow,
  kindOf,
  typesOfKind,
} from "../auth/credentials.ts";
import { withOutcome } from "../auth/links/emails.ts";
import { hasPassword, LoginMethods } from "../auth/login-methods.ts";
import { logOutEverywhere } from "../auth/recovery/log-out-everywhere.ts";
import { pickUnkept } from "../auth/recovery/recover.ts";
import { isLoginMethod, itemId } from "../auth/recovery/what-stays.ts";
import { identities } from "../auth/schema.ts";
import { secondFactor } from "../auth/second-factor.ts";
import type { CheckedCaller } from "../auth/sessions/caller.ts";
import type { Change } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import { forbidden } from "../platform/errors.ts";
import { unprovenAccounts } from "./schema.ts";

const PASSWORD = "password";
const FACTOR = "second-factor";

/** The feature's own links and providers reach no further than their organisation. */
const reachesFurther = (it: CredentialType) =>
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

/** The password that a reset or an undo sets comes from the inbox. */
export function notePassword(change: Change, userId: string, { db }: Container): void {
  const hadPassword = hasPassword(userId);
  change.add(
    db.update(unprovenAccounts).set({ hadPassword }).where(eq(unprovenAccounts.userId, userId)),
  );
}

/** For a row of `unprovenAccounts`. A second factor frees the provider's logins, so it needs review too. */
function hasNewFactor({ runtime }: Container, userId: string) {
  const before = sql`${unprovenAccounts.since} - 1`;
  const areNew = runtime
    .all(secondFactor)
    .map((it) => and(it.isOn, not(it.wasOnAt?.(before) ?? sql`false`)));
  return hasRow(identities, and(eq(identities.id, userId), or(...areNew, sql`false`)));
}

/** Undefined unless the whole account is limited. */
export async function findUnproven(container: Container, userId: string) {
  const { since, hadPassword } = unprovenAccounts;
  const [limit, ...lists] = await Promise.all([
    container.db
      .select({
        since,
        hadPassword,
        hasPassword: sql`${hasPassword(userId)}`.mapWith(Boolean),
        hasNewFactor: sql`${hasNewFactor(container, userId)}`.mapWith(Boolean),
      })
      .from(unprovenAccounts)
      .where(eq(unprovenAccounts.userId, userId))
      .get(),
    ...container.runtime
      .all(credentials)
      .filter(reachesFurther)
      .map(async ({ action, ...type }) => {
        const rows = (await type.list?.(userId, everyRow, container)) ?? [];
        return rows.map((row) => ({ ...row, action, id: itemId(action, row) }));
      }),
  ]);
  if (!limit) return undefined;
  const items = lists.flat();
  const added = items.filter((row) => row.createdAt >= limit.since);
  const password = { id: PASSWORD, label: m.aPassword(), createdAt: null };
  const factor = { id: FACTOR, label: m.aSecondFactor(), createdAt: null };
  const things = [
    ...(limit.hasPassword && !limit.hadPassword ? [password] : []),
    ...(limit.hasNewFactor ? [factor] : []),
    ...added.map(({ id, label, createdAt }) => ({ id, label, createdAt: createdAt.toISOString() })),
  ];
  return { things, items, hadPassword: limit.hadPassword };
}

/** Lifts the account's limit. All that `keep` does not name ends, even if it was added a moment ago. */
export async function reviewAccount(
  container: Container,
  change: Change,
  session: CheckedCaller,
  keep: string[],
): Promise<void> {
  const { userId, sessionId } = session;
  const found = await findUnproven(container, userId);
  const isTheirs = eq(unprovenAccounts.userId, userId);
  if (!found) {
    change.require(not(hasRow(unprovenAccounts, isTheirs)), () => forbidden(m.reviewAgain()));
    return;
  }
  const ended = found.things.map((it) => it.id).filter((id) => !keep.includes(id));
  const items = found.items.map((it) => ({ ...it, isAsked: true, stays: !ended.includes(it.id) }));
  const isNewFactor = hasRow(unprovenAccounts, and(isTheirs, hasNewFactor(container, userId)));
  if (!found.things.some((it) => it.id === FACTOR))
    change.require(not(isNewFactor), () => forbidden(m.reviewAgain()));
  if (ended.includes(FACTOR))
    for (const type of typesOfKind(container, "secondFactors"))
      change.add(...type.remove(userId, everyRow, container));
  for (const type of container.runtime.all(credentials).filter(reachesFurther)) {
    const isUnkept = pickUnkept(container, type, userId, items);
    change.add(...type.remove(userId, isUnkept, container));
  }
  if (!found.hadPassword && !keep.includes(PASSWORD))
    container.get(Accounts).update(change, userId, { passwordHash: null });
  logOutEverywhere(container, change, userId, sessionId);
  change.add(container.db.delete(unprovenAccounts).where(isTheirs));
  if (ended.length === 0) return;
  const sentences = [m.reviewedNotice];
  if (ended.includes(PASSWORD)) sentences.push(m.passwordWasRemoved);
  if (ended.includes(FACTOR)) sentences.push(m.secondFactorWasRemoved);
  const removed = items.filter((it) => !it.stays);
  const notice = () => withOutcome(sentences.map((say) => say()).join(" "), removed);
  container.get(LoginMethods).recordRemoval(change, session, "sso.reviewed", notice);
}
