import { lazy, type ReactNode } from "react";
import { useLocation, useRouteLoaderData } from "react-router";
import type { Session } from "#app/lib/context.server.ts";
import type { Slot } from "#app/lib/slots.tsx";

const Notice = /* @__PURE__ */ lazy(() => import("../limit-notice.tsx"));

function Banner(): ReactNode {
  const signedIn = useRouteLoaderData<Session>("routes/private-layout");
  // Nothing is missing from the organisation's own pages.
  const isAboutAccount = /^\/(dashboard|settings|orgs\/switch)\b/.test(useLocation().pathname);
  return signedIn?.session.limitedToOrgId && isAboutAccount ? <Notice /> : null;
}

export default (FEATURES.sso && { order: 20, Component: Banner }) satisfies Slot;
