import type { ReactNode } from "react";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { DeadLink } from "#app/components/dead-link.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { welcomeBack } from "#app/lib/sign-in.server.ts";
import type { Route } from "./+types/verify.ts";

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/revalidate.ts";

export function loader(args: Route.LoaderArgs) {
  return load(args, (api) =>
    api.auth.checkLink({ purpose: "magic-link", token: args.params.token }),
  );
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) =>
    welcomeBack(
      args,
      await api.magicLink.verify({ token: args.params.token, inviteCode: field("inviteCode") }),
    ),
  );
}

export default function UseLink({ loaderData: link, actionData }: Route.ComponentProps): ReactNode {
  if (!link) {
    return (
      <DeadLink>
        <ButtonLink to="/auth/magic-link">Get a new link</ButtonLink>
      </DeadLink>
    );
  }
  return (
    <Page isNarrow title="Finish logging in" description={`You are logging in as ${link.email}.`}>
      <Card>
        <Form>
          {actionData?.failure.fieldErrors.inviteCode && <InviteCodeField />}
          <Submit>Log in</Submit>
        </Form>
      </Card>
    </Page>
  );
}
