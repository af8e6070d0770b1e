import { BookUser } from "lucide-react";
import type { ReactNode } from "react";
import { Tab } from "#app/components/tabs.tsx";
import type { OrgNavSlotProps, Slot } from "#app/lib/slots.tsx";
import { m } from "#messages/scim/en.ts";

function DirectoryTab({ permissions }: OrgNavSlotProps): ReactNode {
  return (
    permissions.includes("org:secure") && (
      <Tab to="directory" icon={BookUser}>
        {m.tab()}
      </Tab>
    )
  );
}

export default (FEATURES.scim && {
  order: 20,
  Component: DirectoryTab,
}) satisfies Slot<OrgNavSlotProps>;
