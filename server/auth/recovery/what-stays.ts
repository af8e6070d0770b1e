// Lists what has been added to an account, and decides which of it a reset or an undo keeps.
import { and, eq, not } from "drizzle-orm";
import type { Container } from "../../platform/container.ts";
import { sha256 } from "../../platform/crypto.ts";
import { isTrueInD1 } from "../../platform/db.ts";
import { isOnFreePlan } from "../../platform/env.ts";
import { type Account, Accounts } from "../accounts.ts";
import {
  credentials,
  type CredentialType,
  everyRow,
  kindOf,
  type StoredCredential,
} from "../credentials.ts";
import { identities } from "../schema.ts";
import { type CredentialKind, rulesFor } from "./rules.ts";
import { type UndoLink, wasAddedSince } from "./undo-log.ts";
import { hasOldFactor, isHeldByCaller, isUnsettledAccount } from "./unsettled-accounts.ts";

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

export interface Item extends StoredCredential {
  id: string;
  action: string;
  kind?: CredentialKind;
  /** False if the rules alone decide. */
  isAsked: boolean;
  stays: boolean;
}

export interface Plan {
  items: Item[];
  /** Whether a stranger may have made the account, and so all that it has. */
  isUnsettled: boolean;
}

export const isLoginMethod = (kind: CredentialKind): boolean =>
  kind === "loginMethods" || kind === "twoFactorLogins";

/** With the time, since a provider that is connected again has the same `ref`. */
export function itemId(action: string, { ref, createdAt }: StoredCredential): string {
  return sha256(`${action} ${ref} ${createdAt.getTime()}`).slice(0, 16);
}

/** What ends and what stays at a reset, or at an undo by `link`. `keep` has the ids that a form sent. */
export async function planRecovery(
  container: Container,
  { userId, email }: { userId: string; email: string },
  { link, keep }: { link?: UndoLink; keep?: string[] } = {},
): Promise<Plan> {
  const holder = { id: userId, email };
  const [account, isUnsettled, isFactorOld, ...lists] = await Promise.all([
    container.get(Accounts).find(eq(identities.id, userId)),
    isTrueInD1(
      container.db,
      and(isUnsettledAccount(holder), not(isHeldByCaller(container, holder))),
    ),
    isTrueInD1(container.db, hasOldFactor(container, userId)),
    ...container.runtime.all(credentials).map((it) => listItems(container, it, userId, link)),
  ]);
  if (!account) return { items: [], isUnsettled };
  const cause = link ? "undo" : account.emailVerifiedAt ? "reset" : "reclaim";
  const rules = rulesFor(cause, isUnsettled);
  const isGuarded = isUnsettled ? isFactorOld : account.hasSecondFactor;

  const items = lists.flat().flatMap(({ isLogged, ...item }): Item[] => {
    const { kind } = item;
    const rule = rules[kind];
    if (!rule) return [];
    if (rule === "all" || (link && isLogged)) return [{ ...item, isAsked: false, stays: false }];
    const isRecent = wasAddedLately(container, item, isLogged, account);
    // With a second factor on, the inbox alone may remove no more than an undo link could.
    const isLocked = kind === "twoFactorLogins" && isGuarded && !isRecent && !isLogged;
    if (isLocked || !rule.endsWith("Kept")) return [{ ...item, isAsked: false, stays: true }];
    const isKeptByDefault =
      kind === "memberships" || (isLoginMethod(kind) && !isRecent && !isUnsettled);
    return [{ ...item, isAsked: true, stays: keep?.includes(item.id) ?? isKeptByDefault }];
  });
  return { items, isUnsettled };
}

/** What ends whatever the form says. */
export const pickUnasked = (items: Item[]): Item[] =>
  items.filter((it) => !it.isAsked && !it.stays);

/** The form's list. It starts ticked as a call with no `keep` would leave it. */
export async function listKeepable(
  container: Container,
  to: { userId: string; email: string },
  link?: UndoLink,
): Promise<Keepable[]> {
  const { items } = await planRecovery(container, to, { link });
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

async function listItems(
  container: Container,
  type: CredentialType,
  userId: string,
  link?: UndoLink,
) {
  const { action } = type;
  const wasAdded = wasAddedSince(userId, action, link);
  const listing = type.list?.(userId, everyRow, container);
  // The Free plan is short of calls, not of time: a page plans twice, and most lists are empty.
  if (isOnFreePlan(container.env) && !(await listing)?.length) return [];
  const [all = [], logged = []] = await Promise.all([
    listing,
    type.list?.(userId, wasAdded, container),
  ]);
  return all.map((row) => ({
    ...row,
    id: itemId(action, row),
    action,
    kind: kindOf(type),
    isLogged: logged.some((it) => it.ref === row.ref),
  }));
}

/** By the row's own date, since the undo log lacks what an import added. */
function wasAddedLately(
  container: Container,
  { createdAt }: StoredCredential,
  isLogged: boolean,
  account: Account,
): boolean {
  // The method with which the owner signed up, or reclaimed the account, is no intruder's.
  const cameWithAccount = [account.createdAt, account.emailVerifiedAt].some(
    (time) => time && Math.abs(createdAt.getTime() - time.getTime()) < SAME_REQUEST_MS,
  );
  const since = container.inSeconds(-container.config.auth.undoDays * 24 * 3600);
  return createdAt > since && (isLogged || !cameWithAccount);
}
