// Removes what an intruder may have left in an account, as rules.ts lists it.
import { not, sql } from "drizzle-orm";
import { currentLocale } from "#messages/words.ts";
import type { Change } from "../../platform/change.ts";
import type { Container } from "../../platform/container.ts";
import { Throttle } from "../../platform/throttle.ts";
import { type Account, Accounts } from "../accounts.ts";
import {
  credentials,
  type CredentialType,
  everyRow,
  kindOf,
  type Matches,
} from "../credentials.ts";
import { moveNotFinal } from "../errors.ts";
import { linksEnded } from "../links/revoked.ts";
import { markVerified } from "../links/verification.ts";
import { forgetPasswordGuesses } from "../login/password-guesses.ts";
import { SecurityNotices } from "../notices.ts";
import { tenancyOf } from "../tenancy.ts";
import { restoreLanguage } from "./language.ts";
import { logOutEverywhere } from "./log-out-everywhere.ts";
import { type RecoveryCause, rulesFor } from "./rules.ts";
import {
  clearUndoLog,
  disableUndoLinks,
  hasUndoLinkElsewhere,
  spendUndoLink,
  type UndoLink,
  wasAddedSince,
} from "./undo-log.ts";
import { isLoginMethod, type Item, type Plan } from "./what-stays.ts";

interface Options extends Partial<Plan> {
  /** For an undo: the link, which this uses up. */
  link?: UndoLink;
  keepSessionId?: string;
}

/** Adds to `change` all that rules.ts lists for `cause`. Gives the new security stamp. */
export function recover(
  container: Container,
  change: Change,
  cause: RecoveryCause,
  account: Account,
  options: Options = {},
): string {
  const { link, items = [], isUnsettled, keepSessionId } = options;
  const rules = rulesFor(cause, isUnsettled);
  if (rules.language === "earlier") restoreLanguage(container, change, account.id);
  if (rules.language === "callers" && account.locale)
    container.get(Accounts).update(change, account.id, { locale: currentLocale() });
  if (link) spendUndoLink(container, change, link);
  for (const type of container.runtime.all(credentials)) {
    const rule = rules[kindOf(type)];
    const remove = (matches: Matches) => change.add(...type.remove(account.id, matches, container));
    if (rule === "all") remove(everyRow);
    if (rule === "recent") remove(wasAddedSince(account.id, type.action));
    if (rule?.endsWith("Kept")) remove(pickUnkept(container, type, account.id, items));
  }
  if (rules.undoLinks === "all") clearUndoLog(container, change, account.id);
  if (rules.undoLinks === "sameEmail")
    disableUndoLinks(container, change, account.id, account.email);
  return logOutEverywhere(container, change, account.id, keepSessionId);
}

/** A recovery that gives the account to whoever reads its inbox. Gives the account as it will be. */
export function recoverForInboxOwner(
  container: Container,
  change: Change,
  account: Account,
  passwordHash: string | null,
  { cause = "reset", ...options }: Options & { cause?: RecoveryCause } = {},
): Account {
  const { id: userId, email, emailVerifiedAt } = account;
  const throttle = container.get(Throttle);
  container.get(Accounts).update(change, userId, { passwordHash });
  tenancyOf(container.runtime).loginRule?.onHandOver(change, userId, container);
  // Nobody has shown that they own an unverified email, so whatever is there may be a stranger's.
  const securityStamp = recover(
    container,
    change,
    emailVerifiedAt ? cause : "reclaim",
    account,
    options,
  );
  // A stranger may have moved their own account here, and could take it back with the owner's data in it.
  if (options.isUnsettled)
    change.require(not(hasUndoLinkElsewhere(container, userId, email)), () =>
      moveNotFinal(container.config.auth.undoDays),
    );
  markVerified(container, change, account);
  container.get(SecurityNotices).refill(change, { userId, email });
  forgetPasswordGuesses(container, change, email);
  // Or each reset would allow the next, without limit. A reclaim happens once.
  if (emailVerifiedAt && cause !== "reclaim")
    throttle.clear(change, [linksEnded(container, userId)]);
  const verifiedAt = emailVerifiedAt ?? container.now();
  return { ...account, passwordHash, securityStamp, emailVerifiedAt: verifiedAt };
}

/** It goes by what stays, so whatever an intruder has added since `items` were read ends too. */
export function pickUnkept(
  container: Container,
  type: CredentialType,
  userId: string,
  items: Item[],
): Matches {
  const wasAdded = wasAddedSince(userId, type.action);
  if (!type.list) return isLoginMethod(kindOf(type)) ? wasAdded : everyRow;
  const listed = items.find((it) => it.action === type.action);
  const kept = items.filter((it) => it.action === type.action && it.stays);
  const refs = sql`(select value from json_each(${JSON.stringify(kept.map((it) => it.ref))}))`;
  // With no `ref`, a user has one of them at most.
  const isOnlyOneUnkept = listed ? sql`${Number(!listed.stays)}` : wasAdded();
  return (ref) => (ref ? sql`${ref} not in ${refs}` : isOnlyOneUnkept);
}
