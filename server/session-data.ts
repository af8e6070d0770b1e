import { eq } from "drizzle-orm";
import { identities } from "./auth/schema.ts";
import type { SessionData } from "./auth/session-data.ts";
import { features } from "./features.ts";
import type { Config } from "./platform/config.ts";
import { lookUp } from "./platform/db.ts";
import { gatherFeatures } from "./platform/worker/gather-features.ts";
import { profiles } from "./profile/schema.ts";

const isTheirProfile = eq(profiles.userId, identities.id);

/** What this app adds to `auth.session`. Add a line, and pages and clients have the field. */
export function sessionData(config: Config) {
  const { user, top } = gatherFeatures(features, config).sessionData;
  return {
    user: {
      name: lookUp(profiles.name, isTheirProfile),
      avatarUrl: lookUp(profiles.avatarUrl, isTheirProfile),
      ...user,
    },
    top: { ...top },
  } satisfies SessionData;
}
