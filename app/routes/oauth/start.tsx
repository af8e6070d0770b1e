import type { ReactNode } from "react";
import { Link } from "react-router";
import { Page } from "#app/components/page.tsx";
import { submit } from "#app/lib/api.server.ts";
import { rememberReturn } from "#app/lib/sign-in.server.ts";
import type { Route } from "./+types/start.ts";
import { Leaving } from "./leaving.tsx";

export function action(args: Route.ActionArgs) {
  return submit(args, (api, field) => {
    rememberReturn(args);
    return api.oauth.start({ provider: args.params.provider, inviteCode: field("inviteCode") });
  });
}

export default function Start({ actionData }: Route.ComponentProps): ReactNode {
  return (
    <Page isNarrow title="Logging in">
      {actionData && "url" in actionData && <Leaving url={actionData.url} />}
      <Link to="/auth/login" className="link">
        Back to log in
      </Link>
    </Page>
  );
}
