import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { InviteCodeField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { SignUpFields } from "#app/components/sign-up-fields.tsx";
import { submit } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { readSignUpFields, welcomeBack } from "#app/lib/login/flow.server.ts";
import { m } from "#messages/oauth/en.ts";
import { describeSignUpFields } from "#server/auth/sign-up-policy.ts";
import type { Route } from "./+types/finish.ts";

export function loader({ context }: Route.LoaderArgs) {
  return describeSignUpFields(context.get(pageContext).container);
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const answers = { inviteCode: field("inviteCode"), fields: readSignUpFields(args, field) };
    const { provider, token } = args.params;
    const signedIn = token
      ? await api.oauth.confirmAddress({ provider, token, ...answers })
      : await api.oauth.finishSignUp({ provider, ...answers });
    return welcomeBack(args, signedIn);
  });
}

export default function Finish({
  loaderData: fields,
  actionData,
}: Route.ComponentProps): ReactNode {
  return (
    <Page isNarrow title={m.finishSigningUp()}>
      <Card>
        <Form>
          <SignUpFields fields={fields} />
          {actionData?.failure.fieldErrors.inviteCode && <InviteCodeField />}
          <Submit>{m.createAccount()}</Submit>
        </Form>
      </Card>
    </Page>
  );
}
