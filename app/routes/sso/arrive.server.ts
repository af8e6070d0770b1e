import { redirect } from "react-router";
import type { RouteArgs } from "#app/lib/context.server.ts";
import { welcomeBack } from "#app/lib/login/flow.server.ts";
import { findPlace, forgetPlace } from "#app/lib/login/place.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/sso/en.ts";
import { PROOF_PAGE } from "#server/sso/errors.ts";

/** Where a login ends: an owner's test at the settings, and any other where it was headed. */
export function arrive(
  args: RouteArgs & { params: { orgId: string } },
  result: { wasTest: boolean; wasReclaimed: boolean; isStale?: boolean; redirect?: string },
): Response {
  const arrival = new URLSearchParams(findPlace(args)?.split("?")[1]);
  forgetPlace(args);
  // They came to confirm that it is them, and the prompt would only send them round again.
  if (result.isStale && arrival.get("again") === "")
    return redirect(
      `${PROOF_PAGE}?stale&${new URLSearchParams({ redirect: result.redirect ?? "" })}`,
    );
  const settings = `/orgs/${args.params.orgId}/sso`;
  const isTest = result.wasTest || result.redirect === settings;
  return isTest ? redirectWithFlash(args, m.testPassed(), settings) : welcomeBack(args, result);
}
