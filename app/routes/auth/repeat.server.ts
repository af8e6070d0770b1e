import { eq } from "drizzle-orm";
import { pageContext, type RouteArgs } from "#app/lib/context.server.ts";
import { Accounts } from "#server/auth/accounts.ts";
import { AuthService } from "#server/auth/auth-service.ts";
import { normalizeEmail } from "#server/auth/fields.ts";
import { identities } from "#server/auth/schema.ts";
import { AppError } from "#server/platform/errors.ts";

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
  const auth = context.get(pageContext).container.get(AuthService);
  if (!isRefusal(error, "INVALID_TOKEN") || !(await auth.isRepeat(token, { email, password })))
    throw error;
}
