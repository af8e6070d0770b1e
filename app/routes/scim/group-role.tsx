// Asks before a group's new role demotes anyone. The Directory page sends an owner here.
import type { ReactNode } from "react";
import { redirect } from "react-router";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { m } from "#messages/scim/en.ts";
import { MAPPABLE_ROLES } from "#server/orgs/admission.ts";
import { requireOrg } from "../orgs/current-org.server.ts";
import { orgPath } from "../orgs/org-path.ts";
import { roleName } from "../orgs/role-name.ts";
import type { Route } from "./+types/group-role.ts";
import { saveMapping } from "./save-mapping.server.ts";

export async function loader(args: Route.LoaderArgs) {
  const org = requireOrg(args, "org:secure");
  const back = `${orgPath(org)}/directory`;
  const groupId = args.url.searchParams.get("group");
  const role = MAPPABLE_ROLES.find((it) => it === args.url.searchParams.get("role")) ?? null;
  if (!groupId) throw redirect(back);
  const preview = await load(args, ({ scim }) =>
    scim.previewMapping({ orgId: org.id, groupId, role }),
  );
  // After Back or in a stale tab, there may be nothing left to ask.
  if (preview.demoted === 0) throw redirect(back);
  return { ...preview, orgName: org.name, groupId, role, back };
}

export function action(args: Route.ActionArgs) {
  return submit(args, (api, field) =>
    saveMapping(args, api, field("groupId"), field("role"), { isConfirmed: true }),
  );
}

export default function GroupRole({
  loaderData: { orgName, displayName: name, demoted, groupId, role, back },
}: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.mappingTitle()} description={orgName}>
      <Card>
        <AreYouSure
          intent="mapGroup"
          hidden={{ groupId, role: role ?? "" }}
          cancelTo={back}
          warning={
            <>
              <p>
                {role
                  ? m.mappingWarning({ name, role: roleName(role) })
                  : m.clearingWarning({ name })}
              </p>
              <p>{m.willBeDemoted({ count: demoted })}</p>
            </>
          }
        >
          {m.yesMap()}
        </AreYouSure>
      </Card>
    </Page>
  );
}
