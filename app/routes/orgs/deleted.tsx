import { Building2 } from "lucide-react";
import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { ActionButton } from "#app/components/form.tsx";
import { List, Row } from "#app/components/list.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Page } from "#app/components/page.tsx";
import { Short } from "#app/components/short.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { rich } from "#app/lib/language.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/orgs/en.ts";
import type { Route } from "./+types/deleted.ts";
import { orgPath } from "./org-path.ts";

export function loader(args: Route.LoaderArgs) {
  return load(args, (api) => api.org.listDeleted({ cursor: args.url.searchParams.get("cursor") }));
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.org.restore({ orgId: field("orgId") });
    return redirectWithFlash(args, m.isRestored(), orgPath({ slug: field("orgId") }));
  });
}

export default function Deleted({
  loaderData: { items, nextCursor },
}: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.deletedOrganisations()} description={m.restoringExplained()}>
      <Card>
        <List empty={m.nothingToRestore()} emptyIcon={Building2}>
          {items.map(({ id, name, eraseAt }) => (
            <Row
              key={id}
              icon={<Building2 />}
              title={name}
              details={rich(m.willBeErased, { time: <Time iso={eraseAt} /> })}
            >
              <ActionButton hidden={{ orgId: id }}>
                <Short full={m.restoreNamed({ name })}>{m.restore()}</Short>
              </ActionButton>
            </Row>
          ))}
        </List>
        <NextPage cursor={nextCursor} />
      </Card>
    </Page>
  );
}
