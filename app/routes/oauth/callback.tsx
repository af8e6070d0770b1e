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
import { failWithPlace, forgetPlace } from "#app/lib/login/place.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/oauth/en.ts";
import { findOrigin } from "#server/oauth/flow.ts";
import { AppError, forbidden } from "#server/platform/errors.ts";
import type { Route } from "./+types/callback.ts";

export async function loader(args: Route.LoaderArgs): Promise<Response> {
  const { provider } = args.params;
  const { container } = args.context.get(pageContext);
  const origin = findOrigin(container, args.url.searchParams.get("state") ?? "");
  if (origin && origin !== args.url.origin)
    return redirect(origin + args.url.pathname + args.url.search);
  const result = await load(args, (api) =>
    api.oauth
      .complete({ provider, query: args.url.search, askFirst: true })
      .catch((error: unknown) => {
        if (!(error instanceof AppError)) throw error;
        if (error.data.needsSignUpFields || error.reason === "ACCOUNT_UNVERIFIED")
          throw redirect(`/auth/oauth/${provider}/finish`);
        // A login would only lead back to this answer, which is used up.
        const isOut = error.reason === "NOT_SIGNED_IN";
        return failWithPlace(args, isOut ? forbidden(m.loggedOutMeanwhile()) : error);
      }),
  );
  forgetPlace(args);
  return result.linked === undefined
    ? welcomeBack(args, result)
    : redirectWithFlash(args, m.isConnected({ linked: result.linked }), "/settings/connections");
}

export function ErrorBoundary({ error, params }: Route.ErrorBoundaryProps): ReactNode {
  const {
    message,
    reason,
    mailedTo,
    backPath = "/auth/login",
  } = (isRouteErrorResponse(error) ? error.data : {}) as {
    message?: string;
    reason?: string;
    mailedTo?: string;
    backPath?: string;
  };
  if (mailedTo) {
    return (
      <Page isNarrow title={m.checkYourInbox()} description={m.openLinkHere({ email: mailedTo })}>
        <MailboxLink />
        <ButtonLink to={backPath} variant="secondary">
          {m.goBack()}
        </ButtonLink>
      </Page>
    );
  }
  const [, arrival = ""] = backPath.split("?");
  return (
    <Page isNarrow title={m.didNotWork()} description={message ?? m.tryAgainSoon()}>
      <Card>
        {reason === "INVALID_INVITE_CODE" && (
          <Form action={withArrival(`/auth/oauth/${params.provider}`, arrival, { again: "other" })}>
            <InviteCodeField />
            <RememberMe />
            <Submit>{m.continue()}</Submit>
          </Form>
        )}
        <ButtonLink to={backPath} variant="secondary">
          {reason === "WRONG_USER" ? m.tryAgain() : m.goBack()}
        </ButtonLink>
      </Card>
    </Page>
  );
}
