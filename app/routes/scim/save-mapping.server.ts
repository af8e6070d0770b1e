import { redirect } from "react-router";
import type { Api, RouteArgs } from "#app/lib/context.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/scim/en.ts";
import type { Role } from "#server/orgs/schema.ts";
import { requireOrg } from "../orgs/current-org.server.ts";
import { orgPath } from "../orgs/org-path.ts";
import { roleName } from "../orgs/role-name.ts";

/** Saves a group's role, which is empty for none. If that would demote anyone, it asks first. */
export async function saveMapping(
  args: RouteArgs & { params: { slug: string } },
  { scim }: Api,
  groupId: string,
  role: string,
  { isConfirmed = false } = {},
): Promise<Response> {
  const org = requireOrg(args, "org:secure");
  const page = `${orgPath(org)}/directory`;
  const mapping = { orgId: org.id, groupId, role: (role as Role) || null };
  const { displayName: name, demoted } = await scim.previewMapping(mapping);
  if (demoted > 0 && !isConfirmed)
    return redirect(`${page}/role?${new URLSearchParams({ group: groupId, role })}`);
  await scim.mapGroup(mapping);
  const notice = role ? m.roleSaved({ name, role: roleName(role) }) : m.roleCleared({ name });
  return redirectWithFlash(args, notice, isConfirmed ? page : undefined);
}
