// The extension point for two-factor authentication (2FA), and its SQL conditions.
import { and, eq, isNull, or, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/auth/en.ts";
import type { Change } from "../platform/change.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { hasRow, isTrueInD1 } from "../platform/db.ts";
import { invalidInput } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { credentials } from "./credentials.ts";
import { identities } from "./schema.ts";

/** A login that has passed its first factor. */
export interface HalfLogin {
  userId: string;
  securityStamp: string;
  method: string;
  rememberMe: boolean;
}

export interface SecondFactor {
  /** The condition that a row of `identities` has it. It joins the account's query. */
  isOn: SQL;
  /** Adds a challenge to `change`, and returns the error that carries it to the caller. */
  challenge(change: Change, login: HalfLogin, container: Container): Error;
  /** The condition that it was on already at `time`. */
  wasOnAt?(time: SQLWrapper): SQL;
  /** The condition that the app requires it of a row of `identities`. */
  isRequired?(runtime: Runtime): SQL | undefined;
  /** The error for someone who must set it up first or, with `hasIt`, must show it. */
  setupRequired?(hasIt?: boolean): Error;
  /** Throws unless `code` is good, and makes `change` use it up. Each `counter` has its own guesses. */
  spendCode?(
    change: Change,
    userId: string,
    code: string,
    container: Container,
    counter?: string,
  ): Promise<void>;
}

export const secondFactor = new ExtensionPoint<SecondFactor>();

/** The second factors that a user may have on. With one registered, that costs no query. */
export async function findFactors(
  { runtime, db }: Container,
  userId: string,
): Promise<SecondFactor[]> {
  const factors = runtime.all(secondFactor);
  if (factors.length < 2) return factors;
  const areOn = await Promise.all(
    factors.map((it) =>
      isTrueInD1(db, hasRow(identities, and(eq(identities.id, userId), it.isOn))),
    ),
  );
  return factors.filter((_, at) => areOn[at]);
}

/** Tries each in turn, until one does not throw. If all do, it throws the last error. */
export async function untilAccepted<T>(
  checkers: T[],
  check: (checker: T) => Promise<void>,
): Promise<void> {
  let error: unknown = invalidInput({ code: [m.noSecondFactor()] });
  for (const checker of checkers) {
    try {
      return await check(checker);
    } catch (thrown) {
      error = thrown;
    }
  }
  throw error;
}

/** Throws unless one of the user's second factors accepts `code`, which `change` then uses up. */
export async function spendCode(
  ...input: Parameters<Required<SecondFactor>["spendCode"]>
): Promise<void> {
  const [, userId, , container] = input;
  const withCodes = (await findFactors(container, userId)).filter((it) => "spendCode" in it);
  return untilAccepted(withCodes, (factor) => factor.spendCode!(...input));
}

/** Whether a row of `identities` has 2FA on. */
export function hasSecondFactorColumn(runtime: Runtime): SQL<boolean> {
  // Not `0`: in a batch, a column with a number for a name is moved to the front.
  const isOn = or(...runtime.all(secondFactor).map((it) => it.isOn)) ?? sql`false`;
  return sql`${isOn}`.mapWith(Boolean);
}

/**
 * The condition that a password alone does not open a row of `identities`. With `time`, the factor must
 * be that old. It is undefined if the app offers no second factor.
 */
export function hasTwoFactors(runtime: Runtime, time?: SQLWrapper): SQL | undefined {
  const hasBothInOne = or(
    ...runtime.all(credentials).map((it) => it.hasBothFactors?.(runtime.app.config, time)),
  );
  const isOn = or(
    ...runtime.all(secondFactor).map((it) => (time && it.wasOnAt?.(time)) ?? it.isOn),
  );
  return isOn && or(isOn, hasBothInOne && and(isNull(identities.passwordHash), hasBothInOne));
}
