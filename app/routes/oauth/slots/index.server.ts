import type { ServerSlots } from "#app/lib/slots.server.ts";
import { m } from "#messages/oauth/en.ts";
import { withMarks } from "../marks.server.ts";

export default FEATURES.oauth &&
  ({
    // The labels come as data, which keeps this feature's words out of the login page's JavaScript.
    signInData: async (api) => ({
      providers: withMarks(
        (await api.oauth.providers()).map((it) => ({ ...it, label: m.continueWith(it) })),
      ),
    }),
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
