import type { RouteArgs } from "#app/lib/context.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { welcomeBack } from "#app/lib/sign-in.server.ts";
import { m } from "#messages/sso/en.ts";

/** Where a login ends: an owner's test at the settings, and any other where it was headed. */
export function arrive(
  args: RouteArgs & { params: { orgId: string } },
  result: { wasTest: boolean; wasReclaimed: boolean; redirect?: string },
): Response {
  if (!result.wasTest) return welcomeBack(args, result);
  return redirectWithFlash(args, m.testPassed(), `/orgs/${args.params.orgId}/sso`);
}
