import type { ReactNode } from "react";
import { Link, redirect, useLocation } from "react-router";
import { Card } from "#app/components/card.tsx";
import { Field } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { submit } from "#app/lib/api.server.ts";
import { backToLogin, forgetChallenge, readChallenge } from "#app/lib/login/flow.server.ts";
import { readAnySession } from "#app/lib/login/session.server.ts";
import { returnPath } from "#app/lib/redirects.ts";
import { m } from "#messages/two-factor/en.ts";
import { AppError } from "#server/platform/errors.ts";
import type { Route } from "./+types/challenge.ts";

/** Back leads here after the login is over. */
export const middleware: Route.MiddlewareFunction[] = [
  async (args) => {
    if (args.request.method !== "GET" || readChallenge(args)) return;
    if (await readAnySession(args)) throw redirect(returnPath(args.url.searchParams));
    throw backToLogin(args, "expired");
  },
];

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.twoFactor
      .verify({ challenge: readChallenge(args), code: field("code") })
      .catch((error: unknown) => {
        if (!(error instanceof AppError && error.reason === "INVALID_TOKEN")) throw error;
        // No code can work now, so this form would be a dead end.
        forgetChallenge(args);
        throw backToLogin(args, "expired");
      });
    forgetChallenge(args);
    return redirect(returnPath(args.url.searchParams));
  });
}

export default function Challenge(): ReactNode {
  return (
    <Page isNarrow title={m.enterYourCode()}>
      <Card>
        <Form>
          <Field
            name="code"
            label={m.code()}
            autoComplete="one-time-code"
            required
            autoFocus
            hint={m.codeHint()}
          />
          <Submit>{m.verify()}</Submit>
        </Form>
        <p className="text-xs text-muted">{m.ifSomeoneElseTurnedItOn()}</p>
      </Card>
      <Link to={`/auth/login${useLocation().search}`} className="link justify-self-center text-sm">
        {m.backToLogin()}
      </Link>
    </Page>
  );
}
