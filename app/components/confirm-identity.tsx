import type { ReactNode } from "react";
import { Link, useLocation, useRouteLoaderData } from "react-router";
import type { Session } from "#app/lib/context.server.ts";
import type { FormFailure } from "#app/lib/form-failure.ts";
import { Card } from "./card.tsx";
import { Form, Submit } from "./form.tsx";
import { PasswordField } from "./password-field.tsx";

/** Asks for the password, and sends the refused form again along with it. */
export function ConfirmIdentity({ failure }: { failure: FormFailure }): ReactNode {
  const { pathname } = useLocation();
  const session = useRouteLoaderData<Session>("routes/private-layout");
  const hasPassword = session?.user.hasPassword ?? true;
  return (
    <Card title="Confirm that it is you" description="It is a while since you logged in.">
      {hasPassword && (
        <Form hidden={failure.values} className="grid max-w-md gap-4" reloadDocument>
          <PasswordField name="reauthPassword" label="Your password" />
          <Submit>Confirm and continue</Submit>
        </Form>
      )}
      <Link
        to={`/auth/login?again&${new URLSearchParams({ redirect: pathname })}`}
        className="link justify-self-start text-sm"
      >
        {hasPassword ? "Log in another way" : "Log in again"}
      </Link>
    </Card>
  );
}
