import { lazy, type ReactNode } from "react";
import { useRouteLoaderData } from "react-router";
import type { Session } from "#app/lib/context.server.ts";
import { useRoot } from "#app/lib/root/use-root.ts";
import type { Slot } from "#app/lib/slots.tsx";

const Shown = /* @__PURE__ */ lazy(() => import("../impersonation-banner.tsx"));

function Banner(): ReactNode {
  const { features } = useRoot();
  const signedIn = useRouteLoaderData<Session>("routes/private-layout");
  const isOn = features?.isImpersonating ?? signedIn?.session.impersonatorId;
  return isOn ? <Shown email={signedIn?.user.email} /> : null;
}

export default (FEATURES.admin && { order: 10, Component: Banner }) satisfies Slot;
