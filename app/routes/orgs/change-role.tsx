// Asks before a change of role that its maker cannot take back. The members page sends them here.
import type { ReactNode } from "react";
import { redirect } from "react-router";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { m } from "#messages/orgs/en.ts";
import { can, rolesUpTo } from "#server/orgs/permissions.ts";
import type { Role } from "#server/orgs/schema.ts";
import type { Route } from "./+types/change-role.ts";
import { requireOrg } from "./current-org.server.ts";
import { Ends } from "./ends.tsx";
import { orgPath } from "./org-path.ts";
import { roleName } from "./role-name.ts";
import { saveRole } from "./save-role.server.ts";

export async function loader(args: Route.LoaderArgs) {
  const org = requireOrg(args);
  const back = `${orgPath(org)}/members`;
  const query = args.url.searchParams;
  const role = rolesUpTo(org.role).find((it) => it === query.get("role"));
  // After Back or in a stale tab, there may be nothing left to ask.
  if (!role || !can(org.role, "member:update")) throw redirect(back);
  const [member] = await load(args, (api) =>
    api.member.previewChange({ orgId: org.id, userIds: [query.get("user") ?? ""], role }),
  );
  if (!member || member.role === role) throw redirect(back);
  return { name: org.name, member, role, back };
}

export function action(args: Route.ActionArgs) {
  return submit(args, (api, field) =>
    saveRole(args, api, {
      userId: field("userId"),
      role: field("role") as Role,
      from: field("from"),
      isConfirmed: true,
    }),
  );
}

export default function ChangeRole({
  loaderData: { name, member, role, back },
}: Route.ComponentProps): ReactNode {
  const { userId, email, ends } = member;
  const isOwn = userId === useAuth().user.id;
  const roles = { from: roleName(member.role), role: roleName(role) };
  return (
    <Page title={m.changeRoleTitle()} description={name}>
      <Card>
        <AreYouSure
          intent="updateRole"
          hidden={{ userId, role, from: member.role }}
          cancelTo={back}
          warning={
            <>
              <p>
                {isOwn ? m.ownRoleWarning({ name, ...roles }) : m.roleWarning({ email, ...roles })}
              </p>
              <Ends heading={isOwn ? m.yoursEnd() : m.theirsEnd()} items={ends} />
            </>
          }
        >
          {m.yesChangeRole()}
        </AreYouSure>
      </Card>
    </Page>
  );
}
