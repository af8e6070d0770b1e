import type { ReactNode } from "react";
import { Link } from "react-router";
import { useArrival } from "#app/components/arrival.tsx";
import { Page } from "#app/components/page.tsx";
import { submit } from "#app/lib/api.server.ts";
import { FORM_MARK } from "#app/lib/forms/marks.ts";
import { readInviteCode, readRememberMe, wantedPath } from "#app/lib/login/flow.server.ts";
import { keepPlace } from "#app/lib/login/place.server.ts";
import { redirectIfSignedIn } from "#app/lib/login/session.server.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/oauth/en.ts";
import type { Route } from "./+types/start.ts";
import { Leaving } from "./leaving.tsx";

/** Reached by Back. */
export const middleware: Route.MiddlewareFunction[] = [redirectIfSignedIn];

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const inviteCode = readInviteCode(args, field);
    const trip = await api.oauth.start({
      provider: args.params.provider,
      inviteCode,
      redirect: wantedPath(args),
      switchAccount: args.url.searchParams.get("again") === "other",
      ...readRememberMe(field),
    });
    const page = field(FORM_MARK) === "/auth/register" ? "/auth/register" : "/auth/login";
    const typed = { email: field("email") || undefined, invite: inviteCode };
    keepPlace(args, trip.url, withArrival(page, args.url.search, typed));
    return trip;
  });
}

export default function Start({ actionData }: Route.ComponentProps): ReactNode {
  return (
    <Page isNarrow title={m.loggingIn()}>
      {actionData && "url" in actionData && <Leaving url={actionData.url} />}
      <Link to={`/auth/login${useArrival()}`} className="link justify-self-center text-sm">
        {m.backToLogin()}
      </Link>
    </Page>
  );
}
