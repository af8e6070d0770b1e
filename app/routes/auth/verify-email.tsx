import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { confirm } from "#app/lib/notice.server.ts";
import type { Route } from "./+types/verify-email.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/revalidate.ts";

export function loader(args: Route.LoaderArgs) {
  return load(args, (api) =>
    api.auth.checkLink({ purpose: "verify-email", token: args.params.token }),
  );
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api) => {
    await api.auth.verifyEmail({ token: args.params.token });
    return confirm(args, "Your email address is verified.", "/dashboard");
  });
}

export default function VerifyEmail({ loaderData: link }: Route.ComponentProps): ReactNode {
  if (!link) {
    return (
      <DeadLink>
        <ButtonLink to="/auth/verify-email">Get a new link</ButtonLink>
      </DeadLink>
    );
  }
  // Mail scanners open links, so only the button spends this one.
  return (
    <Page
      isNarrow
      title="Verify your email address"
      description={`Confirm that you signed up as ${link.email}.`}
    >
      <Card>
        <Form>
          <Submit>Verify email</Submit>
        </Form>
      </Card>
    </Page>
  );
}
