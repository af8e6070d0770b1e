import type { ReactNode } from "react";
import { useLocation } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Field, TextArea } from "#app/components/field.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Facts } from "#app/components/list.tsx";
import { Time } from "#app/components/time.tsx";
import type { Api } from "#app/lib/context.server.ts";
import { useFormFailure } from "#app/lib/form-failure.ts";
import { m } from "#messages/sso/en.ts";
import { Values } from "./values.tsx";

type Settings = Awaited<ReturnType<Api["sso"]["get"]>> & { isExpiring: boolean };

/** Folded away, unless its own form was rejected. */
function Section({
  label,
  intent,
  children,
}: {
  label: string;
  intent: string;
  children: ReactNode;
}): ReactNode {
  return (
    <details
      open={useFormFailure()?.values.intent === intent || undefined}
      className="rounded-lg border border-line text-sm"
    >
      <summary className="cursor-pointer px-4 py-3 font-medium">{label}</summary>
      <div className="grid grid-cols-1 gap-4 px-4 pb-4">{children}</div>
    </details>
  );
}

export function ProviderCard({
  connection,
  acsUrl,
  entityId,
  redirectUri,
  isExpiring,
}: Settings): ReactNode {
  const expiresAt = connection?.certificateExpiresAt;
  const oidc = connection?.protocol === "oidc" ? connection : undefined;
  return (
    <Card
      title={m.providerTitle()}
      description={connection ? m.replacingExplained() : m.providerDescription()}
    >
      {connection && (
        <Facts
          facts={{
            [m.protocol()]: oidc ? "OpenID Connect" : "SAML",
            [m.issuer()]: <span translate="no">{connection.issuer}</span>,
            ...(expiresAt && {
              [m.fingerprints()]: connection.fingerprints.map((it) => (
                <code key={it} translate="no" dir="ltr" className="mb-1 block text-xs break-all">
                  {it}
                </code>
              )),
              [m.certificateExpires()]: <Time iso={expiresAt} isDay />,
            }),
          }}
        />
      )}
      {connection?.isSuspended && <Alert tone="warning">{m.suspendedWarning()}</Alert>}
      {connection?.wantsSignedRequests && !connection.isLive && (
        <Alert tone="warning">{m.wantsSignedRequests()}</Alert>
      )}
      {isExpiring && <Alert tone="warning">{m.certificateWarning()}</Alert>}
      <Section label={m.useSaml()} intent="saveSaml">
        <Values values={{ [m.acsUrl()]: acsUrl, [m.entityId()]: entityId }} />
        <Facts
          facts={{
            "Microsoft Entra": m.samlAtEntra(),
            Okta: m.samlAtOkta(),
            "Google Workspace": m.samlAtGoogle(),
            [m.otherProviders()]: m.samlElsewhere(),
          }}
        />
        <Form
          hidden={{ intent: "saveSaml" }}
          encType="multipart/form-data"
          className="grid grid-cols-1 gap-4 [&_textarea]:min-w-0"
        >
          <Field
            name="file"
            type="file"
            accept=".xml,text/xml"
            label={m.metadataFile()}
            className="min-w-0 text-sm text-muted file:me-3 file:cursor-pointer file:rounded-lg file:border file:border-muted/30 file:px-3.5 file:py-1.5 file:font-medium file:text-ink"
          />
          <TextArea name="metadata" label={m.metadata()} spellCheck={false} />
          <Submit>{m.saveSaml()}</Submit>
        </Form>
      </Section>
      <Section label={m.useOidc()} intent="saveOidc">
        <Values values={{ [m.redirectUri()]: redirectUri }} />
        <Facts
          facts={{
            "Microsoft Entra": m.oidcAtEntra(),
            Okta: m.oidcAtOkta(),
            "Google Workspace": m.oidcAtGoogle(),
          }}
        />
        <Form hidden={{ intent: "saveOidc" }} className="grid max-w-md gap-4">
          <Field
            name="issuer"
            label={m.issuer()}
            inputMode="url"
            defaultValue={oidc?.issuer}
            required
          />
          <Field
            name="clientId"
            label={m.clientId()}
            autoComplete="off"
            defaultValue={oidc?.clientId ?? ""}
            required
          />
          <Field
            // Empties it once it is saved.
            key={useLocation().key}
            name="clientSecret"
            label={m.clientSecret()}
            hint={m.secretHint()}
            type="password"
            autoComplete="new-password"
            required
          />
          <Submit>{m.saveOidc()}</Submit>
        </Form>
      </Section>
      {connection && (
        <AreYouSure
          label={m.removeProvider()}
          intent="removeConnection"
          hidden={{ issuer: connection.issuer }}
          warning={
            <p>
              {m.removeProviderWarning({ issuer: connection.issuer })}{" "}
              {connection.isRequired && m.removeRequiredWarning()}
            </p>
          }
        >
          {m.yesRemoveIt()}
        </AreYouSure>
      )}
    </Card>
  );
}
