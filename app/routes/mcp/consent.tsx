import type { ReactNode } from "react";
import { data, redirect } from "react-router";
import { Alert } from "#app/components/alert.tsx";
import { Card } from "#app/components/card.tsx";
import { Form, Submit } from "#app/components/form.tsx";
import { Facts } from "#app/components/list.tsx";
import { Page } from "#app/components/page.tsx";
import { ScopeFields } from "#app/components/scope-fields.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import { useAuth } from "#app/lib/auth.tsx";
import { pageContext, sessionContext, type WithOrganizations } from "#app/lib/context.server.ts";
import { redirectAndReturn } from "#app/lib/login/required-page.server.ts";
import { m } from "#messages/mcp/en.ts";
import { listScopes } from "#server/mcp/tools.ts";
import type { Route } from "./+types/consent.ts";
import { labelOf } from "./scope-labels.server.ts";

export const handle = { outlivesLogout: true };

export async function loader(args: Route.LoaderArgs) {
  const request = await load(args, (api) => api.connectedApp.preview({ query: args.url.search }));
  // Anyone can register an app, so an error leads off this computer only if the user clicks.
  if (request.problem && request.isLocal) throw redirect(request.denyUrl);
  if (!args.context.get(sessionContext).user.emailVerified)
    throw redirectAndReturn(args, "/auth/verify-email");
  const inOrg = listScopes(args.context.get(pageContext), { isLimited: true });
  const scopes = request.scopes.map((value) => ({
    value,
    label: labelOf(args, value),
    worksInOrg: inOrg.includes(value),
  }));
  const { organizations }: WithOrganizations = args.context.get(sessionContext);
  const orgs = organizations?.map(({ id, name }) => [id, name]) ?? [];
  return data({ ...request, scopes, orgs }, request.problem ? 400 : 200);
}

export function action(args: Route.ActionArgs) {
  const query = args.url.search;
  return submit(args, async ({ connectedApp }, field) => {
    if (field("intent") === "deny") return { url: (await connectedApp.preview({ query })).denyUrl };
    if (field("intent") !== "allow") throw unknownIntent();
    const scopes = field.all("scopes");
    return connectedApp.allow({ query, scopes, orgId: field("orgId") || undefined });
  });
}

function Back({ url, place }: { url: string; place: string }): ReactNode {
  return (
    <a href={url} className="link justify-self-center text-sm">
      {m.goBackTo({ place })}
    </a>
  );
}

export default function Consent({ loaderData, actionData }: Route.ComponentProps): ReactNode {
  const { name, publisher, place, isLocal, scopes, orgs, problem, denyUrl } = loaderData;
  const { email } = useAuth().user;
  if (actionData && "url" in actionData)
    return (
      <Page isNarrow title={m.returningTitle()} description={m.youCanClose()}>
        {/* The CSP's `form-action` would block a redirect, and each of the app's own after it. */}
        <meta httpEquiv="refresh" content={`0;url=${actionData.url}`} />
        <Back url={actionData.url} place={place} />
      </Page>
    );
  if (problem)
    return (
      <Page isNarrow title={m.cannotConnectTitle()}>
        <Alert tone="error">{m.appSentBadRequest({ problem })}</Alert>
        <Back url={denyUrl} place={place} />
      </Page>
    );
  return (
    <Page isNarrow title={m.consentTitle()} description={m.wouldActAs({ email })}>
      <Card>
        <Facts
          facts={{
            [m.callsItself()]: (
              <span translate="no">
                “<bdi>{name}</bdi>”
              </span>
            ),
            ...(publisher && { [m.publishedBy()]: <b translate="no">{publisher}</b> }),
            [m.sendsYouTo()]: <b translate="no">{place}</b>,
          }}
        />
        <Alert tone="warning">{isLocal ? m.localWarning() : m.uncheckedWarning()}</Alert>
        <Form hidden={{ intent: "allow" }}>
          <ScopeFields
            scopes={scopes}
            organizations={orgs}
            defaultValue={scopes.map((it) => it.value)}
            words={{
              scopes: m.itMay(),
              limit: m.actsIn(),
              hint: m.actsInHint(),
              noLimit: m.anyOrganisation(),
            }}
          />
          <Submit>{m.allow()}</Submit>
        </Form>
        <Form hidden={{ intent: "deny" }}>
          <Submit variant="secondary">{m.deny()}</Submit>
        </Form>
      </Card>
    </Page>
  );
}
