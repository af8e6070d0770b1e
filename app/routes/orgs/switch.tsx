import type { ReactNode } from "react";
import { Link } from "react-router";
import { Card } from "#app/components/card.tsx";
import { ActionButton } from "#app/components/form.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Page } from "#app/components/page.tsx";
import { Search } from "#app/components/search.tsx";
import { Short } from "#app/components/short.tsx";
import { submit } from "#app/lib/api.server.ts";
import { sessionContext } from "#app/lib/context.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/orgs/en.ts";
import type { Route } from "./+types/switch.ts";
import { pageOf, searchOrgs } from "./many-orgs.ts";
import { OrgList } from "./org-list.tsx";
import { orgPath } from "./org-path.ts";

export function loader({ context, url }: Route.LoaderArgs) {
  const search = url.searchParams.get("q") ?? "";
  const found = searchOrgs(context.get(sessionContext).organizations, search);
  return { search, ...pageOf(found, url) };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    await api.org.switch({ orgId: field("orgId") || null });
    const org = args.context
      .get(sessionContext)
      .organizations.find(({ id }) => id === field("orgId"));
    return redirectWithFlash(
      args,
      org ? m.switchedTo({ name: org.name }) : m.switchedToPersonal(),
      org ? orgPath(org) : "/dashboard",
    );
  });
}

export default function Switch({
  loaderData: { search, items, nextCursor },
}: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.switchOrganisation()}>
      <Card>
        <Search label={m.findOrganisation()} value={search} />
        <OrgList
          organizations={items}
          empty={search ? m.noOrganisationMatches() : m.noOrganisationYet()}
          actions={({ id, name }) => (
            <ActionButton hidden={{ orgId: id }}>
              <Short full={m.switchToNamed({ name })}>{m.switchButton()}</Short>
            </ActionButton>
          )}
        />
        <NextPage cursor={nextCursor} />
        {/* The page of an organisation that has gone leads here. */}
        <Link to="/deleted-orgs" className="link justify-self-start text-sm">
          {m.deletedOrganisationsLink()}
        </Link>
      </Card>
    </Page>
  );
}
