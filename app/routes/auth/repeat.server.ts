import { eq } from "drizzle-orm";
import { pageContext, type RouteArgs } from "#app/lib/context.server.ts";
import { Accounts } from "#server/auth/accounts.ts";
import { AuthService, type PasswordAttempt } from "#server/auth/auth-service.ts";
import { invalidCredentials } from "#server/auth/errors.ts";
import { normalizeEmail } from "#server/auth/fields.ts";
import { linkWasUsed } from "#server/auth/links/tokens.ts";
import { identities } from "#server/auth/schema.ts";
import { Change } from "#server/platform/change.ts";
import { Container } from "#server/platform/container.ts";
import { isTrueInD1 } from "#server/platform/db.ts";
import { AppError } from "#server/platform/errors.ts";
import { Throttle } from "#server/platform/throttle.ts";

// Without JavaScript a form can be sent twice. The browser then shows the second answer, which is an error.

export const isRefusal = (error: unknown, reason: string) =>
  error instanceof AppError && error.reason === reason;

/** Whether the account was made in the last minute, and after the form was drawn. */
export async function wasJustRegistered(
  { context }: RouteArgs,
  typed: string,
  drawnAt: string,
): Promise<boolean> {
  const { container } = context.get(pageContext);
  const account = await container
    .get(Accounts)
    .find(eq(identities.email, normalizeEmail(typed) ?? ""));
  return (
    !!account &&
    !!drawnAt &&
    account.createdAt.getTime() >= Math.max(Number(drawnAt), container.inSeconds(-60).getTime())
  );
}

/** Rethrows the error of a used link, unless this very form has just used it. */
export async function unlessPasswordIsSet(
  { context, url }: RouteArgs,
  error: unknown,
  email: string,
  password: string,
): Promise<void> {
  const token = /(\w+)\/?$/.exec(url.pathname)?.[1] ?? "";
  const { container } = context.get(pageContext);
  if (
    !isRefusal(error, "INVALID_TOKEN") ||
    !(await isRepeat(container, token, { email, password }))
  )
    throw error;
}

/** Whether this link was just used, and set this password. That counts as a login attempt. */
async function isRepeat(
  container: Container,
  token: string,
  attempt: PasswordAttempt,
): Promise<boolean> {
  const wasUsed = container.get(Throttle).isUsedUp(linkWasUsed(token));
  if (!(await isTrueInD1(container.db, wasUsed))) return false;
  const change = new Change(container);
  try {
    await container
      .get(AuthService)
      .checkPassword(change, { ...attempt, afterFailures: invalidCredentials });
  } catch (error) {
    if (error instanceof AppError) return false;
    throw error;
  }
  await change.commit();
  return true;
}
