import type { ReactNode } from "react";
import { Link, useLocation } from "react-router";
import { GoOnIfLoggedIn, ReplacesLogin } from "#app/components/already-logged-in.tsx";
import { Card } from "#app/components/card.tsx";
import { Field, InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { MailboxLink } from "#app/components/mailbox-link.tsx";
import { Page } from "#app/components/page.tsx";
import { ReclaimWarning } from "#app/components/reclaim-warning.tsx";
import { RememberMe } from "#app/components/remember-me.tsx";
import { SignUpFields } from "#app/components/sign-up-fields.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { askIfUnsettled, readAnswers } from "#app/lib/login/by-email.server.ts";
import { readRememberMe, welcomeBack } from "#app/lib/login/flow.server.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/email-codes/en.ts";
import { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import type { Route } from "./+types/enter.ts";
import { readChallenge } from "./challenge.server.ts";

export async function loader(args: Route.LoaderArgs) {
  const { container } = args.context.get(pageContext);
  const token = readChallenge(args);
  return {
    sent: await load(args, (api) => api.auth.checkLink({ purpose: "email-code", token })),
    needsInvite: !!container.settings.REGISTRATION_INVITE_CODE,
    fields: describeSignUpFields(container),
  };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) =>
    welcomeBack(
      args,
      await api.emailCode
        .verify({
          challenge: readChallenge(args),
          code: field("code"),
          ...readAnswers(args, field),
          ...readRememberMe(field),
        })
        .catch(askIfUnsettled(args)),
    ),
  );
}

export default function EnterCode({
  loaderData: { sent, fields, needsInvite },
  actionData,
}: Route.ComponentProps): ReactNode {
  const { search } = useLocation();
  const { user } = useRoot();
  // Only a right code shows whether the email is new, and so whether there is anything to ask.
  const isNew = Object.keys(actionData?.failure.fieldErrors ?? {}).some(
    (it) => !["code", "askFirst"].includes(it),
  );
  return (
    <Page isNarrow title={m.enterYourCode()} description={sent ? m.sentTo(sent) : m.codeIsDead()}>
      {sent && (
        <Card>
          <Form>
            <Field
              name="code"
              label={m.code()}
              autoCapitalize="characters"
              autoCorrect="off"
              spellCheck={false}
              autoComplete="one-time-code"
              autoFocus
              required
            />
            <ReplacesLogin email={sent.email} />
            <ReclaimWarning email={sent.email} />
            {isNew && <SignUpFields fields={fields} />}
            {isNew && needsInvite && (
              <InviteCodeField defaultValue={new URLSearchParams(search).get("invite") ?? ""} />
            )}
            <RememberMe />
            <Submit>{m.logIn()}</Submit>
          </Form>
          <MailboxLink />
        </Card>
      )}
      {!sent && user && (
        <Card>
          <GoOnIfLoggedIn />
        </Card>
      )}
      <Link to={`/auth/email-code${search}`} className="link justify-self-center text-sm">
        {m.getNewCode()}
      </Link>
    </Page>
  );
}
