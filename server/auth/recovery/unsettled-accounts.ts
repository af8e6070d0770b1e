// Accounts whose email was verified by someone who did not show that they hold the account.
import { and, eq, gt, inArray, isNull, not, or, type SQL, sql } from "drizzle-orm";
import type { Change } from "../../platform/change.ts";
import { Service } from "../../platform/container.ts";
import { sha256 } from "../../platform/crypto.ts";
import { hasRow } from "../../platform/db.ts";
import { listSessionCookies, readDeviceCookie } from "../cookies.ts";
import { additions, kindOf } from "../credentials.ts";
import { KnownDevices } from "../login/known-devices.ts";
import { identities, sessions, unsettledEmails } from "../schema.ts";
import { hasSecondFactorColumn } from "../second-factor.ts";
import type { Credential } from "../sessions/read-credential.ts";
import { UndoLog } from "./undo-log.ts";

interface Holder {
  /** The user's id, or a subquery for it. */
  id: string | SQL;
  email: string;
}

function isRowOf({ id, email }: Holder): SQL | undefined {
  return and(eq(unsettledEmails.userId, id), eq(unsettledEmails.email, email));
}

/**
 * A stranger may have made such an account and still have its password (pre-hijacking). It is settled
 * once one request proves both the inbox and the account, or a recovery shuts the stranger out.
 */
export class Unsettled extends Service {
  /** The condition that the account is unsettled at this email. */
  is(account: Holder): SQL {
    return hasRow(unsettledEmails, isRowOf(account));
  }

  /** The condition that this request has a session of the account, or comes from a browser that had one. */
  isHeldByCaller({ id, email }: Holder, credential?: Credential): SQL {
    const { cookies } = this.container;
    const hashes = listSessionCookies(cookies).map((token) => sha256(token));
    if (credential && credential.kind !== "jwt") hashes.push(credential.tokenHash);
    const isCallers = and(
      eq(sessions.userId, id),
      isNull(sessions.actorId),
      isNull(sessions.limitedToOrgId),
      gt(sql`+${sessions.expiresAt}`, this.container.now().getTime()),
      or(
        inArray(sessions.tokenHash, hashes),
        credential?.kind === "jwt" ? eq(sessions.id, credential.sessionId) : undefined,
      ),
    );
    const device = cookies && readDeviceCookie({ cookies });
    const isKnown = this.container.get(KnownDevices).isKnown(device, email);
    return sql`(${or(hasRow(sessions, isCallers), isKnown)})`;
  }

  /** The condition that the user has a second factor that no undo link could remove. Then the inbox alone must not. */
  hasOldFactor(userId: string | SQL): SQL {
    const { runtime } = this.container;
    const areOld = runtime
      .all(additions)
      .filter((it) => kindOf(it) === "secondFactors")
      .map((it) => not(this.container.get(UndoLog).wasAdded(userId, it.action)()));
    return hasRow(
      identities,
      and(eq(identities.id, userId), hasSecondFactorColumn(runtime), ...areOld),
    );
  }

  /** Makes the account unsettled at this email, if `condition` is true at this point of `change`. */
  mark(change: Change, { id, email }: Holder, condition: SQL): void {
    const row = sql`select ${id}, ${email} where ${condition}`;
    change.add(this.db.insert(unsettledEmails).select(row).onConflictDoNothing());
  }

  settle(change: Change, account: Holder, condition?: SQL): void {
    change.add(this.db.delete(unsettledEmails).where(and(isRowOf(account), condition)));
  }
}
