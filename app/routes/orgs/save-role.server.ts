import { redirect } from "react-router";
import { type Api, type RouteArgs, sessionContext } from "#app/lib/context.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/orgs/en.ts";
import type { Role } from "#server/orgs/schema.ts";
import { missing } from "#server/platform/errors.ts";
import { requireOrg } from "./current-org.server.ts";
import { orgPath } from "./org-path.ts";
import { roleName } from "./role-name.ts";

interface Choice {
  userId: string;
  role: Role;
  /** The role that the form showed. */
  from: string;
  isConfirmed?: boolean;
}

/** Saves a member's role. If it is the user's own, or something ends with the old one, it asks first. */
export async function saveRole(
  args: RouteArgs & { params: { slug: string } },
  api: Api,
  { userId, role, from, isConfirmed }: Choice,
): Promise<Response> {
  const org = requireOrg(args);
  const list = `${orgPath(org)}/members`;
  const save = () => api.member.updateRole({ orgId: org.id, userId, role, from });
  const [[member]] = await Promise.all([
    api.member.previewChange({ orgId: org.id, userIds: [userId], role }),
    // There is nothing left to ask, so it need not wait.
    isConfirmed && role !== from && save(),
  ]);
  if (!member) throw missing(m.noSuchMember());
  const { email, ends } = member;
  if (role === from)
    return redirectWithFlash(args, m.roleUnchanged({ email, role: roleName(member.role) }));
  const isOwn = userId === args.context.get(sessionContext).user.id;
  if (!isConfirmed && (!from || member.role === from) && (isOwn || ends.length > 0))
    return redirect(`${list}/role?${new URLSearchParams({ user: userId, role })}`);
  if (!isConfirmed) await save();
  const notice = m.roleChanged({ email, role: roleName(role) });
  return redirectWithFlash(args, notice, isConfirmed ? list : undefined);
}
