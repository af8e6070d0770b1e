import { lazy, type ReactNode } from "react";
import { useRoot } from "#app/lib/root/use-root.ts";
import type { HumanCheckSlotProps, Slot } from "#app/lib/slots.tsx";
import type { Site } from "../widget.tsx";

const Widget = /* @__PURE__ */ lazy(() => import("../widget.tsx"));

function Check({ action }: HumanCheckSlotProps): ReactNode {
  const site = useRoot().features?.turnstile as Site | undefined;
  return site && <Widget {...site} action={action} />;
}

export default (FEATURES.turnstile && {
  order: 10,
  Component: Check,
}) satisfies Slot<HumanCheckSlotProps>;
