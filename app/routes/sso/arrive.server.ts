import type { RouteArgs } from "#app/lib/context.server.ts";
import { welcomeBack } from "#app/lib/login/flow.server.ts";
import { forgetPlace } from "#app/lib/login/place.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/sso/en.ts";

/** Where a login ends: an owner's test at the settings, and any other where it was headed. */
export function arrive(
  args: RouteArgs & { params: { orgId: string } },
  result: { wasTest: boolean; wasReclaimed: boolean; redirect?: string },
): Response {
  forgetPlace(args);
  const settings = `/orgs/${args.params.orgId}/sso`;
  const isTest = result.wasTest || result.redirect === settings;
  return isTest ? redirectWithFlash(args, m.testPassed(), settings) : welcomeBack(args, result);
}
