import { Mail } from "lucide-react";
import type { ReactNode } from "react";
import { Avatar } from "#app/components/avatar.tsx";
import { Badge } from "#app/components/badge.tsx";
import { Card } from "#app/components/card.tsx";
import { EmailField } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { List, Row } from "#app/components/list.tsx";
import { NextPage } from "#app/components/next-page.tsx";
import { Page } from "#app/components/page.tsx";
import { Search } from "#app/components/search.tsx";
import { Short } from "#app/components/short.tsx";
import { Table } from "#app/components/table.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { confirmMail, redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/orgs/en.ts";
import { can, rolesAbove, rolesUpTo } from "#server/orgs/permissions.ts";
import type { Role } from "#server/orgs/schema.ts";
import type { Route } from "./+types/members.ts";
import { requireOrg } from "./current-org.server.ts";
import { roleName } from "./role-name.ts";

export async function loader(args: Route.LoaderArgs) {
  const { id: orgId, name, role } = requireOrg(args);
  const query = args.url.searchParams;
  const search = query.get("q") ?? "";
  const [members, invitations] = await load(args, (api) =>
    Promise.all([
      api.member.list({ orgId, cursor: query.get("cursor"), query: search }),
      can(role, "invitation:read")
        ? api.invitation.list({ orgId, cursor: query.get("invited") })
        : null,
    ]),
  );
  return {
    name,
    members,
    invitations,
    search,
    roles: rolesUpTo(role),
    above: rolesAbove(role),
    mayUpdate: can(role, "member:update"),
    mayRemove: can(role, "member:remove"),
  };
}

export function action(args: Route.ActionArgs) {
  const orgId = requireOrg(args).id;
  return submit(args, async (api, field) => {
    const [userId, role] = [field("userId"), field("role") as Role];
    switch (field("intent")) {
      case "invite":
        await api.invitation.create({ orgId, email: field("email"), role });
        return confirmMail(args, m.invitationSent());
      case "cancel":
        await api.invitation.cancel({ orgId, invitationId: field("invitationId") });
        return redirectWithFlash(args, m.invitationCancelled());
      case "updateRole":
        await api.member.updateRole({ orgId, userId, role });
        return redirectWithFlash(args, m.roleChanged());
      case "remove":
        await api.member.remove({ orgId, userId });
        return redirectWithFlash(args, m.memberRemoved());
      default:
        throw unknownIntent();
    }
  });
}

function RoleSelect({
  label,
  roles,
  value,
}: {
  label: string;
  roles: Role[];
  value: Role;
}): ReactNode {
  return (
    <select
      key={value}
      name="role"
      aria-label={label}
      defaultValue={value}
      className="control min-h-9! w-auto! text-sm"
    >
      {roles.map((it) => (
        <option key={it} value={it}>
          {roleName(it)}
        </option>
      ))}
    </select>
  );
}

export default function Members({ loaderData }: Route.ComponentProps): ReactNode {
  const { name, members, invitations, search, roles, above, mayUpdate, mayRemove } = loaderData;
  const { user } = useAuth();
  return (
    <Page title={m.members()} description={name}>
      <Card>
        <Search label={m.searchLabel()} value={search} />
        <Table
          columns={[
            { title: m.member() },
            { title: m.roleColumn() },
            { title: m.actions(), isUnlabelled: true },
          ]}
        >
          {members.items.map(({ userId, email, role, ...member }) => (
            <tr key={userId}>
              <td>
                <div className="flex items-center gap-3">
                  <Avatar name={member.name ?? email} />
                  <div>
                    <p className="font-medium">
                      {member.name ?? email} {userId === user.id && <Badge>{m.you()}</Badge>}{" "}
                      {member.isGuest && <Badge tone="neutral">{m.guest()}</Badge>}
                    </p>
                    {member.name && <p className="text-muted">{email}</p>}
                  </div>
                </div>
              </td>
              <td>
                {mayUpdate && !above.includes(role) ? (
                  <Form hidden={{ intent: "updateRole", userId }} className="flex gap-2">
                    <RoleSelect
                      label={m.roleOf({ email })}
                      roles={roles}
                      value={roles.includes(role) ? role : "VIEWER"}
                    />
                    <Submit variant="secondary">
                      <Short full={m.saveRoleOf({ email })}>{m.save()}</Short>
                    </Submit>
                  </Form>
                ) : (
                  <Badge tone="neutral">{roleName(role)}</Badge>
                )}
              </td>
              <td>
                {mayRemove && !above.includes(role) && userId !== user.id && (
                  <ActionButton
                    className="flex justify-end"
                    variant="danger"
                    hidden={{ intent: "remove", userId }}
                  >
                    <Short full={m.removeMember({ email })}>{m.remove()}</Short>
                  </ActionButton>
                )}
              </td>
            </tr>
          ))}
        </Table>
        {members.items.length === 0 && <p className="text-sm text-muted">{m.noMatches()}</p>}
        <NextPage cursor={members.nextCursor} />
      </Card>
      {invitations && (
        <Card title={m.invitations()} description={m.invitationsExplained()}>
          <Form
            key={invitations.items.length}
            hidden={{ intent: "invite" }}
            className="grid max-w-md gap-4"
          >
            <EmailField autoComplete="off" />
            <div className="flex flex-wrap gap-2">
              <RoleSelect label={m.role()} roles={roles} value="MEMBER" />
              <Submit>{m.sendInvitation()}</Submit>
            </div>
          </Form>
          <List>
            {invitations.items.map(({ id, email, role }) => (
              <Row
                key={id}
                icon={<Mail />}
                title={email}
                badge={m.pending()}
                tone="warning"
                details={m.invitedAs({ role: roleName(role) })}
              >
                <ActionButton hidden={{ intent: "cancel", invitationId: id }}>
                  <Short full={m.cancelInvitationOf({ email })}>{m.cancel()}</Short>
                </ActionButton>
              </Row>
            ))}
          </List>
          <NextPage cursor={invitations.nextCursor} param="invited" />
        </Card>
      )}
    </Page>
  );
}
