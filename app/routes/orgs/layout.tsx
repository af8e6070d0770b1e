import { Building2, History, Settings, UsersRound } from "lucide-react";
import type { ReactNode } from "react";
import { SideNav, Tab } from "#app/components/tabs.tsx";
import { combineSlots, type OrgNavSlotProps } from "#app/lib/slots.tsx";
import { m } from "#messages/orgs/en.ts";
import { permissionsOf } from "#server/orgs/permissions.ts";
import type { Route } from "./+types/layout.ts";
import { requireOrg } from "./current-org.server.ts";

const FeatureTabs = combineSlots<OrgNavSlotProps>(
  Object.values(import.meta.glob("../*/slots/org-nav.tsx", { eager: true })),
);

const SettingsTabs = combineSlots<OrgNavSlotProps>(
  Object.values(import.meta.glob("../*/slots/org-settings-nav.tsx", { eager: true })),
);

/** Every route under this layout is for members, even one that forgets to check. */
export const middleware: Route.MiddlewareFunction[] = [
  (args) => {
    requireOrg(args);
  },
];

export function loader(args: Route.LoaderArgs) {
  return permissionsOf(requireOrg(args).role);
}

export default function OrgLayout({ loaderData: permissions }: Route.ComponentProps): ReactNode {
  return (
    <SideNav label={m.organisation()}>
      <Tab to="." end icon={Building2}>
        {m.overview()}
      </Tab>
      <FeatureTabs permissions={permissions} />
      <Tab to="members" icon={UsersRound}>
        {m.membersTab()}
      </Tab>
      {permissions.includes("activity:read") && (
        <Tab to="activity" icon={History}>
          {m.activityTab()}
        </Tab>
      )}
      <Tab to="settings" icon={Settings}>
        {m.settingsTab()}
      </Tab>
      <SettingsTabs permissions={permissions} />
    </SideNav>
  );
}
