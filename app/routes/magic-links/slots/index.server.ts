import type { ServerSlots } from "#app/lib/slots.server.ts";
import { m } from "#messages/magic-links/en.ts";

export default FEATURES.magicLinks &&
  ({
    // The label comes as data, which keeps this feature's words out of the login page's JavaScript.
    signInData: async () => ({ emailMeLink: m.emailMeLinkInstead() }),
    logins: async (_api, { user: { email, emailVerified } }) =>
      emailVerified
        ? [
            {
              label: m.emailMeLinkInstead(),
              path: `/auth/magic-link?${new URLSearchParams({ email })}`,
            },
          ]
        : [],
  } satisfies ServerSlots);
