import type { ReactNode } from "react";
import { renderSVG } from "uqr";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { Field } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { Losses } from "#app/components/losses.tsx";
import { m } from "#messages/two-factor/en.ts";

/**
 * Asks for the first code. Only `twoFactor.begin` gives the key, so the form carries it through a
 * wrong code and the sudo prompt. After a reload there is no `secretUri`, but the user's app has it.
 */
export function SetupCard({
  secretUri,
  losses,
}: {
  secretUri?: string;
  losses: string[];
}): ReactNode {
  const key = secretUri && (
    <>
      {m.orTypeKey()}{" "}
      <code translate="no" className="select-all">
        {new URLSearchParams(secretUri.split("?")[1]).get("secret")}
      </code>
    </>
  );
  return (
    <Card title={key ? m.scanThis() : m.finishSetup()} description={key ?? m.keyIsShownOnce()}>
      {secretUri && (
        <>
          <img
            src={`data:image/svg+xml;base64,${btoa(renderSVG(secretUri, { border: 4 }))}`}
            alt={m.qrCode()}
            className="size-48 rounded-lg"
          />
          {/* A phone cannot scan its own screen. */}
          <ButtonLink to={secretUri} reloadDocument variant="secondary">
            {m.openInApp()}
          </ButtonLink>
        </>
      )}
      <Losses labels={losses} intro={m.turningOnEnds()} />
      <Form hidden={{ intent: "confirm" }} className="grid max-w-xs gap-4">
        {/* "secret" in its name keeps it out of the cookie for drafts. */}
        {secretUri && <input type="hidden" name="secretUri" value={secretUri} />}
        <Field
          name="code"
          label={m.code()}
          inputMode="numeric"
          autoComplete="one-time-code"
          required
        />
        <Submit>{m.turnOn()}</Submit>
      </Form>
      <ActionButton hidden={{ intent: "begin" }}>{m.startAgain()}</ActionButton>
    </Card>
  );
}
