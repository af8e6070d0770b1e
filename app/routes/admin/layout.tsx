import type { ReactNode } from "react";
import { Outlet } from "react-router";
import { Tab, Tabs } from "#app/components/tabs.tsx";

export default function AdminLayout(): ReactNode {
  return (
    <div className="grid gap-6">
      <Tabs label="Administration">
        <Tab to="." end>
          Users
        </Tab>
        <Tab to="jobs">Failed jobs</Tab>
      </Tabs>
      <Outlet />
    </div>
  );
}
