import { Blocks } from "lucide-react";
import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Code } from "#app/components/code.tsx";
import { List, Row } from "#app/components/list.tsx";
import { Page } from "#app/components/page.tsx";
import { Short } from "#app/components/short.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { pageContext, sessionContext, type WithOrganizations } from "#app/lib/context.server.ts";
import { rich } from "#app/lib/language.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/mcp/en.ts";
import { resourceOf } from "#server/mcp/urls.ts";
import type { Route } from "./+types/settings.ts";
import { labelOf } from "./scope-labels.server.ts";

export async function loader(args: Route.LoaderArgs) {
  const apps = await load(args, (api) => api.connectedApp.list());
  const { organizations }: WithOrganizations = args.context.get(sessionContext);
  return {
    apps: apps.map((app) => ({
      ...app,
      orgName: organizations?.find((it) => it.id === app.orgId)?.name,
      shutOutOf: organizations?.filter((it) => app.orgsNeedingLogin?.includes(it.id)),
      scopes: app.scopes.map((it) => labelOf(args, it)),
    })),
    url: resourceOf(args.context.get(pageContext).container),
  };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async ({ connectedApp }, field) => {
    await connectedApp.revoke({ id: field("id") });
    return redirectWithFlash(args, m.isRevoked(), args.url.pathname);
  });
}

export default function ConnectedApps({ loaderData }: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.title()} description={m.description()}>
      <Card>
        <List empty={m.noAppYet()} emptyIcon={Blocks}>
          {loaderData.apps.map(
            ({ id, name, place, scopes, orgName, createdAt, lastUsedAt, shutOutOf }) => (
              <Row
                key={id}
                icon={<Blocks />}
                title={<bdi>{name}</bdi>}
                badge={place}
                tone="neutral"
                details={
                  <>
                    <span className="block">{[orgName ?? [], scopes].flat().join(" · ")}</span>
                    <span className="block">
                      {rich(m.connectedOn, { time: <Time iso={createdAt} /> })}
                    </span>
                    {lastUsedAt
                      ? rich(m.lastUsed, { time: <Time iso={lastUsedAt} /> })
                      : m.notUsedYet()}
                    {shutOutOf?.map((org) => (
                      <span key={org.id} className="block text-danger">
                        {m.isShutOut({ orgName: org.name })}
                      </span>
                    ))}
                  </>
                }
              >
                <AreYouSure
                  label={<Short full={m.revokeNamed({ name })}>{m.revoke()}</Short>}
                  intent="revoke"
                  hidden={{ id }}
                  warning={m.revokeWarning({ name })}
                >
                  {m.yesRevoke()}
                </AreYouSure>
              </Row>
            ),
          )}
        </List>
      </Card>
      <Card title={m.connectTitle()} description={m.howToConnect()}>
        <Code>{loaderData.url}</Code>
      </Card>
    </Page>
  );
}
