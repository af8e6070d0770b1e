import { auditRouter, authProcedures, sessionRouter } from "./auth/router.ts";
import { currentSessionProcedure } from "./auth/sessions/current.ts";
import { features } from "./features.ts";
import type { Config } from "./platform/config.ts";
import { router, whenEnabled } from "./platform/trpc.ts";
import { gatherFeatures } from "./platform/worker/gather-features.ts";
import { profileRouter } from "./profile/router.ts";
import { sessionData } from "./session-data.ts";

export function createRouter(config: Config) {
  return router({
    auth: { ...authProcedures, session: currentSessionProcedure(sessionData) },
    session: sessionRouter,
    audit: auditRouter,
    profile: profileRouter,
    ...gatherFeatures(features, config).routers,
  });
}

export type AppRouter = ReturnType<typeof createRouter>;
