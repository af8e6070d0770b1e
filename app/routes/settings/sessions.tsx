import type { ReactNode } from "react";
import { Card } from "#app/components/card.tsx";
import { ActionButton } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { SessionList } from "#app/components/session-list.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { withDevice } from "#app/lib/device.server.ts";
import { confirm } from "#app/lib/notice.server.ts";
import type { Route } from "./+types/sessions.ts";

export async function loader(args: Route.LoaderArgs) {
  const sessions = await load(args, (api) => api.session.list());
  return sessions.map(withDevice);
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    if (field("intent") === "revokeOthers") {
      await api.session.revokeOthers();
      return confirm(args, "Your other devices are logged out.");
    }
    await api.session.revoke({ sessionId: field("sessionId") });
    return confirm(args, "That device is logged out.");
  });
}

export default function Sessions({ loaderData: sessions }: Route.ComponentProps): ReactNode {
  return (
    <Page
      title="Sessions"
      description="Where you are logged in. Revoke any that you do not recognise."
    >
      <Card>
        <SessionList
          sessions={sessions}
          actions={(session) =>
            !session.isCurrent && (
              <ActionButton hidden={{ intent: "revoke", sessionId: session.id }}>
                Revoke<span className="sr-only"> {session.device}</span>
              </ActionButton>
            )
          }
        />
      </Card>
      {sessions.length > 1 && (
        <ActionButton variant="danger" hidden={{ intent: "revokeOthers" }}>
          Log out all other devices
        </ActionButton>
      )}
    </Page>
  );
}
