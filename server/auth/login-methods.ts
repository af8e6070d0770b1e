// Defines a login method, and has the shared rules for adding, using and removing one.
import { and, eq, getTableName, isNotNull, lte, or, sql, type SQL } from "drizzle-orm";
import { read, type Text } from "#messages/words.ts";
import type { Change } from "../platform/change.ts";
import type { Config } from "../platform/config.ts";
import { Service } from "../platform/container.ts";
import { hasRow } from "../platform/db.ts";
import type { Extension } from "../platform/extensions.ts";
import { Accounts } from "./accounts.ts";
import { AuditLog } from "./audit.ts";
import {
  credentials,
  type CredentialType,
  kindOf,
  storedIn,
  type UsersTable,
} from "./credentials.ts";
import { invalidCredentials, lastLoginMethod } from "./errors.ts";
import { securityNoticeEmail } from "./links/emails.ts";
import type { SignIn } from "./login/result.ts";
import { type Recipient, SecurityNotices } from "./notices.ts";
import { identities } from "./schema.ts";
import { type SignInOptions, SignInService } from "./sign-in.ts";

interface LoginMethod<Table extends UsersTable> extends Pick<CredentialType, "action" | "prove"> {
  table: Table;
  label: (row: Table["$inferSelect"]) => string;
  /** Whether a login with it needs no second factor, as with a passkey. */
  isBothFactors?: boolean;
  isOn?: (config: Config) => boolean;
}

/** The short form of `credentials.add`, for a login method that has a table of its own. */
export function loginMethod<Table extends UsersTable>(method: LoginMethod<Table>): Extension {
  const { table, label, isBothFactors, isOn = () => true, ...type } = method;
  const hasOne = (config: Config, ...where: (SQL | undefined)[]) =>
    isOn(config) ? hasRow(table, and(...where)) : undefined;
  return credentials.add({
    ...type,
    ...storedIn(table, label),
    kind: isBothFactors ? "twoFactorLogins" : "loginMethods",
    canLogIn: (userId, { config }) => hasOne(config, eq(table.userId, userId)),
    hasBothFactors: (config, time) =>
      isBothFactors
        ? hasOne(config, eq(table.userId, identities.id), time && lte(table.createdAt, time))
        : undefined,
  });
}

/** For a login method that needs only the account's inbox, so that every user has it and it stores nothing. */
export function inboxLoginMethod(action: string, isOn: (config: Config) => boolean): Extension {
  return credentials.add({
    action,
    remove: () => [],
    canLogIn: (_userId, { config }) => (isOn(config) ? sql`true` : undefined),
  });
}

export function hasPassword(userId: string): SQL {
  return hasRow(identities, and(eq(identities.id, userId), isNotNull(identities.passwordHash)));
}

export class LoginMethods extends Service {
  /** Records a new credential, and emails the user an undo link. `ref` is the id of its row. */
  add(
    change: Change,
    user: Required<Recipient>,
    {
      sentence,
      detail,
      ...undo
    }: { action: string; ref?: string; sentence: Text; detail?: string },
  ): void {
    this.#requireUndoable(undo);
    this.container.get(AuditLog).record(change, user.userId, undo.action, detail);
    this.container
      .get(SecurityNotices)
      .send(change, user, () => securityNoticeEmail(read(sentence)), { undo });
  }

  /** Logs in the user of `row`, once they have proved that they hold it. It commits `change`. */
  async signIn(
    change: Change,
    table: UsersTable,
    row: { id: string | number; userId: string },
    options: Omit<SignInOptions, "hasBothFactors">,
  ): Promise<SignIn> {
    const type = this.container.runtime.all(credentials).find((it) => it.table === table);
    if (!type) throw new Error(`Register ${getTableName(table)} with loginMethod().`);
    const account = await this.container.get(Accounts).find(eq(identities.id, row.userId));
    if (!account) throw invalidCredentials();
    // A recovery may have removed it since it was read.
    change.require(
      hasRow(table, and(eq(table.id, row.id), eq(table.userId, row.userId))),
      invalidCredentials,
    );
    const hasBothFactors = kindOf(type) === "twoFactorLogins";
    return this.container
      .get(SignInService)
      .signIn(change, account, { ...options, hasBothFactors });
  }

  /**
   * Records `action`, and tells the user what happened. For a removal, which has no undo. It skips the quota
   * of security emails, so that an intruder cannot protect what they added: each addition has paid already.
   */
  recordRemoval(
    change: Change,
    user: { userId: string; email: string },
    action: string,
    sentence: Text,
    detail?: string | SQL,
  ): void {
    this.container.get(AuditLog).record(change, user.userId, action, detail);
    this.container
      .get(SecurityNotices)
      .send(change, user, () => securityNoticeEmail(read(sentence)), { isExempt: true });
  }

  /** Requires that a login method is left. Add it after a removal, so that two cannot race. */
  requireOneLeft(change: Change, userId: string): void {
    const others = this.container.runtime
      .all(credentials)
      .map((type) => type.canLogIn?.(userId, this.container));
    change.require(sql`${or(hasPassword(userId), ...others)}`, lastLoginMethod);
  }

  /** Or "This was not me" would succeed, and leave the intruder's credential in place. */
  #requireUndoable({ action, ref }: { action: string; ref?: string }): void {
    // Every recovery replaces the password.
    if (action === "password.added") return;
    const type = this.container.runtime.all(credentials).find((it) => it.action === action);
    if (!type) throw new Error(`Register "${action}" with loginMethod() or credentials.add().`);
    if (type.table && !ref) throw new Error(`Pass the id of the new row as ref, for "${action}".`);
  }
}
