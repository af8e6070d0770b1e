import {
  type PublicKeyCredentialCreationOptionsJSON,
  startRegistration,
  WebAuthnAbortService,
} from "@simplewebauthn/browser";
import { Fingerprint } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { useFormAction, useSubmit } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Field } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { List, Row } from "#app/components/list.tsx";
import { Page } from "#app/components/page.tsx";
import { Short } from "#app/components/short.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { BUTTON_MARK, USER_MARK } from "#app/lib/forms/marks.ts";
import { rich } from "#app/lib/language.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { readJson } from "#app/lib/read-form.server.ts";
import { useHydrated } from "#app/lib/render/use-hydrated.ts";
import { m } from "#messages/passkeys/en.ts";
import type { Route } from "./+types/settings.ts";

export const handle = { tab: "security" };

export function loader(args: Route.LoaderArgs) {
  return load(args, (api) => api.passkey.list());
}

export function action(args: Route.ActionArgs) {
  return submit(args, async ({ passkey }, field) => {
    const [passkeyId, name] = [field("passkeyId"), field("name")];
    switch (field("intent")) {
      case "begin":
        return { name, options: JSON.stringify(await passkey.registrationOptions()) };
      case "add":
        await passkey.add({ name, response: readJson(field("passkeyToken")) });
        return redirectWithFlash(args, m.isAdded());
      case "rename":
        await passkey.rename({ passkeyId, name });
        return redirectWithFlash(args, m.isRenamed());
      case "remove":
        await passkey.remove({ passkeyId });
        return redirectWithFlash(args, m.isRemoved());
      default:
        throw unknownIntent();
    }
  });
}

/** Asks the browser for a new passkey as soon as the server has given its options. */
function Ceremony({ options, name }: { options: string; name: string }): ReactNode {
  const send = useSubmit();
  const action = useFormAction();
  const userId = useAuth().user.id;
  const [hasFailed, setHasFailed] = useState(false);
  useEffect(() => {
    let isShown = true;
    startRegistration({
      optionsJSON: JSON.parse(options) as PublicKeyCredentialCreationOptionsJSON,
    }).then(
      (response) => {
        const form = {
          intent: "add",
          name,
          passkeyToken: JSON.stringify(response),
          [BUTTON_MARK]: m.addPasskey(),
          [USER_MARK]: userId,
        };
        if (isShown) void send(form, { method: "post", action });
      },
      () => setHasFailed(isShown),
    );
    // A user who has left the page wants no passkey.
    return () => {
      isShown = false;
      WebAuthnAbortService.cancelCeremony();
    };
  }, [options, name, send, action, userId]);
  return hasFailed && <Alert tone="error">{m.noPasskeyMade()}</Alert>;
}

export default function PasskeySettings({
  loaderData: passkeys,
  actionData,
}: Route.ComponentProps): ReactNode {
  const isHydrated = useHydrated();
  return (
    <Page title={m.title()} description={m.description()}>
      <Card>
        <List empty={m.noPasskeyYet()} emptyIcon={Fingerprint}>
          {passkeys.map(({ id, name, lastUsedAt }) => (
            <Row
              key={id}
              icon={<Fingerprint />}
              title={name}
              details={
                lastUsedAt ? rich(m.lastUsed, { time: <Time iso={lastUsedAt} /> }) : m.notUsedYet()
              }
            >
              <Form
                hidden={{ intent: "rename", passkeyId: id }}
                className="flex items-start gap-2 [&_input]:min-h-9 [&_label]:sr-only"
              >
                <Field name="name" label={m.newName()} placeholder={m.newName()} />
                <Submit variant="secondary">{m.rename()}</Submit>
              </Form>
              <AreYouSure
                label={<Short full={m.removeNamed({ name })}>{m.remove()}</Short>}
                intent="remove"
                hidden={{ passkeyId: id }}
                warning={m.removeWarning({ name })}
              >
                {m.yesRemove()}
              </AreYouSure>
            </Row>
          ))}
        </List>
      </Card>
      <Card title={m.addAPasskey()} description={!isHydrated && m.thisNeedsJavascript()}>
        {actionData && "options" in actionData && (
          <Ceremony key={actionData.options} {...actionData} />
        )}
        <Form key={passkeys.length} hidden={{ intent: "begin" }} className="grid max-w-md gap-4">
          <Field name="name" label={m.name()} placeholder={m.myLaptop()} maxLength={100} />
          <Submit>{m.addPasskey()}</Submit>
        </Form>
      </Card>
    </Page>
  );
}
