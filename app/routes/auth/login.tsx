import { type ReactNode, useEffect } from "react";
import { Link, redirect, useLocation, useSearchParams } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { CarriedEmailField, useArrival } from "#app/components/arrival.tsx";
import { Card } from "#app/components/card.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { HumanCheck } from "#app/components/human-check.tsx";
import { Page } from "#app/components/page.tsx";
import { PasswordField } from "#app/components/password-field.tsx";
import { RememberMe } from "#app/components/remember-me.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { afterCookieCheck, readRememberMe } from "#app/lib/login/flow.server.ts";
import { readAnySession, redirectIfSignedIn } from "#app/lib/login/session.server.ts";
import { returnPath } from "#app/lib/redirects.ts";
import { loadSlotData, serverSlots } from "#app/lib/slots.server.ts";
import { m } from "#messages/components/en.ts";
import { m as rare } from "#messages/sign-in/en.ts";
import { setConfirmingUser } from "#server/auth/login/same-account.ts";
import type { Route } from "./+types/login.ts";
import { OtherWays } from "./other-ways.tsx";

export const middleware: Route.MiddlewareFunction[] = [redirectIfSignedIn];

export async function loader(args: Route.LoaderArgs) {
  const query = args.url.searchParams;
  const user = query.has("again") ? (await readAnySession(args))?.user : undefined;
  const confirming = query.get("again") === "" ? user : undefined;
  setConfirmingUser(args.context.get(pageContext).cookies, confirming?.id);
  // Words that few visitors see come from here, to keep them out of this page's JavaScript.
  return {
    ...(await load(args, (api) => loadSlotData(api, "signInData"))),
    prompt: confirming && { title: rare.logInAgainTitle(), cancel: rare.cancel() },
    description: user && !confirming ? rare.replacesLogin(user) : undefined,
    note: findNote(query),
  };
}

function findNote(query: URLSearchParams) {
  if (query.has("expired")) return { tone: "warning", children: rare.loginExpired() } as const;
  if (query.has("logged-out")) return { tone: "success", children: rare.loggedOut() } as const;
  return undefined;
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

export default function Login({
  loaderData: { prompt, description, note },
  actionData,
}: Route.ComponentProps): ReactNode {
  const [params] = useSearchParams();
  const search = useArrival();
  useFragmentInReturn();
  return (
    <Page isNarrow title={prompt?.title ?? m.logInTitle()} description={description}>
      {note && !actionData && <Alert {...note} />}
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
        {!prompt && `${m.newHere()} `}
        <Link to={prompt ? returnPath(params) : `/auth/register${search}`} className="link">
          {prompt?.cancel ?? m.createAnAccount()}
        </Link>
      </p>
    </Page>
  );
}
