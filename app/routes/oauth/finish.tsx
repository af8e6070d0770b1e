import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { ReclaimWarning } from "#app/components/reclaim-warning.tsx";
import { SignUpFields } from "#app/components/sign-up-fields.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { findReclaimWarning, readAnswers } from "#app/lib/login/by-email.server.ts";
import { welcomeBack } from "#app/lib/login/flow.server.ts";
import { findPlace, forgetPlace } from "#app/lib/login/place.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { m } from "#messages/oauth/en.ts";
import { emailField } from "#server/auth/fields.ts";
import { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import { provenEmailOf } from "#server/oauth/address-proof.ts";
import { openPending } from "#server/oauth/flow.ts";
import { providerNamed } from "#server/oauth/providers.ts";
import { PENDING_COOKIE } from "#server/oauth/trips.ts";
import type { Route } from "./+types/finish.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export function loader(args: Route.LoaderArgs) {
  const { container, cookies } = args.context.get(pageContext);
  return load(args, async () => {
    const provider = providerNamed(container, args.params.provider);
    const sealed = cookies.get(PENDING_COOKIE) ?? "";
    const pending = await openPending(container, provider, sealed).catch(() => undefined);
    const email = pending && emailField.safeParse(provenEmailOf(pending, args.params.token)).data;
    const warning = email && (await findReclaimWarning(args, email));
    return {
      email,
      warning,
      isNew: !warning && (await readAnySession(args))?.user.email !== email,
      fields: describeSignUpFields(container),
      backPath: findPlace(args) ?? "/auth/login",
    };
  });
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const answers = readAnswers(args, field);
    const { provider, token } = args.params;
    const signedIn = token
      ? await api.oauth.confirmAddress({ provider, token, ...answers })
      : await api.oauth.finishSignUp({ provider, ...answers });
    forgetPlace(args);
    return welcomeBack(args, signedIn);
  });
}

export default function Finish({
  loaderData: { email, warning, isNew, fields, backPath },
  actionData,
}: Route.ComponentProps): ReactNode {
  const back = (
    <ButtonLink to={backPath} variant="secondary">
      {m.goBack()}
    </ButtonLink>
  );
  if (!email)
    return (
      <Page isNarrow title={m.didNotWork()} description={!actionData && m.tripExpired()}>
        <Card>{back}</Card>
      </Page>
    );
  return (
    <Page isNarrow title={isNew ? m.finishSigningUp() : m.finishLoggingIn()} description={email}>
      <Card>
        <Form>
          <ReclaimWarning email={email} warning={warning} />
          {isNew && <SignUpFields fields={fields} />}
          {actionData?.failure.fieldErrors.inviteCode && <InviteCodeField />}
          <Submit>{isNew ? m.createAccount() : m.logIn()}</Submit>
        </Form>
        {back}
      </Card>
    </Page>
  );
}
