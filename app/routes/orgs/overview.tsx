import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { Facts } from "#app/components/list.tsx";
import { Page } from "#app/components/page.tsx";
import type { Route } from "./+types/overview.ts";
import { requireOrg } from "./current-org.server.ts";

export function loader(args: Route.LoaderArgs) {
  return requireOrg(args);
}

export default function Overview({ loaderData: org }: Route.ComponentProps): ReactNode {
  return (
    <Page title={org.name}>
      <Card>
        {org.avatarUrl && (
          <img src={org.avatarUrl} alt="" className="size-14 rounded-lg object-cover" />
        )}
        <Facts facts={{ "Your role": org.role.toLowerCase(), Address: `/orgs/${org.slug}` }} />
      </Card>
    </Page>
  );
}
