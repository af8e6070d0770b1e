import { KeySquare } from "lucide-react";
import type { ReactNode } from "react";
import { AreYouSure } from "#app/components/are-you-sure.tsx";
import { Card } from "#app/components/card.tsx";
import { Code } from "#app/components/code.tsx";
import { List, Row } from "#app/components/list.tsx";
import { Page } from "#app/components/page.tsx";
import { SecretActions } from "#app/components/secret.tsx";
import { Short } from "#app/components/short.tsx";
import { Time } from "#app/components/time.tsx";
import { load, submit, unknownIntent } from "#app/lib/api.server.ts";
import {
  type PageContext,
  pageContext,
  sessionContext,
  type WithOrganizations,
} from "#app/lib/context.server.ts";
import { rich } from "#app/lib/language.ts";
import { redirectWithFlash } from "#app/lib/notice.server.ts";
import { readShownOnce, showOnce } from "#app/lib/shown-once.server.ts";
import { m } from "#messages/api-keys/en.ts";
import { read } from "#messages/words.ts";
import { findOpenOrg, findSampleQuery, worksInOrg } from "#server/api-keys/reach.ts";
import { SCOPES } from "#server/api-keys/scopes.ts";
import type { Route } from "./+types/settings.ts";
import { DEFAULT_DAYS, NewKeyForm } from "./new-key-form.tsx";

export async function loader(args: Route.LoaderArgs) {
  const { organizations }: WithOrganizations = args.context.get(sessionContext);
  const keys = await load(args, (api) => api.apiKey.list({ includeEnded: true }));
  return {
    keys: keys.map((key) => ({
      ...key,
      orgName: organizations?.find((it) => it.id === key.orgId)?.name,
      shutOutOf: organizations?.filter((it) => key.orgsNeedingLogin?.includes(it.id)),
    })),
    made: await readShownOnce<{ key: string; command?: string }>(args),
    // Not `useAuth()`, whose list may be shortened. Slugs keep the page smaller than ids would.
    organizations: organizations?.map(({ slug, name }) => [slug, name]) ?? [],
    scopes: Object.entries(SCOPES)
      .filter(([scope]) => organizations?.length || !/^(org|member):/.test(scope))
      .map(([value, label]) => ({
        value,
        label: read(label),
        worksInOrg: worksInOrg(args.context.get(pageContext), value),
      })),
  };
}

/** The path and arguments of a harmless call that such a key may make, if there is one. */
async function findSampleCall(
  page: PageContext,
  key: { id: string; scopes: string[]; orgId?: string },
): Promise<string | undefined> {
  // The key exists by now, and an error here would cost the user their only sight of it.
  const orgId = await findOpenOrg(page.container, key.id).catch(() => undefined);
  const query = await findSampleQuery(page, key, orgId);
  if (query?.input)
    return `${query.path} --get --data-urlencode 'input=${JSON.stringify(query.input)}'`;
  if (query || key.orgId || !key.scopes.includes("profile:write")) return query?.path;
  return `profile.update -H "Content-Type: application/json" -d '{}'`;
}

export function action(args: Route.ActionArgs) {
  return submit(args, async ({ apiKey }, field) => {
    if (field("intent") === "revoke") {
      await apiKey.revoke({ keyId: field("keyId") });
      return redirectWithFlash(args, m.isRevoked(), args.url.pathname);
    }
    if (field("intent") !== "create") throw unknownIntent();
    const { organizations }: WithOrganizations = args.context.get(sessionContext);
    const named = (key: "id" | "slug") => organizations?.find((it) => it[key] === field("orgId"));
    const orgId = (named("id") ?? named("slug"))?.id ?? (field("orgId") || undefined);
    const scopes = field.all("scopes");
    // Only a field that was left blank asks for a key that never expires.
    const days = field.optional("expiresInDays") ?? DEFAULT_DAYS;
    const expiresInDays = days.trim() ? Number(days) : undefined;
    const { id, key } = await apiKey.create({ name: field("name"), scopes, orgId, expiresInDays });
    const page = args.context.get(pageContext);
    const call = await findSampleCall(page, { id, scopes, orgId });
    const api = `${page.container.settings.APP_URL}/api/trpc`;
    return showOnce(args, {
      key,
      command: call && `curl ${api}/${call} -H "Authorization: Bearer ${key}"`,
    });
  });
}

export default function ApiKeySettings({
  loaderData: { keys, made, ...choices },
}: Route.ComponentProps): ReactNode {
  return (
    <Page title={m.title()} description={m.description()}>
      {made && (
        <Card title={m.copyItNow()}>
          <Code>{made.key}</Code>
          <p className="text-sm text-muted">
            {m.shownOnce()} {made.command && m.tryIt()}
          </p>
          {made.command && <Code>{made.command}</Code>}
          <SecretActions text={made.key} />
        </Card>
      )}
      <Card>
        <List empty={m.noKeyYet()} emptyIcon={KeySquare}>
          {keys.map(
            ({ id, name, prefix, scopes, orgName, lastUsedAt, expiresAt, status, shutOutOf }) => (
              <Row
                key={id}
                icon={<KeySquare />}
                title={name}
                badge={orgName}
                tone="neutral"
                details={
                  <>
                    <code
                      translate="no"
                      className="block text-xs"
                    >{`${prefix}… · ${scopes.join(" ")}`}</code>
                    {lastUsedAt
                      ? rich(m.lastUsed, { time: <Time iso={lastUsedAt} /> })
                      : m.notUsedYet()}
                    {status !== "active" && (
                      <span className="block text-danger">{m[`apiKeys:${status}`]()}</span>
                    )}
                    {status === "active" && expiresAt && (
                      <> · {rich(m.expires, { time: <Time iso={expiresAt} isDay /> })}</>
                    )}
                    {shutOutOf?.map((org) => (
                      <span key={org.id} className="block text-danger">
                        {m.isShutOut({ orgName: org.name })}
                      </span>
                    ))}
                  </>
                }
              >
                <AreYouSure
                  label={<Short full={m.revokeNamed({ name })}>{m.revoke()}</Short>}
                  intent="revoke"
                  hidden={{ keyId: id }}
                  warning={(status === "active" ? m.revokeWarning : m.revokeEndedWarning)({ name })}
                >
                  {m.yesRevoke()}
                </AreYouSure>
              </Row>
            ),
          )}
        </List>
      </Card>
      {!made && (
        <Card title={m.createAKey()}>
          <NewKeyForm {...choices} />
        </Card>
      )}
    </Page>
  );
}
