import { TriangleAlert, UsersRound } from "lucide-react";
import type { ReactNode } from "react";
import { Alert } from "#app/components/alert.tsx";
import { SideNav, Tab } from "#app/components/tabs.tsx";
import { load } from "#app/lib/api.server.ts";
import { m } from "#messages/admin/en.ts";
import type { Route } from "./+types/layout.ts";

export function loader(args: Route.LoaderArgs) {
  return load(args, (api) => api.admin.jobAlarm());
}

export { alwaysRevalidate as shouldRevalidate } from "#app/lib/root/revalidate.ts";

export default function AdminLayout({ loaderData: alarm }: Route.ComponentProps): ReactNode {
  return (
    <>
      {alarm.hasFailedJobs && (
        <div className="mb-6">
          <Alert tone="warning">{m.jobsHaveFailed()}</Alert>
        </div>
      )}
      {alarm.isMailFailing && (
        <div className="mb-6">
          <Alert tone="warning">{m.mailKeepsFailing()}</Alert>
        </div>
      )}
      <SideNav label={m.administration()}>
        <Tab to="." end icon={UsersRound}>
          {m.usersTab()}
        </Tab>
        <Tab to="jobs" icon={TriangleAlert}>
          {m.failedJobsTab()}
        </Tab>
      </SideNav>
    </>
  );
}
