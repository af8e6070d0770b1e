import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { MailboxLink } from "#app/components/mailbox-link.tsx";
import { Page } from "#app/components/page.tsx";
import { ReclaimWarning } from "#app/components/reclaim-warning.tsx";
import { SignUpFields } from "#app/components/sign-up-fields.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { findReclaimWarning, readAnswers } from "#app/lib/login/by-email.server.ts";
import { failWithPlace } from "#app/lib/login/place.server.ts";
import { withArrival } from "#app/lib/redirects.ts";
import { m } from "#messages/sso/en.ts";
import { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import type { Route } from "./+types/finish.ts";
import { arrive } from "./arrive.server.ts";

export async function loader(args: Route.LoaderArgs) {
  const { container } = args.context.get(pageContext);
  const waiting = await load(args, (api) =>
    api.sso
      .getWaiting({ orgId: args.params.orgId })
      .catch((error: unknown) => failWithPlace(args, error)),
  );
  const warning = await findReclaimWarning(args, waiting.email);
  const needsCode =
    !!container.settings.REGISTRATION_INVITE_CODE && !container.config.sso.domainsReplaceInviteCode;
  return { ...waiting, warning, fields: describeSignUpFields(container), needsCode };
}

export function action(args: Route.ActionArgs) {
  const { orgId, token } = args.params;
  return submit(args, async (api, field) => {
    if (field("intent") === "link") return arrive(args, await api.sso.link({ orgId }));
    return arrive(args, await api.sso.finish({ orgId, token, ...readAnswers(args, field) }));
  });
}

export default function Finish({ loaderData, params }: Route.ComponentProps): ReactNode {
  const { email, orgName, needsLink, isLoggedIn, wasMailed, fields, needsCode, warning } =
    loaderData;
  // To keep an unverified account, its user logs in and passes the provider again, which mails a link.
  const start = withArrival(`/auth/sso/${params.orgId}`, "", {
    redirect: loaderData.redirect,
    email,
  });
  if (!needsLink)
    return (
      <Page isNarrow title={warning ? m.finishLoggingIn() : m.signUpTitle()} description={email}>
        <Card>
          <Form>
            <ReclaimWarning email={email} warning={warning} returnTo={start} />
            {!warning && <SignUpFields fields={fields} />}
            {!warning && needsCode && <InviteCodeField required={false} />}
            <Submit>{warning ? m.continue() : m.createAccount()}</Submit>
          </Form>
        </Card>
      </Page>
    );
  return (
    <Page isNarrow title={m.linkTitle()} description={m.linkDescription({ email, orgName })}>
      <Card>
        {params.token || isLoggedIn ? (
          <Form hidden={{ intent: params.token ? "finish" : "link" }}>
            <Submit>{m.linkMyAccount()}</Submit>
          </Form>
        ) : (
          <>
            <p className="text-sm">
              {wasMailed ? m.openTheMailedLink() : m.logInToConfirm()}{" "}
              {wasMailed && <MailboxLink />}
            </p>
            <ButtonLink
              to={withArrival("/auth/login", "", {
                again: "other",
                email,
                redirect: `/auth/sso/${params.orgId}/finish`,
              })}
              variant="secondary"
            >
              {m.logInAnotherWay()}
            </ButtonLink>
          </>
        )}
      </Card>
    </Page>
  );
}

export { Failure as ErrorBoundary } from "./failure.tsx";
