import { handleContext, pageContext, type RouteArgs } from "#app/lib/context.server.ts";
import { findSession } from "#app/lib/login/session.server.ts";
import { errorPage, reject } from "#app/lib/render/errors.server.ts";
import { m } from "#messages/orgs/en.ts";
import { proofRequired } from "#server/auth/sessions/org-limit.ts";
import { requireOrgLogin, requirePermission } from "#server/orgs/guards.ts";
import type { Permission } from "#server/orgs/permissions.ts";
import type { SessionOrganization } from "#server/orgs/session-data.ts";
import { findOrg } from "./org-path.ts";

/** The organisation in the URL, with every check of `orgProcedure`. The session has the facts, so it costs no query. */
export function requireOrg(
  args: RouteArgs & { params: { slug: string } },
  permission: Permission = "org:read",
): SessionOrganization {
  const found = findSession(args);
  if (!found)
    throw new Error("requireOrg() needs a private route, or `await requireUser(args)` before it.");
  const { container } = args.context.get(pageContext);
  const { meetsTwoFactor, impersonatorId, orgsNeedingLogin, limitedToOrgId } = found.session;
  const org = findOrg(found.organizations, args.params.slug);
  if (limitedToOrgId && org?.id !== limitedToOrgId) reject(args, proofRequired(container));
  // The same words whether it exists or not.
  if (!org)
    throw errorPage(args, 404, {
      message: m.cannotOpenOrganisation({ email: found.user.email }),
      wayOn: { to: "/dashboard", label: m.seeYourOrganisations() },
    });
  // Finding the route's handle takes time, so only the rules that need it ask.
  const handle = () => args.context.get(handleContext)(args.url);
  try {
    if (orgsNeedingLogin && !handle().skipsOrgLogin)
      requireOrgLogin(container, org.id, orgsNeedingLogin, !!impersonatorId);
    requirePermission(container, org, permission, {
      meetsTwoFactor,
      isImpersonation: !!impersonatorId,
      isOpenDuringSteps: org.requiresTwoFactor && handle().isOpenDuringSteps,
    });
  } catch (error) {
    reject(args, error);
  }
  return org;
}
