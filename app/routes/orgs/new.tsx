import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { Field } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { submit } from "#app/lib/api.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/orgs/en.ts";
import type { Route } from "./+types/new.ts";
import { orgPath } from "./org-path.ts";

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const org = await field.once(() => api.org.create({ name: field("name"), switchTo: true }));
    return redirectWithFlash(args, m.organisationReady(), org ? orgPath(org) : "/dashboard");
  });
}

export default function NewOrg(): ReactNode {
  return (
    <Page isNarrow title={m.newOrganisation()} description={m.youWillOwnIt()}>
      <Card>
        <Form>
          <Field name="name" label={m.name()} autoComplete="organization" required />
          <Submit>{m.createOrganisation()}</Submit>
        </Form>
      </Card>
    </Page>
  );
}
