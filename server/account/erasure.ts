import { eq } from "drizzle-orm";
import { type Account, Accounts } from "../auth/accounts.ts";
import { BEING_ERASED, emailTokens, identities, undoLinks } from "../auth/schema.ts";
import { erasers, erasureSteps } from "../auth/user-data.ts";
import { type Change, changeEnding } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { randomToken } from "../platform/crypto.ts";
import { defineJob } from "../platform/outbox/job.ts";
import { jobs, mailbox } from "../platform/schema.ts";
import { Cascade } from "./cascade/cascade.ts";
import { AccountErasedEvent } from "./events.ts";

interface Remains {
  userId: string;
  /** For the steps that are not done, since the row no longer has it. They go before the cascade. */
  email?: string;
}

export const eraseJob = defineJob<Remains>("account.erase", (remains, container, jobId) =>
  container.get(Erasure).continue(remains, jobId),
);

/** Erases a user, and every row that refers to them. */
export class Erasure extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #cascade = this.container.get(Cascade);

  /** A small account goes with `change`. A larger one is closed for good, and jobs remove its rows. */
  async start(change: Change, account: Account): Promise<void> {
    const { id: userId, email } = account;
    for (const erase of this.container.runtime.all(erasers))
      await erase(change, account, this.container);
    const [areStepsDone, isSmall] = await Promise.all([
      this.#addSteps(change, account),
      this.#cascade.isSmall(identities, userId),
    ]);
    change
      .add(this.db.delete(jobs).where(eq(jobs.userId, userId)))
      .add(this.db.delete(mailbox).where(eq(mailbox.to, email)));
    if (areStepsDone && isSmall) return this.#finish(change, userId);

    // The ban ends every session, key and login method at once, and no link is left to lift it.
    this.#accounts.update(change, userId, {
      email: `${randomToken(8)}@erased.invalid`,
      passwordHash: null,
      securityStamp: randomToken(8),
      isBanned: true,
      deleteAt: BEING_ERASED,
    });
    for (const links of [emailTokens, undoLinks])
      change.add(this.db.delete(links).where(eq(links.userId, userId)));
    await change.enqueue(eraseJob, areStepsDone ? { userId } : { userId, email }).commit();
  }

  async continue({ userId, email }: Remains, jobId: string): Promise<void> {
    const account = await this.#accounts.find(eq(identities.id, userId));
    if (!account) return;
    const change = changeEnding(this.container, jobId);
    if (!email && (await this.#cascade.shrink(identities, userId)))
      return this.#finish(change, userId);
    const areStepsDone = !email || (await this.#addSteps(change, { ...account, email }));
    await change.enqueue(eraseJob, areStepsDone ? { userId } : { userId, email }).commit();
  }

  async #addSteps(change: Change, account: Account): Promise<boolean> {
    let areDone = true;
    for (const step of this.container.runtime.all(erasureSteps))
      if (!(await step(change, account, this.container))) areDone = false;
    return areDone;
  }

  #finish(change: Change, userId: string): Promise<void> {
    return change
      .add(this.db.delete(identities).where(eq(identities.id, userId)))
      .emit(new AccountErasedEvent({ userId }))
      .commit();
  }
}
