import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { EmailField } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Empty } from "#app/components/list.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/orgs/en.ts";
import type { Route } from "./+types/stranded.ts";
import { pageOf } from "./many-orgs.ts";

export async function loader(args: Route.LoaderArgs) {
  const all = await load(args, (api) => api.org.listStranded({ userId: args.params.userId }));
  return pageOf(all, args.url);
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.org.appointOwner({ orgId: field("orgId"), email: field("email") });
    return redirectWithFlash(args, m.hasNewOwner());
  });
}

export default function Stranded({
  loaderData: { items: orgs, nextCursor },
}: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.organisationsWithoutOwner()} description={m.strandedExplained()}>
      {orgs.length === 0 && <Empty>{m.noneStranded()}</Empty>}
      {orgs.map(({ id, name }) => (
        <Card key={id} title={name}>
          <Form hidden={{ orgId: id }} className="grid max-w-md gap-4">
            <EmailField label={m.newOwnerEmail()} autoComplete="off" />
            <Submit>{m.makeOwner()}</Submit>
          </Form>
        </Card>
      ))}
      <NextPage cursor={nextCursor} />
    </Page>
  );
}
