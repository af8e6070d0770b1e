import type { ServerSlots } from "#app/lib/slots.server.ts";
import { m } from "#messages/email-codes/en.ts";
import config from "../../../../cruz.config.ts";

// The page of magic links offers the code too, so the login page needs only one "email me".
const { magicLinks } = config as { magicLinks?: { enabled: boolean } };

export default FEATURES.emailCodes &&
  ({
    signInData: async () => (magicLinks?.enabled ? {} : { emailMeCode: m.emailMeCode() }),
    logins: async (_api, { user: { email, emailVerified } }) =>
      emailVerified
        ? [{ label: m.emailMeCode(), path: `/auth/email-code?${new URLSearchParams({ email })}` }]
        : [],
  } satisfies ServerSlots);
