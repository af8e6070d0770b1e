import type { ReactNode } from "react";
import { Outlet } from "react-router";
import { Tab, Tabs } from "#app/components/tabs.tsx";

export default function SettingsLayout(): ReactNode {
  return (
    <div className="grid gap-6">
      <Tabs label="Settings">
        <Tab to="profile">Profile</Tab>
        <Tab to="account">Account</Tab>
        <Tab to="security">Security</Tab>
        <Tab to="sessions">Sessions</Tab>
        <Tab to="activity">Activity</Tab>
      </Tabs>
      <Outlet />
    </div>
  );
}
