import type { ServerSlots } from "#app/lib/slots.server.ts";
import { m } from "#messages/oauth/en.ts";
import { withMarks } from "../marks.server.ts";

export default FEATURES.oauth &&
  ({
    signInData: async (api) => ({ providers: withMarks(await api.oauth.providers()) }),
    securityData: async (api) => ({ providers: withMarks(await api.oauth.list()) }),
    logins: async (api) =>
      (await api.oauth.list())
        .filter((it) => it.isLinked)
        .map(({ id, name }) => ({
          label: m.continueWith({ name }),
          path: `/auth/oauth/${id}`,
          isPost: true,
        })),
  } satisfies ServerSlots);
