import { Link2 } from "lucide-react";
import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { ActionButton } from "#app/components/form.tsx";
import { List, Row } from "#app/components/list.tsx";
import { Page } from "#app/components/page.tsx";
import { Short } from "#app/components/short.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { keepPlace } from "#app/lib/login/place.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { m } from "#messages/oauth/en.ts";
import type { Route } from "./+types/settings.ts";
import { Leaving } from "./leaving.tsx";
import { Mark } from "./mark.tsx";
import { withMarks } from "./marks.server.ts";

export const handle = { tab: "security" };

export function loader(args: Route.LoaderArgs) {
  return load(args, async (api) => withMarks(await api.oauth.list()));
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    const provider = field("provider");
    if (field("intent") === "link") {
      const trip = await api.oauth.startLink({ provider });
      keepPlace(args, trip.url, args.url.pathname);
      return trip;
    }
    await api.oauth.unlink({ provider });
    return redirectWithFlash(args, m.accountDisconnected());
  });
}

export default function Connections({
  loaderData: providers,
  actionData,
}: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.connectedAccounts()} description={m.description()}>
      {actionData && "url" in actionData && <Leaving url={actionData.url} />}
      <Card>
        <List empty={m.noProviderSetUp()} emptyIcon={Link2}>
          {providers.map(({ id, name, mark, isLinked }) => (
            <Row
              key={id}
              icon={mark ? <Mark mark={mark} /> : <Link2 />}
              tone="success"
              title={name}
              badge={isLinked && m.connected()}
            >
              {isLinked ? (
                <AreYouSure
                  label={<Short full={m.disconnectNamed({ name })}>{m.disconnect()}</Short>}
                  intent="unlink"
                  hidden={{ provider: id }}
                  warning={m.disconnectWarning({ name })}
                >
                  {m.yesDisconnect()}
                </AreYouSure>
              ) : (
                <ActionButton hidden={{ intent: "link", provider: id }}>
                  <Short full={m.connectNamed({ name })}>{m.connect()}</Short>
                </ActionButton>
              )}
            </Row>
          ))}
        </List>
      </Card>
    </Page>
  );
}
