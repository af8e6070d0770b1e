import type { ReactNode } from "react";
import { redirect, useLocation } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { takeReturn } from "#app/lib/login/flow.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { HOME, returnPath } from "#app/lib/redirects.ts";
import { m } from "#messages/sign-in/en.ts";
import { findLinksAccount } from "#server/auth/links/tokens.ts";
import type { Route } from "./+types/verify-email.ts";
import { readLink } from "./own-link.server.ts";
import { ReclaimCard, WhoseAccount } from "./whose-account.tsx";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export async function loader(args: Route.LoaderArgs) {
  const [{ user, ...state }, account] = await Promise.all([
    readLink(args, "verify-email"),
    findLinksAccount(args.context.get(pageContext).container, "verify-email", args.params.token),
  ]);
  // A verified account has such a link only when a login has found it unsettled.
  const isUnsettled = !!account?.emailVerifiedAt;
  // Logging in on the way here, by a magic link or after a reset, verifies by itself.
  return { ...state, isUnsettled, verifiedAddress: user?.emailVerified && user.email };
}

export function action(args: Route.ActionArgs) {
  const { token } = args.params;
  return submit(args, async (api, field) => {
    if (field("intent") === "reclaim") {
      await api.auth.reclaim({ token });
      const wanted = takeReturn(args);
      return wanted === HOME
        ? redirectWithFlash(args, m.accountIsYours(), "/settings/security")
        : redirectWithFlash(args, m.accountIsYoursElsewhere(), wanted);
    }
    const { link, isOwn, loginPath, user } = await readLink(args, "verify-email");
    if (link && !isOwn) return redirect(loginPath);
    // Sent twice, or from a second tab. The page then says who is verified.
    if (!link && user?.emailVerified) return redirect(args.url.pathname + args.url.search);
    await api.auth.verifyEmail({ token });
    const notice = field("intent") === "settle" ? m.accountSettled() : m.emailAddressVerified();
    return redirectWithFlash(args, notice, takeReturn(args));
  });
}

export default function VerifyEmail({ loaderData }: Route.ComponentProps): ReactNode {
  const { link, isOwn, loginPath, isUnsettled, verifiedAddress } = loaderData;
  const { search } = useLocation();
  if (!link && verifiedAddress) {
    return (
      <Page
        isNarrow
        title={m.addressVerified()}
        description={m.loggedInAs({ email: verifiedAddress })}
      >
        <Card>
          <ButtonLink to={returnPath(new URLSearchParams(search))}>{m.continue()}</ButtonLink>
        </Card>
      </Page>
    );
  }
  if (!link) {
    return (
      <DeadLink>
        <ButtonLink to={`/auth/verify-email${search}`}>{m.getNewLink()}</ButtonLink>
        <p className="text-sm text-muted">{m.resetShutsThemOut()}</p>
        <ButtonLink to={`/auth/forgot-password${search}`} variant="secondary">
          {m.resetThePassword()}
        </ButtonLink>
      </DeadLink>
    );
  }
  if (isUnsettled) return <WhoseAccount email={link.email} isOwn={isOwn} loginPath={loginPath} />;
  // Mail scanners open links, so only a button uses this one up.
  return (
    <Page
      isNarrow
      title={m.verifyEmailAddress()}
      description={m.confirmSignUp({ email: link.email })}
    >
      <Card>
        {isOwn ? (
          <Form>
            <Submit>{m.verifyEmail()}</Submit>
          </Form>
        ) : (
          <>
            <ButtonLink to={loginPath}>{m.logInToVerify()}</ButtonLink>
            <p className="text-sm text-muted">{m.useYourPassword()}</p>
          </>
        )}
      </Card>
      {!isOwn && <ReclaimCard description={m.takeAccountOver()} />}
    </Page>
  );
}
