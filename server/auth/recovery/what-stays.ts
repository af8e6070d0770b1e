// Lists what has been added to an account, and decides which of it a reset or an undo keeps.
import { and, eq, not } from "drizzle-orm";
import { Service } from "../../platform/container.ts";
import { sha256 } from "../../platform/crypto.ts";
import { holds } from "../../platform/db.ts";
import { type Account, Accounts } from "../accounts.ts";
import { type Added, type Addition, additions, kindOf } from "../credentials.ts";
import { identities } from "../schema.ts";
import { type AdditionKind, rulesFor } from "./rules.ts";
import { type UndoLink, UndoLog } from "./undo-log.ts";
import { Unsettled } from "./unsettled-accounts.ts";

/** The rows that one request writes may differ this much in their time. */
const SAME_REQUEST_MS = 60_000;

/** Something that the form of a reset or an undo asks about. */
export interface Keepable {
  id: string;
  action: string;
  label: string;
  createdAt: string;
  isKeptByDefault: boolean;
}

export interface Item extends Added {
  id: string;
  action: string;
  /** False if the rules alone decide. */
  isAsked: boolean;
  stays: boolean;
}

export interface Plan {
  items: Item[];
  /** Whether a stranger may have made the account, and so all that it has. */
  isUnsettled: boolean;
}

export const isLoginMethod = (kind: AdditionKind): boolean =>
  kind === "loginMethods" || kind === "twoFactorLogins";

/** With the time, since a provider that is connected again has the same `ref`. */
export function itemId(action: string, { ref, createdAt }: Added): string {
  return sha256(`${action} ${ref} ${createdAt.getTime()}`).slice(0, 16);
}

export class Inventory extends Service {
  /** What ends and what stays at a reset, or at an undo by `link`. `keep` has the ids that a form sent. */
  async plan(
    { userId, email }: { userId: string; email: string },
    { link, keep }: { link?: UndoLink; keep?: string[] } = {},
  ): Promise<Plan> {
    const unsettled = this.container.get(Unsettled);
    const holder = { id: userId, email };
    const [account, isUnsettled, hasOldFactor, ...lists] = await Promise.all([
      this.container.get(Accounts).find(eq(identities.id, userId)),
      holds(this.db, and(unsettled.is(holder), not(unsettled.isHeldByCaller(holder)))),
      holds(this.db, unsettled.hasOldFactor(userId)),
      ...this.container.runtime.all(additions).map((it) => this.#list(it, userId, link)),
    ]);
    if (!account) return { items: [], isUnsettled };
    const cause = link ? "undo" : account.emailVerifiedAt ? "reset" : "reclaim";
    const rules = rulesFor(cause, isUnsettled);
    const isGuarded = isUnsettled ? hasOldFactor : account.hasSecondFactor;

    const items = lists.flat().flatMap(({ kind, isLogged, ...item }): Item[] => {
      const rule = rules[kind];
      if (!rule) return [];
      if (rule === "all" || (link && isLogged)) return [{ ...item, isAsked: false, stays: false }];
      const isRecent = this.#isRecent(item, isLogged, account);
      // With a second factor on, the inbox alone may remove no more than an undo link could.
      const isLocked = kind === "twoFactorLogins" && isGuarded && !isRecent && !isLogged;
      if (isLocked || !rule.endsWith("Kept")) return [{ ...item, isAsked: false, stays: true }];
      const isKeptByDefault =
        kind === "memberships" || (isLoginMethod(kind) && !isRecent && !isUnsettled);
      return [{ ...item, isAsked: true, stays: keep?.includes(item.id) ?? isKeptByDefault }];
    });
    return { items, isUnsettled };
  }

  /** The form's list. It starts ticked as a call with no `keep` would leave it. */
  async listKeepable(to: { userId: string; email: string }, link?: UndoLink): Promise<Keepable[]> {
    const { items } = await this.plan(to, { link });
    return items
      .filter((it) => it.isAsked)
      .map(({ id, action, label, createdAt, stays }) => ({
        id,
        action,
        label,
        createdAt: createdAt.toISOString(),
        isKeptByDefault: stays,
      }));
  }

  async #list(addition: Addition, userId: string, link?: UndoLink) {
    const { action } = addition;
    const wasAdded = this.container.get(UndoLog).wasAdded(userId, action, link);
    const [all = [], logged = []] = await Promise.all([
      addition.list?.(userId, () => undefined, this.container),
      addition.list?.(userId, wasAdded, this.container),
    ]);
    return all.map((row) => ({
      ...row,
      id: itemId(action, row),
      action,
      kind: kindOf(addition),
      isLogged: logged.some((it) => it.ref === row.ref),
    }));
  }

  /** By the row's own date, since the undo log lacks what an import added. */
  #isRecent({ createdAt }: Added, isLogged: boolean, account: Account): boolean {
    // The method with which the owner signed up, or reclaimed the account, is no intruder's.
    const cameWithAccount = [account.createdAt, account.emailVerifiedAt].some(
      (time) => time && Math.abs(createdAt.getTime() - time.getTime()) < SAME_REQUEST_MS,
    );
    const since = this.container.inSeconds(-this.config.auth.undoDays * 24 * 3600);
    return createdAt > since && (isLogged || !cameWithAccount);
  }
}
