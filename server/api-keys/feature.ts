import { and, eq } from "drizzle-orm";
import { m } from "#messages/api-keys/en.ts";
import { credentials } from "../auth/credentials.ts";
import { keyKinds } from "../auth/keys.ts";
import { exporters } from "../auth/user-data.ts";
import type { Config } from "../platform/config.ts";
import { defineFeature, type Extension } from "../platform/extensions.ts";
import { sweepExpired } from "../platform/sweep.ts";
import { whenEnabled } from "../platform/trpc.ts";
import { apiKeyKind, isLiveKey, isUnexpiredAt } from "./admission.ts";
import { listApiKeys } from "./api-keys.ts";
import { apiKeyRouter } from "./router.ts";
import { apiKeys } from "./schema.ts";

function extensionsFor(config: Config): Extension[] {
  return [
    ...(config.apiKeys.enabled ? [keyKinds.add(apiKeyKind)] : []),
    // Kept for a while, so that its user can see why it stopped working.
    sweepExpired(apiKeys.expiresAt, () => 30 * 24 * 3600),
    exporters.add(["apiKeys", ({ id }, container) => listApiKeys(container, { userId: id })]),
    credentials.add({
      action: "api-key.created",
      kind: "apiKeys",
      async list(userId, matches, container) {
        const isListed = and(eq(apiKeys.userId, userId), isLiveKey(container), matches(apiKeys.id));
        const keys = await container.db
          .select()
          .from(apiKeys)
          .where(isListed)
          .orderBy(apiKeys.createdAt);
        return keys.map(({ id, name, createdAt }) => ({
          ref: id,
          label: m.keyNamed({ name }),
          createdAt,
        }));
      },
      ofMembership: {
        count: ({ orgId, userId, since }, container) =>
          container.db.$count(
            apiKeys,
            and(
              eq(apiKeys.userId, userId),
              eq(apiKeys.orgId, orgId),
              eq(apiKeys.memberSince, since),
              isUnexpiredAt(container.now().getTime()),
            ),
          ),
        describe: m.keysOfMembership,
      },
      forgetSecondFactor: (userId, { db }) =>
        db.update(apiKeys).set({ hasShownSecondFactor: false }).where(eq(apiKeys.userId, userId)),
      remove: (userId, matches, { db }) => [
        db.delete(apiKeys).where(and(eq(apiKeys.userId, userId), matches(apiKeys.id))),
      ],
    }),
  ];
}

export const apiKeysFeature = defineFeature((config) => ({
  routers: whenEnabled(config.apiKeys, { apiKey: apiKeyRouter }),
  extensions: extensionsFor(config),
}));
