import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { confirm } from "#app/lib/notice.server.ts";
import type { Route } from "./+types/change-email.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/revalidate.ts";

export function loader(args: Route.LoaderArgs) {
  return load(args, (api) =>
    api.auth.checkLink({ purpose: "change-email", token: args.params.token }),
  );
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api) => {
    await api.account.confirmEmailChange({ token: args.params.token });
    return confirm(args, "Your email address is changed.", "/dashboard");
  });
}

export default function ChangeEmail({ loaderData: link }: Route.ComponentProps): ReactNode {
  if (!link) {
    return (
      <DeadLink>
        <ButtonLink to="/settings/account">Get a new link</ButtonLink>
      </DeadLink>
    );
  }
  return (
    <Page
      isNarrow
      title="Confirm your new address"
      description={`From now on you will log in as ${link.email}.`}
    >
      <Card>
        <Form>
          <Submit>Use this address</Submit>
        </Form>
      </Card>
    </Page>
  );
}
