import type { ReactNode } from "react";
import { Alert } from "#app/components/alert.tsx";
import { Badge } from "#app/components/badge.tsx";
import { ButtonLink } from "#app/components/button.tsx";
import { Card } from "#app/components/card.tsx";
import { Select } from "#app/components/field.tsx";
import { ActionButton, Form, Submit } from "#app/components/form.tsx";
import { Page } from "#app/components/page.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { pageContext } from "#app/lib/context.server.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { readJson } from "#app/lib/read-form.server.ts";
import { withReturn } from "#app/lib/redirects.ts";
import { m } from "#messages/sso/en.ts";
import { forbidden } from "#server/platform/errors.ts";
import { requireOrg } from "../orgs/current-org.server.ts";
import { roleName } from "../orgs/role-name.ts";
import type { Route } from "./+types/settings.ts";
import { DomainsCard } from "./domains-card.tsx";
import { ProviderCard } from "./provider-card.tsx";
import { Values } from "./values.tsx";

/** An owner can open it even when the provider is broken. */
export const handle = { skipsOrgLogin: true };

export async function loader(args: Route.LoaderArgs) {
  const { id: orgId, name } = requireOrg(args, "org:secure");
  const settings = await load(args, (api) => api.sso.get({ orgId }));
  const { container } = args.context.get(pageContext);
  const expiresAt = settings.connection?.certificateExpiresAt;
  const isExpiring = !!expiresAt && new Date(expiresAt) < container.inSeconds(30 * 24 * 3600);
  return { ...settings, orgId, name, isExpiring };
}

export function action(args: Route.ActionArgs) {
  const orgId = requireOrg(args, "org:secure").id;
  return submit(args, async ({ sso }, field, file) => {
    const domain = { orgId, domain: field("domain") };
    switch (field("intent")) {
      case "addDomain": {
        // Adding a domain verifies none, so the list may be from before.
        const [{ recordName }, { domains }] = await Promise.all([
          sso.addDomain(domain),
          sso.get({ orgId }),
        ]);
        const isDone = domains.some(
          (it) => it.recordName === recordName && it.isVerified && !it.missingSince,
        );
        return redirectWithFlash(args, isDone ? m.domainVerified() : m.domainAdded());
      }
      case "verifyDomain":
        await sso.verifyDomain(domain);
        return redirectWithFlash(args, m.domainVerified());
      case "removeDomain":
        await sso.removeDomain(domain);
        return redirectWithFlash(args, m.domainRemoved(domain));
      case "saveSaml":
        await sso.saveConnection({
          orgId,
          saml: { metadata: (await readText(file("file"))) || field("metadata") },
        });
        break;
      case "saveOidc":
        await sso.saveConnection({
          orgId,
          oidc: {
            issuer: field("issuer"),
            clientId: field("clientId"),
            clientSecret: field("clientSecret"),
          },
        });
        break;
      case "removeConnection": {
        const { connection } = await sso.get({ orgId });
        // The confirmation named another.
        if (connection && connection.issuer !== field("issuer"))
          throw forbidden(m.changedMeanwhile());
        if (connection) await sso.removeConnection({ orgId });
        return redirectWithFlash(args, m.providerRemoved());
      }
      case "require": {
        const isRequired = readJson<boolean>(field("isRequired"));
        await sso.require({ orgId, isRequired });
        return redirectWithFlash(args, isRequired ? m.nowRequired() : m.nowOptional());
      }
      case "setJoinRole":
        await sso.setJoinRole({ orgId, role: field("role") as "MEMBER" });
        return redirectWithFlash(args, m.joinRoleSaved({ role: roleName(field("role")) }));
      default:
        throw unknownIntent();
    }
    return redirectWithFlash(args, m.saved());
  });
}

/** Windows tools save XML as UTF-16. */
async function readText(file?: File): Promise<string> {
  const bytes = new Uint8Array((await file?.arrayBuffer()) ?? []);
  return new TextDecoder({ 255: "utf-16le", 254: "utf-16be" }[bytes[0] ?? 0] ?? "utf-8").decode(
    bytes,
  );
}

export default function Settings({ loaderData: settings }: Route.ComponentProps): ReactNode {
  const { connection, orgId, name, isAvailable, loginUrl } = settings;
  const hasDomain = settings.domains.some((it) => it.isVerified);
  const obstacle = connection?.isSuspended ? m.isSuspended() : !hasDomain && m.noVerifiedDomain();
  return (
    <Page title={m.settingsTitle()} description={name}>
      {!isAvailable && <Alert tone="warning">{m.notEntitled()}</Alert>}
      <DomainsCard domains={settings.domains} />
      <ProviderCard {...settings} />
      {connection && obstacle && (
        <Card title={m.testTitle()}>
          <Alert tone="warning">{obstacle}</Alert>
        </Card>
      )}
      {connection && !obstacle && (
        <Card
          title={m.testTitle()}
          description={connection.isLive ? m.isLiveExplained() : m.testExplained()}
          action={
            <Badge tone={connection.isLive ? "success" : "warning"}>
              {connection.isLive ? m.live() : m.notTested()}
            </Badge>
          }
        >
          {connection.isLive && <Values values={{ [m.loginUrl()]: loginUrl }} />}
          <ButtonLink
            to={withReturn(`/auth/sso/${orgId}`, `/orgs/${orgId}/sso`)}
            variant={connection.isLive ? "secondary" : "primary"}
            reloadDocument
          >
            {m.testLogin()}
          </ButtonLink>
        </Card>
      )}
      {connection && (connection.isLive || connection.isRequired) && (
        <Card
          title={m.rulesTitle()}
          description={connection.isRequired ? m.isRequiredExplained() : m.isOptionalExplained()}
        >
          <ActionButton hidden={{ intent: "require", isRequired: String(!connection.isRequired) }}>
            {connection.isRequired ? m.stopRequiring() : m.requireIt()}
          </ActionButton>
          <Form hidden={{ intent: "setJoinRole" }} className="grid max-w-md gap-4">
            <Select name="role" label={m.joinRole()} defaultValue={connection.joinRole}>
              <option value="MEMBER">{roleName("MEMBER")}</option>
              <option value="VIEWER">{roleName("VIEWER")}</option>
            </Select>
            <Submit variant="secondary">{m.saveRole()}</Submit>
          </Form>
        </Card>
      )}
    </Page>
  );
}
