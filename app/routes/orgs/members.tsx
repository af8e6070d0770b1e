import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Avatar } from "#app/components/avatar.tsx";
import { Badge } from "#app/components/badge.tsx";
import { Card } from "#app/components/card.tsx";
import { Facts, List, Row, RowActions } from "#app/components/list.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Page } from "#app/components/page.tsx";
import { Search } from "#app/components/search.tsx";
import { Short } from "#app/components/short.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { pageContext } from "#app/lib/context.server.ts";
import { confirmMail, redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/orgs/en.ts";
import { ALL_ROLES, can, rolesAbove, rolesUpTo } from "#server/orgs/permissions.ts";
import { describeRole } from "#server/orgs/role-words.ts";
import type { Role } from "#server/orgs/schema.ts";
import type { Route } from "./+types/members.ts";
import { requireOrg } from "./current-org.server.ts";
import { Ends } from "./ends.tsx";
import { InvitationsCard } from "./invitations-card.tsx";
import { RoleForm } from "./role-form.tsx";
import { roleName } from "./role-name.ts";
import { saveRole } from "./save-role.server.ts";

export async function loader(args: Route.LoaderArgs) {
  const { id: orgId, name, role } = requireOrg(args);
  const query = args.url.searchParams;
  const search = query.get("q") ?? "";
  const mayRemove = can(role, "member:remove");
  const page = { cursor: query.get("cursor"), query: search.slice(0, 254) };
  const [members, removals, invitations] = await load(args, (api) =>
    Promise.all([
      api.member.list({ orgId, ...page }),
      mayRemove ? api.member.previewChange({ orgId, page }) : [],
      can(role, "invitation:read")
        ? api.invitation.list({ orgId, cursor: query.get("invited"), includeExpired: true })
        : null,
    ]),
  );
  const now = args.context.get(pageContext).container.now().toISOString();
  return {
    name,
    members,
    ends: Object.fromEntries(removals.filter((it) => it.ends[0]).map((it) => [it.userId, it.ends])),
    invitations: invitations && {
      ...invitations,
      items: invitations.items.map((it) => ({ ...it, isExpired: it.expiresAt <= now })),
      roles: can(role, "invitation:create") ? rolesUpTo(role) : [],
      mayCancel: can(role, "invitation:cancel"),
    },
    search,
    roles: rolesUpTo(role),
    above: rolesAbove(role),
    explained: Object.fromEntries(ALL_ROLES.map((it) => [roleName(it), describeRole(it)])),
    mayUpdate: can(role, "member:update"),
    mayRemove,
  };
}

export function action(args: Route.ActionArgs) {
  const orgId = requireOrg(args).id;
  return submit(args, async (api, field) => {
    const [userId, role] = [field("userId"), field("role") as Role];
    switch (field("intent")) {
      case "invite":
      case "sendAgain": {
        const replaces = field.optional("invitationId");
        const email = field("email");
        const sent = await field.once(() =>
          api.invitation.create({ orgId, email, role, replaces }),
        );
        return confirmMail(args, m.invitationSent(sent ?? { email }));
      }
      case "cancel":
        await api.invitation.cancel({ orgId, invitationId: field("invitationId") });
        return redirectWithFlash(args, m.invitationCancelled());
      case "updateRole":
        return saveRole(args, api, { userId, role, from: field("from") });
      case "remove":
        await api.member.remove({ orgId, userId });
        return redirectWithFlash(args, m.memberRemoved({ email: field("email") }));
      default:
        throw unknownIntent();
    }
  });
}

export default function Members({ loaderData }: Route.ComponentProps): ReactNode {
  const { name, members, ends, invitations, search, roles, above, mayUpdate, mayRemove } =
    loaderData;
  const { user } = useAuth();
  return (
    <Page title={m.members()} description={name}>
      <Card>
        <Search label={m.searchLabel()} value={search} />
        <List empty={m.noMatches()}>
          {members.items.map(({ userId, email, role, ...member }) => (
            <Row
              key={userId}
              icon={<Avatar name={member.name ?? email} />}
              title={
                <>
                  {member.name ?? email} {userId === user.id && <Badge>{m.you()}</Badge>}
                </>
              }
              badge={member.isGuest && m.guest()}
              tone="neutral"
              details={member.name && email}
            >
              <RowActions>
                {mayUpdate && !above.includes(role) ? (
                  <RoleForm
                    hidden={{ intent: "updateRole", userId }}
                    name={email}
                    roles={roles}
                    stored={role}
                  />
                ) : (
                  <Badge tone="neutral">{roleName(role)}</Badge>
                )}
                {mayRemove && (
                  <div className="flex justify-end has-[[open]]:w-full sm:min-w-22">
                    {!above.includes(role) && userId !== user.id && (
                      <AreYouSure
                        label={<Short full={m.removeMember({ email })}>{m.remove()}</Short>}
                        intent="remove"
                        hidden={{ userId, email }}
                        warning={
                          <>
                            <p>{m.removeWarning({ email, name })}</p>
                            <Ends heading={m.theirsEnd()} items={ends[userId]} />
                          </>
                        }
                      >
                        {m.yesRemove()}
                      </AreYouSure>
                    )}
                  </div>
                )}
              </RowActions>
            </Row>
          ))}
        </List>
        <NextPage cursor={members.nextCursor} />
      </Card>
      {invitations && <InvitationsCard {...invitations} />}
      <Card title={m.rolesTitle()} description={m.rolesExplained()}>
        <Facts facts={loaderData.explained} />
      </Card>
    </Page>
  );
}
