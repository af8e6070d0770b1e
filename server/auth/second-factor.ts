// The extension points for two-factor authentication (2FA), and their SQL conditions.
import { and, eq, isNull, or, sql, type SQL, type SQLWrapper } from "drizzle-orm";
import { m } from "#messages/auth/en.ts";
import type { Change } from "../platform/change.ts";
import type { Config } from "../platform/config.ts";
import type { Container, Runtime } from "../platform/container.ts";
import { hasRow, holds } from "../platform/db.ts";
import { invalidInput } from "../platform/errors.ts";
import { ExtensionPoint } from "../platform/extensions.ts";
import { identities } from "./schema.ts";

export interface SecondFactor {
  /** The condition that a row of `identities` has it. It joins the account's query. */
  isOn: SQL;
  /** Adds a challenge to `change`, and returns the error that carries it to the caller. */
  challenge(
    change: Change,
    attempt: { userId: string; securityStamp: string; method: string },
    container: Container,
  ): Error;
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
    factors.map((it) => holds(db, hasRow(identities, and(eq(identities.id, userId), it.isOn)))),
  );
  return factors.filter((_, at) => areOn[at]);
}

/** Throws unless one of the user's second factors accepts `code`, which `change` then uses up. */
export async function spendCode(
  ...input: Parameters<Required<SecondFactor>["spendCode"]>
): Promise<void> {
  let error: unknown = invalidInput({ code: [m.noSecondFactor()] });
  for (const factor of await findFactors(input[3], input[1])) {
    try {
      if (factor.spendCode) return await factor.spendCode(...input);
    } catch (thrown) {
      error = thrown;
    }
  }
  throw error;
}

/** Whether a row of `identities` has 2FA on. */
export function hasSecondFactorColumn(runtime: Runtime): SQL<boolean> {
  // Not `0`: in a batch, a column with a number for a name is moved to the front.
  const isOn = or(...runtime.all(secondFactor).map((it) => it.isOn)) ?? sql`false`;
  return sql`${isOn}`.mapWith(Boolean);
}

/** The condition that a row of `identities` has a login method that is both factors, or had one at `time`. */
export const twoFactorWays = new ExtensionPoint<
  (config: Config, time?: SQLWrapper) => SQL | undefined
>();

/**
 * The condition that a password alone does not open a row of `identities`. With `time`, the factor must
 * be that old. It is undefined if the app offers no second factor.
 */
export function hasTwoFactors(runtime: Runtime, time?: SQLWrapper): SQL | undefined {
  const ways = or(...runtime.all(twoFactorWays).map((has) => has(runtime.app.config, time)));
  const isOn = or(
    ...runtime.all(secondFactor).map((it) => (time && it.wasOnAt?.(time)) ?? it.isOn),
  );
  return isOn && or(isOn, ways && and(isNull(identities.passwordHash), ways));
}
