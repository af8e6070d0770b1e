import type { ServerSlots } from "#app/lib/slots.server.ts";
import { m } from "#messages/sso/en.ts";

export default FEATURES.sso &&
  ({
    logins: async (api, { user: { email }, session: { limitedToOrgId } }) =>
      (await api.sso.listLinks())
        .filter(({ orgId }) => orgId === (limitedToOrgId ?? orgId))
        .map(({ orgId, orgName }) => ({
          label: m.continueWithSsoOf({ name: orgName }),
          path: `/auth/sso/${orgId}?${new URLSearchParams({ email })}`,
        })),
  } satisfies ServerSlots);
