import type { ReactNode } from "react";
import { Link, redirect, useSearchParams } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { Card } from "#app/components/card.tsx";
import { EmailField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { PasswordField } from "#app/components/password-field.tsx";
import { redirectIfSignedIn, submit } from "#app/lib/api.server.ts";
import { returnPath, withReturn } from "#app/lib/redirects.ts";
import type { Route } from "./+types/login.ts";

export const middleware: Route.MiddlewareFunction[] = [redirectIfSignedIn];

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.auth.login({ email: field("email"), password: field("password") });
    return redirect(returnPath(args.url.searchParams));
  });
}

export default function Login({ actionData }: Route.ComponentProps): ReactNode {
  const [params] = useSearchParams();
  return (
    <Page isNarrow title="Log in">
      {params.has("logged-out") && !actionData && <Alert tone="success">You are logged out.</Alert>}
      <Card>
        <Form>
          <EmailField autoComplete="username" />
          <PasswordField />
          <Submit>Log in</Submit>
        </Form>
        <Link to="/auth/forgot-password" className="link justify-self-center text-sm">
          Forgot your password?
        </Link>
      </Card>
      <p className="text-center text-sm text-muted">
        New here?{" "}
        <Link to={withReturn("/auth/register", returnPath(params))} className="link">
          Create an account
        </Link>
      </p>
    </Page>
  );
}
