import type { ReactNode } from "react";
import { isRouteErrorResponse, redirect } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { MailboxLink } from "#app/components/mailbox-link.tsx";
import { Page } from "#app/components/page.tsx";
import { RememberMe } from "#app/components/remember-me.tsx";
import { load } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { welcomeBack } from "#app/lib/login/flow.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/oauth/en.ts";
import { findOrigin } from "#server/oauth/flow.ts";
import { AppError } from "#server/platform/errors.ts";
import type { Route } from "./+types/callback.ts";

export async function loader(args: Route.LoaderArgs): Promise<Response> {
  const { provider } = args.params;
  const { container } = args.context.get(pageContext);
  const origin = findOrigin(container, args.url.searchParams.get("state") ?? "");
  if (origin && origin !== args.url.origin)
    return redirect(origin + args.url.pathname + args.url.search);
  const result = await load(args, (api) =>
    api.oauth.complete({ provider, query: args.url.search }).catch(async (error: unknown) => {
      if (!(error instanceof AppError)) throw error;
      if (error.data.needsSignUpFields) throw redirect(`/auth/oauth/${provider}/finish`);
      if (error.reason !== "INVALID_TOKEN") throw error;
      // Back leads here again, with an answer that has been used.
      if (await readAnySession(args)) throw redirect("/dashboard");
      throw error;
    }),
  );
  return result.linked === undefined
    ? welcomeBack(args, result)
    : redirectWithFlash(args, m.isConnected({ linked: result.linked }), "/settings/connections");
}

export function ErrorBoundary({ error, params }: Route.ErrorBoundaryProps): ReactNode {
  const {
    message,
    reason,
    mailedTo,
    redirect: wanted,
  } = (isRouteErrorResponse(error) ? error.data : {}) as {
    message?: string;
    reason?: string;
    mailedTo?: string;
    redirect?: string;
  };
  if (mailedTo) {
    return (
      <Page isNarrow title={m.checkYourInbox()} description={m.openLinkHere({ email: mailedTo })}>
        <MailboxLink />
      </Page>
    );
  }
  const back = new URLSearchParams({ redirect: wanted ?? "/dashboard" });
  const isWrongAccount = reason === "WRONG_USER";
  return (
    <Page isNarrow title={m.didNotWork()} description={message ?? m.tryAgainSoon()}>
      <Card>
        {reason === "INVALID_INVITE_CODE" && (
          <Form action={`/auth/oauth/${params.provider}?again=other&${back}`}>
            <InviteCodeField />
            <RememberMe />
            <Submit>{m.continue()}</Submit>
          </Form>
        )}
        <ButtonLink
          to={isWrongAccount ? `/auth/login?again&${back}` : "/auth/login"}
          variant="secondary"
        >
          {isWrongAccount ? m.tryAgain() : m.goBack()}
        </ButtonLink>
      </Card>
    </Page>
  );
}
