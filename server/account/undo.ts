import { and, eq, or } from "drizzle-orm";
import { m } from "#messages/account/en.ts";
import { type Account, Accounts } from "../auth/accounts.ts";
import { AuditLog } from "../auth/audit.ts";
import { additions, kindOf } from "../auth/credentials.ts";
import { invalidLink } from "../auth/errors.ts";
import { EmailTokens } from "../auth/links/tokens.ts";
import { SecurityNotices } from "../auth/notices.ts";
import { Passwords } from "../auth/passwords.ts";
import { Recovery } from "../auth/recovery/recover.ts";
import { type UndoLink, UndoLog } from "../auth/recovery/undo-log.ts";
import { Inventory } from "../auth/recovery/what-stays.ts";
import { identities } from "../auth/schema.ts";
import { spendCode } from "../auth/second-factor.ts";
import { Change } from "../platform/change.ts";
import { Service } from "../platform/container.ts";
import { hasRow, holds } from "../platform/db.ts";
import { fieldError } from "../platform/errors.ts";
import { Throttle } from "../platform/throttle.ts";
import { EarlierEmails } from "./earlier-emails.ts";
import { addressTakenBackEmail, changesUndoneEmail } from "./emails.ts";
import {
  AccountDeletionCancelledEvent,
  ChangesUndoneEvent,
  PasswordChangedEvent,
} from "./events.ts";

const ACTION = "account.changes-undone";

interface Answers {
  /** A two-factor code or a recovery code. */
  code?: string;
  /** A passkey's response, in place of `code`. */
  assertion?: unknown;
  /** Ids from `auth.listKeepable`. */
  keep?: string[];
}

interface Preview {
  email: string;
  needsSecondFactor: boolean;
  removesSecondFactor: boolean;
  /** What else was added since the change, in words. */
  removes: string[];
}

/** "This was not me", and "This was me". */
export class Undo extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #log = this.container.get(UndoLog);
  readonly #notices = this.container.get(SecurityNotices);
  readonly #additions = this.container.runtime.all(additions);

  async check(token: string): Promise<Preview | null> {
    const link = await this.#log.find(token);
    if (!link) return null;
    const [{ needsSecondFactor, removesSecondFactor }, ...added] = await Promise.all([
      this.#read(link),
      ...this.#additions.map(async (it) => {
        const wasAdded = this.#log.wasAdded(link.userId, it.action, link);
        return (await it.list?.(link.userId, wasAdded, this.container)) ?? [];
      }),
    ]);
    const removes = added.flat().map((it) => it.label);
    return { email: link.email, needsSecondFactor, removesSecondFactor, removes };
  }

  async use(token: string, newPassword: string, answers: Answers = {}): Promise<Account> {
    const passwords = this.container.get(Passwords);
    const recovery = this.container.get(Recovery);
    const link = await this.#log.find(token);
    if (!link) throw invalidLink();
    await passwords.requireAcceptable(newPassword, "newPassword");
    const passwordHash = await passwords.hash(newPassword);
    const { userId, email } = link;
    const [{ account, needsSecondFactor, hasEarlierLinks }, plan] = await Promise.all([
      this.#read(link),
      this.container.get(Inventory).plan(link, { link, keep: answers.keep }),
    ]);

    const isUnmoved = and(eq(identities.id, userId), eq(identities.email, account.email));
    const change = new Change(this.container).require(hasRow(identities, isUnmoved), invalidLink);
    this.container.get(Throttle).count(change, [this.container.get(EmailTokens).wasUsed(token)]);
    this.#accounts.update(change, userId, { deleteAt: null });
    const options = { cause: "undo", link, ...plan } as const;
    const restored = recovery.handOver(change, { ...account, email }, passwordHash, options);
    // After the removals, so that what an intruder added proves nothing.
    if (needsSecondFactor) await this.#requireSecondFactor(change, link, answers);
    this.container.get(AuditLog).record(change, userId, ACTION);
    const nextToken = hasEarlierLinks ? this.#replaceEarlierLinks(change, link) : undefined;
    this.#notices.send(change, link, () => changesUndoneEmail(nextToken, plan.items), {
      isExempt: true,
    });
    if (account.email !== email) {
      this.container.get(EarlierEmails).move(change, account, email);
      this.#notices.send(change, { userId, email: account.email }, () => addressTakenBackEmail(), {
        isExempt: true,
      });
    }
    if (account.deleteAt) change.emit(new AccountDeletionCancelledEvent({ userId }));
    change.emit(new PasswordChangedEvent({ userId }));
    await change.emit(new ChangesUndoneEvent({ userId })).commit();
    return restored;
  }

  async end(token: string): Promise<void> {
    const link = await this.#log.find(token);
    if (!link) throw invalidLink();
    const change = new Change(this.container);
    this.#log.end(change, link);
    this.container.get(AuditLog).record(change, link.userId, "account.change-confirmed");
    await change.commit();
  }

  async #read(link: UndoLink) {
    const newerFactors = this.#additions
      .filter((it) => kindOf(it) === "secondFactors")
      .map((it) => this.#log.wasAdded(link.userId, it.action, link)());
    const [account, isFactorNewer, hasEarlierLinks] = await Promise.all([
      this.#accounts.require(link.userId),
      newerFactors.length > 0 && holds(this.db, or(...newerFactors)),
      holds(this.db, this.#log.hasEarlier(link)),
    ]);
    // Or an old inbox could take the email, the owner would keep the factor, and neither could log in.
    const needsSecondFactor =
      account.email !== link.email && account.hasSecondFactor && !isFactorNewer;
    const removesSecondFactor = account.hasSecondFactor && isFactorNewer;
    return { account, needsSecondFactor, removesSecondFactor, hasEarlierLinks };
  }

  async #requireSecondFactor(change: Change, link: UndoLink, answers: Answers): Promise<void> {
    const { userId, email } = link;
    const login = this.#additions.find((it) => "prove" in it);
    if (answers.assertion && login?.prove)
      return login.prove(change, userId, answers.assertion, this.container);
    // Counted for this inbox alone, so that its guesses block no login, and nobody else's block it.
    if (answers.code)
      return spendCode(change, userId, answers.code, this.container, `undo ${email}`);
    throw fieldError("SECOND_FACTOR_REQUIRED", "UNAUTHORIZED", "code", m.undoNeedsSecondFactor());
  }

  /** The owner may have used the wrong one of several links, so one new link stands for the earlier ones. */
  #replaceEarlierLinks(change: Change, link: UndoLink): string {
    this.#log.note(change, link.userId, ACTION);
    const token = this.#log.issue(change, link);
    this.#log.replaceEarlier(change, link, token);
    return token;
  }
}
