import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/sign-in/en.ts";

/** "I did not sign up", for the page of a verification link. */
export function ReclaimCard({ description }: { description: string }): ReactNode {
  return (
    <Card title={m.wasItSomeoneElse()} description={description}>
      <Form hidden={{ intent: "reclaim" }}>
        <Submit variant="secondary">{m.iDidNotSignUp()}</Submit>
      </Form>
    </Card>
  );
}

/** For someone who has proved only the inbox of an unsettled account. `isOwn`: they have since logged in to it. */
export function WhoseAccount({
  email,
  isOwn,
  loginPath,
}: {
  email: string;
  isOwn: boolean;
  loginPath: string;
}): ReactNode {
  const { search } = useLocation();
  return (
    <Page isNarrow title={m.isThisYourAccount()} description={m.unsettledExplained({ email })}>
      <Card>
        {isOwn ? (
          <Form hidden={{ intent: "settle" }}>
            <Submit>{m.yesItIsMine()}</Submit>
          </Form>
        ) : (
          <>
            <ButtonLink to={loginPath}>{m.logInToKeep()}</ButtonLink>
            <p className="text-sm text-muted">{m.useItsPassword()}</p>
            <Link
              to={withArrival("/auth/forgot-password", search, { email })}
              className="link text-sm"
            >
              {m.forgotItsPassword()}
            </Link>
          </>
        )}
      </Card>
      {!isOwn && <ReclaimCard description={m.takeUnsettledOver()} />}
    </Page>
  );
}
