// Erases a user, and every row that refers to them.
import { eq } from "drizzle-orm";
import { type Account, Accounts } from "../auth/accounts.ts";
import { BEING_ERASED, emailTokens, identities, undoLinks } from "../auth/schema.ts";
import { erasers } from "../auth/user-data.ts";
import { type Change, changeEnding } from "../platform/change.ts";
import type { Container } from "../platform/container.ts";
import { randomToken } from "../platform/crypto.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { jobs, mailbox } from "../platform/schema.ts";
import { isCascadeSmall, shrinkCascade } from "./cascade/cascade.ts";
import { AccountErasedEvent } from "./events.ts";

interface Remains {
  userId: string;
  /** For the erasers that are not done, since the row no longer has it. They go before the cascade. */
  email?: string;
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
  change
    .add(container.db.delete(jobs).where(eq(jobs.userId, userId)))
    .add(container.db.delete(mailbox).where(eq(mailbox.to, email)));
  if (areErasersDone && isSmall) return finish(container, change, userId);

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
  await change.enqueue(eraseJob, areErasersDone ? { userId } : { userId, email }).commit();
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
