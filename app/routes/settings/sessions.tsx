import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { ActionButton } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { SessionList } from "#app/components/session-list.tsx";
import { Short } from "#app/components/short.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { withDevice } from "#app/lib/login/device.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/settings/en.ts";
import type { Route } from "./+types/sessions.ts";

export async function loader(args: Route.LoaderArgs) {
  const sessions = await load(args, (api) => api.session.list());
  return sessions.map(withDevice);
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    if (field("intent") === "revokeOthers") {
      const { count } = await api.session.revokeOthers();
      return redirectWithFlash(args, count > 0 ? m.otherDevicesLoggedOut() : m.noOtherDevices());
    }
    await api.session.revoke({ sessionId: field("sessionId") });
    return redirectWithFlash(args, m.deviceLoggedOut());
  });
}

export default function Sessions({ loaderData: sessions }: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.sessions()} description={m.sessionsExplained()}>
      <Card>
        <SessionList
          sessions={sessions}
          actions={(session) =>
            !session.isCurrent && (
              <ActionButton hidden={{ intent: "revoke", sessionId: session.id }}>
                <Short full={m.revokeDevice({ device: session.device })}>{m.revoke()}</Short>
              </ActionButton>
            )
          }
        />
      </Card>
      {sessions.length > 1 && (
        <ActionButton variant="danger" hidden={{ intent: "revokeOthers" }}>
          {m.logOutOthers()}
        </ActionButton>
      )}
    </Page>
  );
}
