import { eq } from "drizzle-orm";
import { m } from "#messages/mcp/en.ts";
import { credentials, storedIn } from "../auth/credentials.ts";
import { keyKinds } from "../auth/keys.ts";
import { exporters } from "../auth/user-data.ts";
import type { Config } from "../platform/config.ts";
import type { Extension } from "../platform/extensions.ts";
import { openEndpoints } from "../platform/http/open-endpoints.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { accessTokenKind } from "./admission.ts";
import { endpoints } from "./endpoints.ts";
import { CONNECTED, listGrants } from "./grants.ts";
import { clients, grants, requests } from "./schema.ts";

export function mcpFeature(config: Config): Extension[] {
  if (!config.mcp.enabled) return [];
  return [
    keyKinds.add(accessTokenKind),
    ...endpoints.map((it) => openEndpoints.add(it)),
    ...[clients, requests, grants].map((table) => sweepExpired(table.expiresAt)),
    exporters.add(["connectedApps", ({ id }, container) => listGrants(container, { userId: id })]),
    credentials.add({
      action: CONNECTED,
      kind: "tokens",
      ...storedIn(grants, ({ name }) => m.appNamed({ name })),
      forgetSecondFactor: (userId, { db }) =>
        db.update(grants).set({ hasShownSecondFactor: false }).where(eq(grants.userId, userId)),
    }),
  ];
}
