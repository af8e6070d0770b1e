import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { GoOnIfLoggedIn, ReplacesLogin } from "#app/components/already-logged-in.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { ReclaimWarning } from "#app/components/reclaim-warning.tsx";
import { RememberMe } from "#app/components/remember-me.tsx";
import { SignUpFields } from "#app/components/sign-up-fields.tsx";
import { submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { askIfUnsettled, findReclaimWarning, readAnswers } from "#app/lib/login/by-email.server.ts";
import { readRememberMe, welcomeBack } from "#app/lib/login/flow.server.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import { m } from "#messages/magic-links/en.ts";
import { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import { describeMagicLink } from "#server/magic-links/magic-links.ts";
import type { Route } from "./+types/verify.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export async function loader(args: Route.LoaderArgs) {
  const { container } = args.context.get(pageContext);
  const link = await describeMagicLink(container, args.params.token);
  return {
    link,
    warning: link && (await findReclaimWarning(args, link.email)),
    needsInvite: !!container.settings.REGISTRATION_INVITE_CODE,
    fields: describeSignUpFields(container),
  };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const input = {
      token: args.params.token,
      ...readAnswers(args, field),
      ...readRememberMe(field),
    };
    return welcomeBack(args, await api.magicLink.verify(input).catch(askIfUnsettled(args)));
  });
}

export default function UseLink({
  loaderData: { link, warning, fields, needsInvite },
  actionData,
}: Route.ComponentProps): ReactNode {
  const { search } = useLocation();
  const { user } = useRoot();
  if (!link) {
    return (
      <DeadLink>
        <GoOnIfLoggedIn />
        <ButtonLink to={`/auth/magic-link${search}`} variant={user ? "secondary" : "primary"}>
          {m.getNewLink()}
        </ButtonLink>
      </DeadLink>
    );
  }
  const { email, isNew } = link;
  // An invitation stands in for the invite code, so only an error shows that it is needed.
  const wasRefused = Object.keys(actionData?.failure.fieldErrors ?? {}).length > 0;
  return (
    <Page
      isNarrow
      title={m.finishLoggingIn()}
      description={isNew ? m.signingUpAs({ email }) : m.loggingInAs({ email })}
    >
      <Card>
        <Form>
          <ReplacesLogin email={email} />
          <ReclaimWarning email={email} warning={warning} />
          {isNew && <SignUpFields fields={fields} />}
          {isNew && wasRefused && needsInvite && (
            <InviteCodeField defaultValue={new URLSearchParams(search).get("invite") ?? ""} />
          )}
          <RememberMe />
          <Submit>{m.logIn()}</Submit>
        </Form>
      </Card>
    </Page>
  );
}
