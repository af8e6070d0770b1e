import { Building2 } from "lucide-react";
import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { List, Row } from "#app/components/list.tsx";
import { Page } from "#app/components/page.tsx";
import { Short } from "#app/components/short.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { sessionContext } from "#app/lib/context.server.ts";
import { rich } from "#app/lib/language.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/sso/en.ts";
import type { Route } from "./+types/links.ts";

export const handle = { tab: "security" };

export async function loader(args: Route.LoaderArgs) {
  const { organizations, session } = args.context.get(sessionContext);
  // An owner whose provider is broken cannot open the organisation's other pages, so the way to its settings is here.
  const owned = organizations.filter(
    (it) => it.role === "OWNER" && session.orgsNeedingLogin?.includes(it.id),
  );
  return { links: await load(args, (api) => api.sso.listLinks()), owned };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.sso.unlink({ orgId: field("orgId") });
    return redirectWithFlash(args, m.isUnlinked());
  });
}

export default function Links({ loaderData: { links, owned } }: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.linksTitle()} description={m.linksDescription()}>
      <Card>
        <List empty={m.noLinkYet()} emptyIcon={Building2}>
          {links.map(({ orgId, orgName, createdAt }) => (
            <Row
              key={orgId}
              icon={<Building2 />}
              title={orgName}
              details={rich(m.linkedAt, { time: <Time iso={createdAt} /> })}
            >
              <AreYouSure
                label={<Short full={m.unlinkNamed({ orgName })}>{m.unlink()}</Short>}
                intent="unlink"
                hidden={{ orgId }}
                warning={m.unlinkWarning({ orgName })}
              >
                {m.yesUnlink()}
              </AreYouSure>
            </Row>
          ))}
        </List>
      </Card>
      {owned.map(({ id, name }) => (
        <Card key={id} title={name} description={m.brokenProviderAdvice()}>
          <ButtonLink to={`/orgs/${id}/sso`} variant="secondary">
            {m.openSettings()}
          </ButtonLink>
        </Card>
      ))}
    </Page>
  );
}
