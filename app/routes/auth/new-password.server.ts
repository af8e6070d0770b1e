import type { RouteArgs } from "#app/lib/context.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/sign-in/en.ts";

/** Ends a reset or an undo at the login page. Someone else may be logged in here, so it says whose it was. */
export async function goToLogin(args: RouteArgs, notice: string, email: string): Promise<Response> {
  const other = await readAnySession(args);
  const path = withArrival("/auth/login", args.url.search, { again: other && "other", email });
  return redirectWithFlash(
    args,
    other ? m.otherPasswordChanged({ email, otherEmail: other.user.email }) : notice,
    path,
  );
}
