import { UsersRound } from "lucide-react";
import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { List, Row } from "#app/components/list.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Page } from "#app/components/page.tsx";
import { Search } from "#app/components/search.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { rich } from "#app/lib/language.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { readShownOnce, showOnce } from "#app/lib/shown-once.server.ts";
import { m } from "#messages/scim/en.ts";
import { MAPPABLE_ROLES } from "#server/orgs/admission.ts";
import { requireOrg } from "../orgs/current-org.server.ts";
import { RoleForm } from "../orgs/role-form.tsx";
import type { Route } from "./+types/directory.ts";
import { saveMapping } from "./save-mapping.server.ts";
import { TokensCard } from "./tokens-card.tsx";

export async function loader(args: Route.LoaderArgs) {
  const { id: orgId, name } = requireOrg(args, "org:secure");
  const params = args.url.searchParams;
  const search = params.get("q") ?? "";
  const [summary, users, groups] = await load(args, ({ scim }) =>
    Promise.all([
      scim.get({ orgId }),
      scim.listUsers({ orgId, cursor: params.get("cursor"), query: search.slice(0, 254) }),
      scim.listGroups({ orgId, cursor: params.get("groups") }),
    ]),
  );
  return {
    ...summary,
    users,
    groups,
    name,
    search,
    roles: MAPPABLE_ROLES,
    made: await readShownOnce<string>(args),
  };
}

export function action(args: Route.ActionArgs) {
  const orgId = requireOrg(args, "org:secure").id;
  return submit(args, async (api, field) => {
    const { scim } = api;
    switch (field("intent")) {
      case "createToken":
        return showOnce(args, (await scim.createToken({ orgId })).token);
      case "revokeToken":
        await scim.revokeToken({ orgId, tokenId: field("tokenId") });
        return redirectWithFlash(args, m.isRevoked(), args.url.pathname);
      case "mapGroup":
        // Or a stale page would undo what another owner has saved since.
        if (field("role") === field.optional("from"))
          return redirectWithFlash(args, m.roleUnchanged({ name: field("name") }));
        return saveMapping(args, api, field("groupId"), field("role"));
      default:
        throw unknownIntent();
    }
  });
}

export default function Directory({ loaderData }: Route.ComponentProps): ReactNode {
  const { name, users, userCount, groups, groupCount, roles, search, calls } = loaderData;
  return (
    <Page title={m.title()} description={name}>
      <TokensCard {...loaderData} />
      <Card title={m.usersTitle({ count: userCount })}>
        {userCount > 0 && <Search label={m.search()} value={search} />}
        <List empty={userCount > 0 ? m.noMatches() : m.noUsersYet()} emptyIcon={UsersRound}>
          {users.items.map(({ id, userName, isActive, userId, loggedInAt }) => (
            <Row
              key={id}
              title={<bdi>{userName}</bdi>}
              badge={!isActive && m.inactive()}
              tone="warning"
              details={
                loggedInAt
                  ? rich(m.loggedIn, { time: <Time iso={loggedInAt} /> })
                  : userId
                    ? m.neverLoggedIn()
                    : m.unmatched()
              }
            />
          ))}
        </List>
        <NextPage cursor={users.nextCursor} />
      </Card>
      <Card title={m.groupsTitle({ count: groupCount })} description={m.groupsDescription()}>
        <List empty={m.noGroupsYet()}>
          {groups.items.map(({ id, displayName, role }) => (
            <Row key={id} title={<bdi>{displayName}</bdi>}>
              <RoleForm
                hidden={{ intent: "mapGroup", groupId: id, name: displayName }}
                name={displayName}
                roles={roles}
                stored={role ?? ""}
                none={m.noRole()}
              />
            </Row>
          ))}
        </List>
        <NextPage cursor={groups.nextCursor} param="groups" />
      </Card>
      <Card title={m.callsTitle()} description={m.callsDescription()}>
        <List empty={m.noCallsYet()}>
          {calls.map(({ request, status, detail, createdAt }, at) => (
            <Row
              key={at}
              title={
                <code translate="no" className="text-xs break-all">
                  {request}
                </code>
              }
              badge={String(status)}
              tone={status < 400 ? "success" : "danger"}
              details={
                <>
                  {detail && (
                    <span lang="en" className="block">
                      {detail}
                    </span>
                  )}
                  <Time iso={createdAt} />
                </>
              }
            />
          ))}
        </List>
      </Card>
    </Page>
  );
}
