import { and, eq } from "drizzle-orm";
import { m } from "#messages/mcp/en.ts";
import { credentials, storedIn } from "../auth/credentials.ts";
import { keyKinds } from "../auth/keys.ts";
import { exporters } from "../auth/user-data.ts";
import type { Config } from "../platform/config.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { openEndpoints } from "../platform/http/open-endpoints.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { accessTokenKind } from "./admission.ts";
import { endpoints } from "./endpoints.ts";
import { CONNECTED, isConnected, isLiveGrant, listGrants } from "./grants.ts";
import { connectedAppRouter } from "./router.ts";
import { clients, grants, requests } from "./schema.ts";

function extensionsFor(config: Config): Extension[] {
  if (!config.mcp.enabled) return [];
  return [
    keyKinds.add(accessTokenKind),
    ...endpoints.map((it) => openEndpoints.add(it)),
    ...[clients, requests, grants].map((table) => sweepExpired(table.expiresAt)),
    exporters.add(["connectedApps", ({ id }, container) => listGrants(container, { userId: id })]),
    credentials.add({
      action: CONNECTED,
      kind: "tokens",
      ...storedIn(grants, ({ name }) => m.appNamed({ name }), isLiveGrant),
      endsWithStamp: true,
      ofMembership: {
        count: ({ orgId, userId, since }, container) =>
          container.db.$count(
            grants,
            and(
              eq(grants.userId, userId),
              eq(grants.orgId, orgId),
              isConnected,
              isLiveGrant(container, since),
            ),
          ),
        describe: m.appsOfMembership,
      },
      forgetSecondFactor: (userId, { db }) =>
        db.update(grants).set({ hasShownSecondFactor: false }).where(eq(grants.userId, userId)),
    }),
  ];
}

export const mcpFeature = defineFeature((config) => ({
  routers: whenEnabled(config.mcp, { connectedApp: connectedAppRouter }),
  extensions: extensionsFor(config),
}));
