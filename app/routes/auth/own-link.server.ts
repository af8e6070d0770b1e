import { redirect } from "react-router";
import { load } from "#app/lib/api.server.ts";
import type { RouteArgs } from "#app/lib/context.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { withArrival } from "#app/lib/redirects.ts";

type LinkArgs = RouteArgs & { params: { token: string } };

/** An emailed link shows that its reader has the inbox. `isOwn` says that they have the account too. */
export async function readLink(args: LinkArgs, purpose: string) {
  const input = { purpose, token: args.params.token };
  const session = await readAnySession(args);
  const [link, isOwn] = await load(args, (api) =>
    Promise.all([api.auth.checkLink(input), !!session && api.auth.isOwnLink(input)]),
  );
  const loginPath = withArrival("/auth/login", "", {
    again: session && "other",
    redirect: args.url.pathname + args.url.search,
    // The link of a move goes to an email that cannot log in yet.
    email: purpose === "verify-email" ? link?.email : null,
  });
  return { link, isOwn, loginPath, user: session?.user };
}

/** Sends anyone but the account's holder to log in, and then back here. */
export async function requireOwnLink(args: LinkArgs, purpose: string): Promise<void> {
  const { link, isOwn, loginPath } = await readLink(args, purpose);
  if (link && !isOwn) throw redirect(loginPath);
}
