import { ShieldCheck } from "lucide-react";
import type { ReactNode } from "react";
import { Tab } from "#app/components/tabs.tsx";
import type { OrgNavSlotProps, Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/sso/en.ts";

function SsoTab({ permissions }: OrgNavSlotProps): ReactNode {
  return (
    permissions.includes("org:secure") && (
      <Tab to="sso" icon={ShieldCheck}>
        {m.tab()}
      </Tab>
    )
  );
}

export default (FEATURES.sso && { order: 10, Component: SsoTab }) satisfies Slot<OrgNavSlotProps>;
