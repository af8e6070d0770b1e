import type { ReactNode } from "react";
import { redirect, useLocation } from "react-router";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { RememberMe } from "#app/components/remember-me.tsx";
import { SignUpFields } from "#app/components/sign-up-fields.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import {
  readRememberMe,
  readSignUpFields,
  takeReturn,
  welcomeBack,
} from "#app/lib/login/flow.server.ts";
import { withReturn } from "#app/lib/redirects.ts";
import { m } from "#messages/magic-links/en.ts";
import { findLink } from "#server/auth/links/tokens.ts";
import { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import { AppError } from "#server/platform/errors.ts";
import type { Route } from "./+types/verify.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export async function loader(args: Route.LoaderArgs) {
  const { token } = args.params;
  const { container } = args.context.get(pageContext);
  const fields = describeSignUpFields(container);
  return {
    needsInvite: !!container.settings.REGISTRATION_INVITE_CODE,
    link: await load(args, (api) => api.auth.checkLink({ purpose: "magic-link", token })),
    fields,
    asksForFields: fields.length > 0 && !(await findLink(container, "magic-link", token))?.userId,
  };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) =>
    welcomeBack(
      args,
      await api.magicLink
        .verify({
          token: args.params.token,
          inviteCode: field("inviteCode"),
          fields: readSignUpFields(args, field),
          ...readRememberMe(field),
        })
        .catch((error: unknown) => {
          if (!(error instanceof AppError && error.reason === "ACCOUNT_UNSETTLED")) throw error;
          // Either answer logs them in, so there is no need to come back to this link.
          throw redirect(withReturn(String(error.data.setupPage), takeReturn(args)));
        }),
    ),
  );
}

export default function UseLink({
  loaderData: { link, fields, needsInvite, asksForFields },
  actionData,
}: Route.ComponentProps): ReactNode {
  const { search } = useLocation();
  if (!link) {
    return (
      <DeadLink>
        <ButtonLink to={`/auth/magic-link${search}`}>{m.getNewLink()}</ButtonLink>
      </DeadLink>
    );
  }
  // An invitation stands in for the invite code, so only an error shows that it is needed.
  const wasRefused = Object.keys(actionData?.failure.fieldErrors ?? {}).length > 0;
  return (
    <Page isNarrow title={m.finishLoggingIn()} description={m.loggingInAs({ email: link.email })}>
      <Card>
        <Form>
          {(asksForFields || wasRefused) && <SignUpFields fields={fields} />}
          {wasRefused && needsInvite && <InviteCodeField />}
          <RememberMe />
          <Submit>{m.logIn()}</Submit>
        </Form>
      </Card>
    </Page>
  );
}
