import type { ReactNode } from "react";
import { Outlet } from "react-router";
import { Tab, Tabs } from "#app/components/tabs.tsx";

export default function OrgLayout(): ReactNode {
  return (
    <div className="grid gap-6">
      <Tabs label="Organisation">
        <Tab to="." end>
          Overview
        </Tab>
        <Tab to="members">Members</Tab>
        <Tab to="settings">Organisation settings</Tab>
      </Tabs>
      <Outlet />
    </div>
  );
}
