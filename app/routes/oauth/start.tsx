import type { ReactNode } from "react";
import { Link } from "react-router";
import { Page } from "#app/components/page.tsx";
import { submit } from "#app/lib/api.server.ts";
import { readRememberMe, wantedPath } from "#app/lib/login/flow.server.ts";
import { redirectIfSignedIn } from "#app/lib/login/session.server.ts";
import { m } from "#messages/oauth/en.ts";
import type { Route } from "./+types/start.ts";
import { Leaving } from "./leaving.tsx";

/** Reached by Back. */
export const middleware: Route.MiddlewareFunction[] = [redirectIfSignedIn];

export function action(args: Route.ActionArgs) {
  return submit(args, (api, field) => {
    return api.oauth.start({
      provider: args.params.provider,
      inviteCode: field("inviteCode"),
      redirect: wantedPath(args),
      switchAccount: args.url.searchParams.get("again") === "other",
      ...readRememberMe(field),
    });
  });
}

export default function Start({ actionData }: Route.ComponentProps): ReactNode {
  return (
    <Page isNarrow title={m.loggingIn()}>
      {actionData && "url" in actionData && <Leaving url={actionData.url} />}
      <Link to="/auth/login" className="link justify-self-center text-sm">
        {m.backToLogin()}
      </Link>
    </Page>
  );
}
