import { currentSessionProcedure } from "./auth/current-session.ts";
import { auditRouter, authProcedures, sessionRouter } from "./auth/router.ts";
import { orgRouter } from "./orgs/router.ts";
import type { Config } from "./platform/config.ts";
import { router } from "./platform/trpc.ts";
import { profileRouter } from "./profile/router.ts";
import { sessionData } from "./session-data.ts";

export function createRouter(_config: Config) {
  return router({
    auth: { ...authProcedures, session: currentSessionProcedure(sessionData) },
    session: sessionRouter,
    audit: auditRouter,
    profile: profileRouter,
    org: orgRouter,
  });
}

export type AppRouter = ReturnType<typeof createRouter>;
