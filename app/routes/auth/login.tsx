import { type ReactNode, useEffect } from "react";
import { Link, redirect, useLocation, useSearchParams } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { Card } from "#app/components/card.tsx";
import { CarriedEmailField, useSearchWithEmail } from "#app/components/carried-email.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { HumanCheck } from "#app/components/human-check.tsx";
import { Page } from "#app/components/page.tsx";
import { PasswordField } from "#app/components/password-field.tsx";
import { RememberMe } from "#app/components/remember-me.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { afterCookieCheck, readRememberMe } from "#app/lib/login/flow.server.ts";
import { readAnySession, redirectIfSignedIn } from "#app/lib/login/session.server.ts";
import { returnPath, withReturn } from "#app/lib/redirects.ts";
import { loadSlotData, serverSlots } from "#app/lib/slots.server.ts";
import { m } from "#messages/components/en.ts";
import { setConfirmingUser } from "#server/auth/login/same-account.ts";
import type { Route } from "./+types/login.ts";
import { OtherWays } from "./other-ways.tsx";

export const middleware: Route.MiddlewareFunction[] = [redirectIfSignedIn];

export async function loader(args: Route.LoaderArgs) {
  const session = args.url.searchParams.get("again") === "" ? await readAnySession(args) : null;
  setConfirmingUser(args.context.get(pageContext).cookies, session?.user.id);
  return load(args, (api) => loadSlotData(api, "signInData"));
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const other = serverSlots
      .flatMap((slots) => Object.entries(slots.logIn ?? {}))
      .find(([intent]) => intent === field("intent"))?.[1];
    if (other) await other(api, field);
    else
      await api.auth.login({
        email: field("email"),
        password: field("password"),
        turnstileToken: field("turnstileToken"),
        ...readRememberMe(field),
      });
    return redirect(afterCookieCheck(args, returnPath(args.url.searchParams)));
  });
}

/** A browser keeps a link's #fragment through the redirect to here, and only it knows of it. */
function useFragmentInReturn(): void {
  const { hash } = useLocation();
  const [params, setParams] = useSearchParams();
  useEffect(() => {
    const path = returnPath(params);
    if (hash && !path.includes("#"))
      setParams({ ...Object.fromEntries(params), redirect: path + hash }, { replace: true });
  }, [hash, params, setParams]);
}

export default function Login({ actionData }: Route.ComponentProps): ReactNode {
  const [params] = useSearchParams();
  const search = useSearchWithEmail();
  useFragmentInReturn();
  return (
    <Page isNarrow title={params.get("again") === "" ? m.logInAgainTitle() : m.logInTitle()}>
      {params.has("logged-out") && !actionData && <Alert tone="success">{m.loggedOut()}</Alert>}
      <Card>
        <Form id="sign-in">
          <CarriedEmailField autoComplete="username webauthn" />
          <PasswordField />
          <div className="flex flex-wrap justify-between gap-2">
            <RememberMe />
            <Link to={`/auth/forgot-password${search}`} className="link text-sm">
              {m.forgotYourPassword()}
            </Link>
          </div>
          {actionData && <HumanCheck action="login" />}
          <Submit>{m.logIn()}</Submit>
        </Form>
        <OtherWays form="sign-in" hasAccount />
      </Card>
      <p className="text-center text-sm text-muted">
        {m.newHere()}{" "}
        <Link to={withReturn("/auth/register", returnPath(params))} className="link">
          {m.createAnAccount()}
        </Link>
      </p>
    </Page>
  );
}
