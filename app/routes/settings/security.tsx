import { KeyRound } from "lucide-react";
import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Row } from "#app/components/list.tsx";
import { Losses } from "#app/components/losses.tsx";
import { Page } from "#app/components/page.tsx";
import { PasswordField } from "#app/components/password-field.tsx";
import { Short } from "#app/components/short.tsx";
import { load, submit } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { pageContext } from "#app/lib/context.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { loadSlotData } from "#app/lib/slots.server.ts";
import { combineSlots } from "#app/lib/slots.tsx";
import { m } from "#messages/settings/en.ts";
import { credentials } from "#server/auth/credentials.ts";
import { passwordRules } from "#server/auth/passwords.ts";
import type { Route } from "./+types/security.ts";

const FeatureWays = combineSlots(
  Object.values(import.meta.glob("../*/slots/security.tsx", { eager: true })),
);

export async function loader(args: Route.LoaderArgs) {
  const { container } = args.context.get(pageContext);
  const [slotData, losses] = await load(args, (api) =>
    Promise.all([loadSlotData(api, "securityData"), api.account.listLosses()]),
  );
  return {
    ...slotData,
    passwordLosses: losses.passwordChange,
    rules: passwordRules(container),
    hasOtherMethods: container.runtime.all(credentials).some((it) => "canLogIn" in it),
  };
}

export function action(args: Route.ActionArgs) {
  return submit(args, async (api, field) => {
    if (field("intent") === "removePassword") {
      await api.account.removePassword();
      return redirectWithFlash(args, m.passwordRemoved());
    }
    await api.account.addPassword({ newPassword: field("newPassword") });
    return redirectWithFlash(args, m.passwordSet());
  });
}

export default function Security({
  loaderData: { rules, passwordLosses, hasOtherMethods },
}: Route.ComponentProps): ReactNode {
  const { hasPassword } = useAuth().user;
  return (
    <Page title={m.security()} description={m.securityExplained()}>
      <Card>
        <ul className="divide-y divide-line">
          <Row
            icon={<KeyRound />}
            title={m.password()}
            badge={hasPassword ? m.on() : m.off()}
            tone={hasPassword ? "success" : "neutral"}
            details={hasPassword ? m.changeUnderAccount() : m.addOneBelow()}
          >
            {hasPassword && hasOtherMethods && (
              <AreYouSure
                label={<Short full={m.removePassword()}>{m.remove()}</Short>}
                intent="removePassword"
                warning={
                  <>
                    <p>{m.removePasswordWarning()}</p>
                    <Losses labels={passwordLosses} />
                  </>
                }
              >
                {m.yesRemovePassword()}
              </AreYouSure>
            )}
          </Row>
          <FeatureWays />
        </ul>
      </Card>
      {!hasPassword && (
        <Card title={m.addAPassword()}>
          <Form hidden={{ intent: "addPassword" }} className="grid max-w-md gap-4">
            <PasswordField name="newPassword" label={m.newPassword()} rules={rules} />
            <Submit>{m.setPassword()}</Submit>
          </Form>
        </Card>
      )}
    </Page>
  );
}
