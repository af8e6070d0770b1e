import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { EmailField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { submit } from "#app/lib/api.server.ts";
import { confirm } from "#app/lib/notice.server.ts";
import { rememberReturn } from "#app/lib/sign-in.server.ts";
import type { Route } from "./+types/request.ts";

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.magicLink.request({ email: field("email") });
    rememberReturn(args);
    return confirm(args, "A link is on its way. It works for 10 minutes.");
  });
}

export default function RequestLink(): ReactNode {
  return (
    <Page
      isNarrow
      title="Log in by email"
      description="We will send a link that logs you in, or signs you up."
    >
      <Card>
        <Form>
          <EmailField />
          <Submit>Send login link</Submit>
        </Form>
      </Card>
    </Page>
  );
}
