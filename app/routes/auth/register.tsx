import type { ReactNode } from "react";
import { Link, useSearchParams } from "react-router";
import { CarriedEmailField, useArrival } from "#app/components/arrival.tsx";
import { Card } from "#app/components/card.tsx";
import { Field, InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { HumanCheck } from "#app/components/human-check.tsx";
import { Page } from "#app/components/page.tsx";
import { PasswordField } from "#app/components/password-field.tsx";
import { RememberMe } from "#app/components/remember-me.tsx";
import { SignUpFields } from "#app/components/sign-up-fields.tsx";
import { submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import {
  afterCookieCheck,
  readRememberMe,
  readSignUpFields,
  wantedPath,
} from "#app/lib/login/flow.server.ts";
import { redirectIfSignedIn } from "#app/lib/login/session.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { returnPath } from "#app/lib/redirects.ts";
import { loadSlotData } from "#app/lib/slots.server.ts";
import { m } from "#messages/sign-in/en.ts";
import { passwordRules } from "#server/auth/passwords.ts";
import { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import type { Route } from "./+types/register.ts";
import { OtherWays } from "./other-ways.tsx";
import { isRefusal, wasJustRegistered } from "./repeat.server.ts";

export const middleware: Route.MiddlewareFunction[] = [redirectIfSignedIn];

export async function loader({ context }: Route.LoaderArgs) {
  const { container, api } = context.get(pageContext);
  return {
    ...(await loadSlotData(api, "signInData")),
    fields: describeSignUpFields(container),
    rules: passwordRules(container),
    drawnAt: container.now().getTime(),
    needsInvite: !!container.settings.REGISTRATION_INVITE_CODE,
  };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const credentials = {
      email: field("email"),
      password: field("password"),
      ...readRememberMe(field),
    };
    const { config } = args.context.get(pageContext).container;
    try {
      await api.auth.register({
        ...credentials,
        name: field("name"),
        turnstileToken: field("turnstileToken"),
        inviteCode: field("inviteCode"),
        fields: readSignUpFields(args, field),
        // Otherwise they go there now, and not from their inbox.
        redirect: config.auth.requireVerifiedEmail ? wantedPath(args) : undefined,
      });
    } catch (error) {
      const isRepeat =
        isRefusal(error, "EMAIL_TAKEN") &&
        (await wasJustRegistered(args, credentials.email, field("drawnAt")));
      if (!isRepeat) throw error;
      await api.auth.login(credentials).catch(() => Promise.reject(error as Error));
    }
    return redirectWithFlash(
      args,
      m.accountReady(),
      afterCookieCheck(args, returnPath(args.url.searchParams)),
    );
  });
}

export default function Register({ loaderData }: Route.ComponentProps): ReactNode {
  const [params] = useSearchParams();
  const arrival = useArrival();
  return (
    <Page isNarrow title={m.createYourAccount()}>
      <Card>
        <Form id="sign-in">
          <input type="hidden" name="drawnAt" value={loaderData.drawnAt} />
          <Field name="name" label={m.nameOptional()} autoComplete="name" />
          <CarriedEmailField />
          <PasswordField rules={loaderData.rules} />
          <SignUpFields fields={loaderData.fields} />
          {loaderData.needsInvite && <InviteCodeField defaultValue={params.get("invite") ?? ""} />}
          <RememberMe />
          <HumanCheck action="register" />
          <Submit>{m.createAccount()}</Submit>
        </Form>
        <OtherWays form="sign-in" />
      </Card>
      <p className="text-center text-sm text-muted">
        {m.alreadyHaveAccount()}{" "}
        <Link to={`/auth/login${arrival}`} className="link">
          {m.logIn()}
        </Link>
      </p>
    </Page>
  );
}
