// Removes what an intruder may have left in an account, as recovery-rules.ts lists it.
import { not, sql } from "drizzle-orm";
import { currentLocale } from "#messages/words.ts";
import type { Change } from "../../platform/change.ts";
import { Service } from "../../platform/container.ts";
import { Throttle } from "../../platform/throttle.ts";
import { type Account, Accounts, linksEnded } from "../accounts.ts";
import { type Addition, additions, kindOf, type Matches } from "../credentials.ts";
import { moveNotFinal } from "../errors.ts";
import { EmailVerification } from "../links/verification.ts";
import { orgLoginRules } from "../tenancy.ts";
import { type RecoveryCause, rulesFor } from "./rules.ts";
import { type UndoLink, UndoLog } from "./undo-log.ts";
import { isLoginMethod, type Item, type Plan } from "./what-stays.ts";

interface Options extends Partial<Plan> {
  /** For an undo: the link, which this uses up. */
  link?: UndoLink;
  keepSessionId?: string;
}

export class Recovery extends Service {
  readonly #accounts = this.container.get(Accounts);
  readonly #log = this.container.get(UndoLog);
  readonly #additions = this.container.runtime.all(additions);

  /** Adds to `change` all that recovery-rules.ts lists for `cause`. Gives the new security stamp. */
  recover(change: Change, cause: RecoveryCause, account: Account, options: Options = {}): string {
    const { link, items = [], isUnsettled, keepSessionId } = options;
    const rules = rulesFor(cause, isUnsettled);
    if (rules.language === "earlier") this.#log.restoreLanguage(change, account.id);
    if (rules.language === "callers" && account.locale)
      this.#accounts.update(change, account.id, { locale: currentLocale() });
    if (link) this.#log.spend(change, link);
    for (const addition of this.#additions) {
      const rule = rules[kindOf(addition)];
      const remove = (matches: Matches) =>
        change.add(...addition.remove(account.id, matches, this.container));
      if (rule === "all") remove(() => undefined);
      if (rule === "recent") remove(this.#log.wasAdded(account.id, addition.action));
      if (rule?.endsWith("Kept")) remove(this.pickUnkept(addition, account.id, items));
    }
    if (rules.undoLinks === "all") this.#log.forget(change, account.id);
    if (rules.undoLinks === "sameEmail") this.#log.disable(change, account.id, account.email);
    return this.#accounts.endCredentials(change, account.id, keepSessionId);
  }

  /** A recovery that gives the account to whoever reads its inbox. Gives the account as it will be. */
  handOver(
    change: Change,
    account: Account,
    passwordHash: string | null,
    { cause = "reset", ...options }: Options & { cause?: RecoveryCause } = {},
  ): Account {
    const { id: userId, email, emailVerifiedAt } = account;
    const throttle = this.container.get(Throttle);
    this.#accounts.update(change, userId, { passwordHash });
    this.container.runtime.all(orgLoginRules)[0]?.onHandOver(change, userId, this.container);
    // Nobody has shown that they own an unverified email, so whatever is there may be a stranger's.
    const securityStamp = this.recover(
      change,
      emailVerifiedAt ? cause : "reclaim",
      account,
      options,
    );
    // A stranger may have moved their own account here, and could take it back with the owner's data in it.
    if (options.isUnsettled)
      change.require(not(this.#log.leadsElsewhere(userId, email)), () =>
        moveNotFinal(this.config.auth.undoDays),
      );
    this.container.get(EmailVerification).markVerified(change, account);
    // These counted guesses at a password that is now gone. Every other counter stays.
    throttle.clear(change, [
      throttle.limit("loginPerAddress", email),
      throttle.limit("loginPerAddressAndClient", email, throttle.client),
    ]);
    // Or each reset would allow the next, without limit. A reclaim happens once.
    if (emailVerifiedAt && cause !== "reclaim")
      throttle.clear(change, [linksEnded(this.container, userId)]);
    const verifiedAt = emailVerifiedAt ?? this.container.now();
    return { ...account, passwordHash, securityStamp, emailVerifiedAt: verifiedAt };
  }

  /** It goes by what stays, so whatever an intruder has added since `items` were read ends too. */
  pickUnkept(addition: Addition, userId: string, items: Item[]): Matches {
    const wasAdded = this.#log.wasAdded(userId, addition.action);
    if (!addition.list) return isLoginMethod(kindOf(addition)) ? wasAdded : () => undefined;
    const listed = items.find((it) => it.action === addition.action);
    const kept = items.filter((it) => it.action === addition.action && it.stays);
    const refs = sql`(select value from json_each(${JSON.stringify(kept.map((it) => it.ref))}))`;
    // With no `ref`, a user has one of them at most.
    const isOnlyOneUnkept = listed ? sql`${Number(!listed.stays)}` : wasAdded();
    return (ref) => (ref ? sql`${ref} not in ${refs}` : isOnlyOneUnkept);
  }
}
