// Erases a user, and every row that refers to them.
import { and, eq, notLike } from "drizzle-orm";
import { type Account, Accounts } from "../auth/accounts.ts";
import { BEING_ERASED, emailTokens, identities, undoLinks } from "../auth/schema.ts";
import { erasers } from "../auth/user-data.ts";
import { type Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken } from "../platform/crypto.ts";
import { type AppEvent, listenersOf } from "../platform/events.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { jobs, mailbox } from "../platform/schema.ts";
import { isCascadeSmall, shrinkCascade } from "./cascade/cascade.ts";
import { AccountDeletionRequestedEvent, AccountErasedEvent } from "./events.ts";

interface Remains {
  userId: string;
  /** For the erasers that are not done, since the row no longer has it. They go before the cascade. */
  email?: string;
}

/** Longer than all the tries of a job. */
export const LISTENERS_WAIT_SECONDS = 24 * 3600;

/** Such a job may still have to cancel a subscription, and holds only ids. */
const isNotClosingListener = notLike(jobs.name, "%.deletion-requested:%");

/** For an erasure with no waiting time: how long the rows stay, so that the listeners of `closed` can read them. */
export function waitForListeners(container: Container, closed: AppEvent): number {
  return listenersOf(container.runtime.app, closed).length > 0 ? LISTENERS_WAIT_SECONDS : 0;
}

export const eraseJob = defineJob<Remains>("account.erase", (remains, container, jobId) =>
  continueErasure(container, remains, jobId),
);

/** A small account goes with `change`. A larger one is closed for good, and jobs remove its rows. */
export async function startErasure(
  container: Container,
  change: Change,
  account: Account,
): Promise<void> {
  const { id: userId, email } = account;
  for (const erase of container.runtime.all(erasers))
    if (typeof erase === "function") await erase(change, account, container);
  const [areErasersDone, isSmall] = await Promise.all([
    addBatches(container, change, account),
    isCascadeSmall(container, identities, userId),
  ]);
  const deleteAt = container.inSeconds(LISTENERS_WAIT_SECONDS).toISOString();
  const closed = new AccountDeletionRequestedEvent({ userId, deleteAt });
  if (!account.deleteAt) change.emit(closed);
  const hasWaited = account.deleteAt && account.deleteAt <= container.now();
  const delaySeconds = hasWaited ? 0 : waitForListeners(container, closed);
  change
    .add(container.db.delete(jobs).where(and(eq(jobs.userId, userId), isNotClosingListener)))
    .add(container.db.delete(mailbox).where(eq(mailbox.to, email)));
  if (areErasersDone && isSmall && !delaySeconds) return finish(container, change, userId);

  // The ban ends every session, key and login method at once, and no link is left to lift it.
  container.get(Accounts).update(change, userId, {
    email: `${randomToken(8)}@erased.invalid`,
    passwordHash: null,
    securityStamp: randomToken(8),
    isBanned: true,
    deleteAt: BEING_ERASED,
  });
  for (const links of [emailTokens, undoLinks])
    change.add(container.db.delete(links).where(eq(links.userId, userId)));
  const remains = areErasersDone ? { userId } : { userId, email };
  await change.enqueue(eraseJob, remains, { delaySeconds }).commit();
}

async function continueErasure(
  container: Container,
  { userId, email }: Remains,
  jobId: string,
): Promise<void> {
  const account = await container.get(Accounts).find(eq(identities.id, userId));
  if (!account) return;
  const change = changeEnding(container, jobId);
  if (!email && (await shrinkCascade(container, identities, userId)))
    return finish(container, change, userId);
  const areErasersDone = !email || (await addBatches(container, change, { ...account, email }));
  await change.enqueue(eraseJob, areErasersDone ? { userId } : { userId, email }).commit();
}

async function addBatches(
  container: Container,
  change: Change,
  account: Account,
): Promise<boolean> {
  let areDone = true;
  for (const eraser of container.runtime.all(erasers))
    if ("nextBatch" in eraser && !(await eraser.nextBatch(change, account, container)))
      areDone = false;
  return areDone;
}

function finish(container: Container, change: Change, userId: string): Promise<void> {
  return change
    .add(container.db.delete(identities).where(eq(identities.id, userId)))
    .emit(new AccountErasedEvent({ userId }))
    .commit();
}
