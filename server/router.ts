import { accountRouter } from "./account/router.ts";
import { adminRouter } from "./admin/router.ts";
import { apiKeyRouter } from "./api-keys/router.ts";
import { auditRouter, authProcedures, sessionRouter } from "./auth/router.ts";
import { currentSessionProcedure } from "./auth/sessions/current.ts";
import { emailCodeRouter } from "./email-codes/router.ts";
import { magicLinkRouter } from "./magic-links/router.ts";
import { connectedAppRouter } from "./mcp/router.ts";
import { oauthRouter } from "./oauth/router.ts";
import { orgRouters } from "./orgs/router.ts";
import { passkeyRouter } from "./passkeys/router.ts";
import type { Config } from "./platform/config.ts";
import { router, whenEnabled } from "./platform/trpc.ts";
import { profileRouter } from "./profile/router.ts";
import { scimRouter } from "./scim/router.ts";
import { sessionData } from "./session-data.ts";
import { ssoRouter } from "./sso/router.ts";
import { twoFactorRouter } from "./two-factor/router.ts";

export function createRouter(config: Config) {
  return router({
    auth: { ...authProcedures, session: currentSessionProcedure(sessionData) },
    session: sessionRouter,
    audit: auditRouter,
    profile: profileRouter,
    account: accountRouter,
    ...whenEnabled(config.organizations, orgRouters),
    ...whenEnabled(config.admin, { admin: adminRouter }),
    ...whenEnabled(config.apiKeys, { apiKey: apiKeyRouter }),
    ...whenEnabled(config.emailCodes, { emailCode: emailCodeRouter }),
    ...whenEnabled(config.mcp, { connectedApp: connectedAppRouter }),
    ...whenEnabled(config.oauth, { oauth: oauthRouter }),
    ...whenEnabled(config.passkeys, { passkey: passkeyRouter }),
    ...whenEnabled(config.scim, { scim: scimRouter }),
    ...whenEnabled(config.sso, { sso: ssoRouter }),
    ...whenEnabled(config.twoFactor, { twoFactor: twoFactorRouter }),
    ...whenEnabled(config.magicLinks, { magicLink: magicLinkRouter }),
  });
}

export type AppRouter = ReturnType<typeof createRouter>;
