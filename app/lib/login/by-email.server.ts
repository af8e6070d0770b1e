// What the pages share that log in by proof of an email.
import { redirect } from "react-router";
import { wouldReclaim } from "#server/auth/errors.ts";
import { isReclaimable } from "#server/auth/login/by-proven-email.ts";
import { AppError } from "#server/platform/errors.ts";
import { pageContext, type RouteArgs } from "../context.server.ts";
import { withReturn } from "../redirects.ts";
import { readInviteCode, readSignUpFields, takeReturn } from "./flow.server.ts";

/** What a form with `SignUpFields`, `InviteCodeField` and `ReclaimWarning` sent. */
export function readAnswers(args: RouteArgs, field: (name: string) => string) {
  return {
    inviteCode: readInviteCode(args, field),
    fields: readSignUpFields(args, field),
    askFirst: !!field("askFirst"),
  };
}

/** The text for `ReclaimWarning`. It shows that an account exists, so the reader must have proved `email`. */
export async function findReclaimWarning(
  { context }: RouteArgs,
  email: string,
): Promise<string | undefined> {
  const isAtRisk = await isReclaimable(context.get(pageContext).container, email);
  return isAtRisk ? wouldReclaim().message : undefined;
}

/** Asks whose an unsettled account is. Either answer logs them in, so they need not come back to this page. */
export function askIfUnsettled(args: RouteArgs): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof AppError && error.reason === "ACCOUNT_UNSETTLED")) throw error;
    throw redirect(withReturn(String(error.data.setupPage), takeReturn(args)));
  };
}
