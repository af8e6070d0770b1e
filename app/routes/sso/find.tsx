import type { ReactNode } from "react";
import { Link, redirectDocument } from "react-router";
import { CarriedEmailField, useArrival } from "#app/components/arrival.tsx";
import { Card } from "#app/components/card.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { RememberMe } from "#app/components/remember-me.tsx";
import { submit } from "#app/lib/api.server.ts";
import { readRememberMe } from "#app/lib/login/flow.server.ts";
import { m } from "#messages/sso/en.ts";
import type { Route } from "./+types/find.ts";

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const email = field("email");
    const { orgId } = await api.sso.find({ email });
    const { rememberMe } = readRememberMe(field);
    const query = {
      ...Object.fromEntries(args.url.searchParams),
      email,
      rememberMe: String(rememberMe),
    };
    return redirectDocument(`/auth/sso/${orgId}?${new URLSearchParams(query)}`);
  });
}

export default function FindProvider(): ReactNode {
  return (
    <Page isNarrow title={m.findTitle()} description={m.findDescription()}>
      <Card>
        <Form>
          <CarriedEmailField />
          <RememberMe />
          <Submit>{m.continue()}</Submit>
        </Form>
      </Card>
      <Link to={`/auth/login${useArrival()}`} className="link justify-self-center text-sm">
        {m.backToLogin()}
      </Link>
    </Page>
  );
}
