import type { ReactNode } from "react";
import { ActivityList } from "#app/components/activity-list.tsx";
import { Card } from "#app/components/card.tsx";
import { Page } from "#app/components/page.tsx";
import { load } from "#app/lib/api.server.ts";
import { describeEntry } from "#app/lib/login/device.server.ts";
import { m } from "#messages/settings/en.ts";
import type { Route } from "./+types/activity.ts";

export async function loader(args: Route.LoaderArgs) {
  const cursor = args.url.searchParams.get("cursor");
  const { items, nextCursor } = await load(args, (api) => api.audit.list({ cursor }));
  return { items: items.map(describeEntry), nextCursor };
}

export default function Activity({ loaderData }: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.activity()} description={m.activityExplained()}>
      <Card>
        <ActivityList {...loaderData} />
      </Card>
    </Page>
  );
}
